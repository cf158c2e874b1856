/* The adaptive integrator: Radau collocation in product-integration form, for orders up to 1.
 *
 * It stands at `time`, and may have a *pending* step from there, which has met the tolerance. Values anywhere
 * in that step can be read, and it joins the past only when it is finished. So the steps do not depend on
 * what is read. A failure leaves it at `time`. Values are packed as for a field: the state, then the
 * tangents. */
#ifndef FLY_ADAPTIVE_ADAPTIVE_H
#define FLY_ADAPTIVE_ADAPTIVE_H

#include "adaptive/lookback.h"
#include "adaptive/newton.h"

typedef struct {
  double rtol, atol, max_step; /* the last may be infinite */
  double t_start;
  double time_scale; /* at most 1; the first step and the least one are fractions of it */
  double max_ram;    /* NaN for what is free */
  size_t tangents;
} fly_adaptive_spec;

/* What steps hand on to the next. */
typedef struct {
  double rung;                       /* of the next step */
  double last_log_error, last_log_h; /* NaN after a start or a jump */
  double last_h, last_slope;         /* the step, and the largest entry of f at its start */
  double longest;                    /* step of the present batch (trouble.c) */
  uint64_t steps, rejected;
  uint64_t stiff_for; /* the steps that go straight to Newton's method */
  uint64_t at_floor;  /* steps in a row that missed the tolerance, but could be no shorter */
  uint64_t surging;   /* times that the step has shrunk while f kept growing */
  uint64_t stumbles;  /* in the present batch */
} fly_step_control;

typedef struct {
  bool exists;
  bool ends_at_jump; /* of the equations, at a known time */
  fly_step_size size;
  double end;
  double past_jump;        /* a time just after that jump */
  double cut_for;          /* the end of the run, if that shortened an attempt; otherwise infinite */
  fly_step_control before; /* as it was proposed */
} fly_pending_step;

typedef struct {
  fly_adaptive_spec spec;
  const fly_system *system;
  fly_message *message;
  size_t n, size; /* size is n (1 + tangents) */
  fly_radau radau;
  fly_orders orders;
  fly_modes modes;
  fly_lookback *lookback; /* NULL without a lag */
  fly_nodal nodal;
  fly_nodal_newton newton;
  const fly_collocation_kernels *kernels;
  double tangent_rtol;
  double tangent_floor; /* the share of a tangent below which its entries need no accuracy of their own */

  double time, elapsed, elapsed_error; /* since t_start, summed with compensation */
  double *x, *f;
  bool needs_f;    /* the equations have changed, so f is out of date */
  double earliest; /* f is not taken before this time */
  uint64_t regime; /* of the field at that time */
  fly_step_control control;
  fly_pending_step pending;

  double *nodal_past, *nodal_f, *nodal_x, *residuals; /* [component][node] */
  double *per_scale;                                  /* per component, for the iterations */
  size_t bad_component; /* whose f was not finite in the last attempt; otherwise SIZE_MAX */
  double bad_value;
  bool has_run_away; /* that is why it failed */
  fly_message cause; /* of a failure of the linear solvers, which a shorter step may cure */
} fly_adaptive;

/* An upper estimate of the memory, but for the factors that a large stiff system makes later. */
double fly_adaptive_bytes(const fly_adaptive_spec *spec, size_t n);

/* The arguments must outlive it, and it must not move. Release it even after a failure. */
fly_status fly_adaptive_init(fly_adaptive *self, const fly_adaptive_spec *spec, const fly_system *system,
                             fly_warnings *warnings, fly_message *message);
void fly_adaptive_release(fly_adaptive *self);

/* Gives the integrator of a lowered system the past that its lags need. It must have no tangents. */
fly_status fly_adaptive_keep_past(fly_adaptive *self);

/* Starts from the system's initial state and the n-by-k `tangents`. */
fly_status fly_adaptive_begin(fly_adaptive *self, const double *tangents);

/* Finds the pending step, which does not pass `stop`. There must be none. */
fly_status fly_adaptive_propose(fly_adaptive *self, double stop);

/* Takes back a pending step that was cut short for an earlier stop, so that a run which is extended goes on
 * as an unbroken one would. */
void fly_adaptive_aim(fly_adaptive *self, double stop);

/* The first `columns` of the values at `time`, or anywhere in the pending step. */
void fly_adaptive_read(fly_adaptive *self, double t, size_t columns, double *values);

/* Moves to the end of the pending step. It fails only for lack of memory, and then changes nothing. */
fly_status fly_adaptive_finish(fly_adaptive *self);

/* Moves to a time in the pending step, drops the rest of it, and will take f afresh there. It calls nothing.
 */
fly_status fly_adaptive_cut(fly_adaptive *self, double t);

/* Refuses values at which f fails or is not finite. */
fly_status fly_adaptive_try(fly_adaptive *self, double t, const double *values);

/* With no step pending: adds to the first `count` states from now on. */
void fly_adaptive_shift(fly_adaptive *self, size_t count, const double *delta);

/* With no step pending, after the caller has replaced the tangents in x: multiplies all else that is kept of
 * them on the right by the same upper triangular matrix. */
void fly_adaptive_change_basis(fly_adaptive *self, const double *change);

void fly_adaptive_transfer(fly_adaptive *self, fly_archive *archive);

/* The time from the start of the pending step to t, with what rounding took from the sum of the steps. */
static inline double fly_adaptive_lag_to(const fly_adaptive *self, double t) {
  return (t - self->spec.t_start) - self->elapsed - self->elapsed_error;
}

#endif
