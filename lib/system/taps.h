/* Taps: what an equation reads beside the present states. A tap is a state at a constant lag, or a derivative
 * of a state.
 *
 * With n equations and m taps, a system's *open* field is a square one of n + m rows, in which the taps
 * follow the states, and have the right-hand side 0. lowering.h wires the taps to what supplies them. */
#ifndef FLY_SYSTEM_TAPS_H
#define FLY_SYSTEM_TAPS_H

#include "base/message.h"
#include "fraclyap/system.h"

typedef enum { FLY_TAP_DELAY, FLY_TAP_DERIVATIVE } fly_tap_kind;

typedef struct {
  fly_tap_kind kind;
  size_t state;
  double amount; /* the lag, or the order of the derivative, at the present parameters */
  bool is_fixed; /* no parameter can change the amount */
} fly_tap;

/* A tap whose order is that of its state's equation is that right-hand side, which another pass must find
 * first. */
enum { FLY_MOST_PASSES = 8 };

size_t fly_system_tap_count(const fly_system *system);
fly_tap fly_system_tap(const fly_system *system, size_t index);

bool fly_system_has_taps_of(const fly_system *system, fly_tap_kind kind);

static inline bool fly_tap_is_right_hand_side(const fly_system *system, fly_tap tap) {
  return tap.kind == FLY_TAP_DERIVATIVE && tap.amount == fly_system_orders(system)[tap.state];
}

/* Whether a tap equals its state at an equilibrium. The others are 0 there. */
static inline bool fly_tap_rests_at_state(fly_tap tap) {
  return tap.kind == FLY_TAP_DELAY || tap.amount == 0;
}

/* Refuses a map with a lag that falls between its iterates. */
fly_status fly_system_check_map_lags(const fly_system *system, double h, fly_message *message);

/* Refuses a map with an order above 1. */
fly_status fly_system_validate_map(const fly_system *system, fly_message *message);

/* Refuses a lag or an order out of range, and right-hand sides that wait for each other. */
fly_status fly_system_validate_taps(const fly_system *system, fly_message *message);

#endif
