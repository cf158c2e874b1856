/* A system rewritten so that it has no tap, and no order above 1. docs/equations.md has the mathematics.
 *
 * Its rows are the states; then for an equation of order Q, with M = ceil(Q) - 1, the derivatives v_1 to v_M,
 * where x' = v_1, ..., D^(Q - M) v_M = f; and last a hidden state for each fractional derivative that an
 * equation reads. All but the hidden rows are *free*: they have an initial value of their own. */
#ifndef FLY_SYSTEM_LOWERING_H
#define FLY_SYSTEM_LOWERING_H

#include "system/field.h"

/* Where a right-hand side, or a tap, gets its value. An equation is one of the original system. */
typedef struct {
  enum { FLY_FROM_NOTHING, FLY_FROM_ROW, FLY_FROM_EQUATION, FLY_FROM_THE_PAST } kind;
  uint32_t index; /* of the row or the equation */
} fly_supply;

/* The values of one call of a field, laid out as in field.h. */
typedef struct {
  size_t columns, lanes;
  const double *x;
  size_t x_stride; /* between columns */
  double *taps;
  size_t tap_stride;
} fly_tap_frame;

/* What an integrator keeps of the past. */
typedef struct fly_delays fly_delays;
struct fly_delays {
  /* Writes the taps that have a positive lag, in one lane. Returns 0 or a callback's failure code. */
  int (*read)(fly_delays *delays, double t, size_t lane, const fly_tap_frame *frame);
  const double *shares; /* per tap: its slope by the present state; NULL if all are 0 */
};

typedef struct {
  size_t rows;
  fly_supply *drives;   /* per row: its right-hand side */
  fly_supply *supplies; /* per tap */
  size_t passes;        /* of the open field, as in taps.h */
  fly_delays *delays;
} fly_wiring;

/* The system must be valid, and outlive what is made. Its parameters may change, but not its orders and taps.
 */
fly_status fly_system_lower(const fly_system *system, fly_system **lowered, fly_message *message);

/* A lowered system's own. The integrator must set `delays` before a field is called, if there is a lag. */
fly_wiring *fly_wiring_of(const fly_system *lowered);
/* Any other system is its own original. */
const fly_system *fly_original_of(const fly_system *lowered);

/* The rest is about the system as it was given. */
size_t fly_system_lowered_dimension(const fly_system *system);

/* Starts it, with a constant past, from `count` values of the rows of `source`: the same system, at any
 * orders. A derivative that they lack keeps its initial value. */
void fly_system_start_from(fly_system *system, const fly_system *source, size_t count, const double *rows);

/* Systems can be lanes of one field if this is equal for them. */
uint64_t fly_system_shape(const fly_system *system);

bool fly_system_hides_states(const fly_system *system);

/* Whether it would at some values of its parameters. */
bool fly_system_may_hide_states(const fly_system *system);

/* Whether the right-hand side of a hidden state is f, which makes a step nearly an algebraic loop. */
bool fly_system_drives_hidden_states(const fly_system *system);

/* Whether any order, a hidden one included, is not whole. */
bool fly_system_is_fractional(const fly_system *system);

/* 0 if there is none. */
double fly_system_longest_lag(const fly_system *system);

/* wired_field.c: the field of a lowered system, and the field at rest of one with taps. */
fly_status fly_lowered_field_create(const fly_field_request *request, fly_field **field,
                                    fly_message *message);
fly_status fly_resting_field_create(const fly_field_request *request, fly_field **field,
                                    fly_message *message);

#endif
