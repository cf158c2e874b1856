/* The implicit product trapezoid and rectangle rules (Garrappa 2018): x = corrector + gain f(t, x), by
 * Newton's method. One lane only.
 *
 * Old factors serve for as long as they converge well. A pass on them that does not is taken back and done
 * again with fresh ones, so at worst this is Newton's own method. The tangent equation is linear, and
 * factors at the new state solve it outright. Those are kept apart, so that a spectrum follows the very orbit
 * of a solve. */
#include "solver/method.h"

#include <string.h>

enum {
  MOST_HALVINGS = 30, /* a billionth of the step is as good as none */
  FREE_PASSES = 2,    /* even exact factors need one pass to solve, and one to see that they have */
  LEAST_LIMIT = 20    /* a lower limit on the passes leaves none to spend on old factors */
};
/* Of the residual; a margin, as overshooting into an exponential gives far more. */
static const double mild_rise = 100;
static const double slowest_rate = 0.3; /* at which old factors may converge */
static const double least_price =
    12;                           /* of an update, in passes, so that a small system too keeps its factors */
static const double noise = 1e-9; /* of the state: a smaller step that no longer shrinks is rounding in f */

/* The residual is in scratch[0], the step in scratch[1], and the state that it starts from in scratch[2]. */
typedef struct {
  fly_stepper *stepper;
  double t;
  double size; /* the residual's largest entry; infinite if any is not finite */
} search;

/* Writes corrector + gain f(x) - x for the trial state. */
static fly_status find_residual(search *self) {
  fly_stepper *stepper = self->stepper;
  const int code = stepper->field->evaluate_state(stepper->field, self->t, stepper->trial, stepper->f_trial);
  double *residual = stepper->scratch[0], size = 0, poison = 0;
  for (size_t i = 0; i < stepper->rows; i++) {
    residual[i] = stepper->corrector[i] + stepper->gain[i] * stepper->f_trial[i] - stepper->trial[i];
    size = fabs(residual[i]) > size ? fabs(residual[i]) : size;
    poison = isfinite(residual[i]) ? poison : INFINITY;
  }
  self->size = size + poison;
  return code == 0 ? FLY_OK : fly_report_callback(stepper, self->t, code);
}

/* Moves the trial state to a fraction of the step. */
static fly_status move(search *self, double fraction) {
  fly_stepper *stepper = self->stepper;
  for (size_t i = 0; i < stepper->rows; i++) {
    stepper->trial[i] = stepper->scratch[2][i] + fraction * stepper->scratch[1][i];
  }
  return find_residual(self);
}

/* Draws back while the step leaves f's domain or makes the residual far worse. A mild rise is let through: it
 * is how Newton's method crosses a fold. */
static fly_status move_with_care(search *self) {
  const double before = self->size;
  for (int halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
    FLY_TRY(move(self, ldexp(1, -halvings)));
    if (self->size <= mild_rise * before) {
      break;
    }
  }
  return FLY_OK;
}

/* The largest entries, in units of their tolerance, so that below 1 all have settled. */
typedef struct {
  double step, residual;
  bool is_tiny; /* the step, beside the largest state */
} progress;

static progress progress_of(const fly_stepper *stepper) {
  progress found = {0};
  double step = 0, state = 0;
  for (size_t i = 0; i < stepper->rows; i++) {
    const double per_tolerance = 1 / fly_iteration_tolerance(stepper, i, stepper->trial[i]);
    const double change = isnan(stepper->scratch[1][i]) ? INFINITY : fabs(stepper->scratch[1][i]);
    const double residual = fabs(stepper->scratch[0][i]) * per_tolerance;
    found.step = change * per_tolerance > found.step ? change * per_tolerance : found.step;
    found.residual = residual > found.residual ? residual : found.residual;
    step = change > step ? change : step;
    state = fabs(stepper->trial[i]) > state ? fabs(stepper->trial[i]) : state;
  }
  found.is_tiny = step <= noise * state;
  return found;
}

/* Factors of a far stiffer matrix give tiny steps wherever the state is. So on old ones the residual must be
 * as low as fresh ones leave it, or still be falling. */
static bool is_believable(const fly_newton_state *newton, size_t pass, progress now, progress before) {
  return now.residual <= fmax(1, 10 * newton->residual_floor) ||
         (pass >= FREE_PASSES && now.residual <= before.residual / 2);
}

/* Old factors are renewed once the passes that they have added would have paid for it. */
static bool factors_have_aged(const fly_stepper *stepper, size_t pass) {
  const double cost = fly_linear_update_cost(stepper->newton.linear);
  const size_t limit = stepper->spec.scheme.limit;
  return cost == 0 || (double)stepper->newton.extra_passes >= least_price + cost || limit < LEAST_LIMIT ||
         pass >= limit / 2;
}

static fly_status find_step(search *self, bool fresh) {
  fly_stepper *stepper = self->stepper;
  fly_newton_state *newton = &stepper->newton;
  if (fresh) {
    newton->extra_passes = 0;
    FLY_TRY(fly_linear_update(newton->linear, self->t, stepper->trial, stepper->gain));
  }
  memcpy(stepper->scratch[1], stepper->scratch[0], stepper->rows * sizeof(double));
  return fly_linear_solve(newton->linear, 1, stepper->scratch[1]);
}

static fly_status solve_state(search *self) {
  fly_stepper *stepper = self->stepper;
  fly_newton_state *newton = &stepper->newton;
  progress before = {.step = INFINITY, .residual = INFINITY};
  bool renew = false;
  FLY_TRY(find_residual(self));
  for (size_t pass = 0; pass < stepper->spec.scheme.limit; pass++) {
    if (isinf(self->size)) {
      return fly_report_not_finite(stepper, self->t, stepper->trial, stepper->f_trial);
    }
    const bool fresh = renew || factors_have_aged(stepper, pass);
    newton->extra_passes += pass >= FREE_PASSES;
    FLY_TRY(find_step(self, fresh));
    const progress now = progress_of(stepper);
    const bool stalled = now.is_tiny && now.step >= before.step * 0.9;
    if (fresh ? now.step < 1 || stalled : now.step < 1 && is_believable(newton, pass, now, before)) {
      newton->residual_floor = fresh ? now.residual : newton->residual_floor;
      for (size_t i = 0; i < stepper->rows; i++) {
        stepper->trial[i] += stepper->scratch[1][i];
      }
      return FLY_OK;
    }
    renew = !fresh && !(now.step <= slowest_rate * before.step && isfinite(now.step));
    if (renew) {
      continue;
    }
    const double size = self->size;
    memcpy(stepper->scratch[2], stepper->trial, stepper->rows * sizeof(double));
    FLY_TRY(fresh ? move_with_care(self) : move(self, 1));
    renew = !fresh && self->size > size;
    FLY_TRY(renew ? move(self, 0) : FLY_OK);
    before = renew ? before : now;
  }
  return fly_report_not_converged(stepper, self->t);
}

fly_status fly_implicit_step(fly_stepper *stepper, double t) {
  const size_t n = stepper->rows;
  fly_linear *linear = stepper->newton.for_tangents;
  /* On a stiff system the predictor is far off, so the search starts from the last step. */
  memcpy(stepper->trial, stepper->x, n * sizeof(double));
  FLY_TRY(solve_state(&(search){.stepper = stepper, .t = t}));
  if (stepper->spec.tangents == 0) {
    return FLY_OK;
  }
  FLY_TRY(fly_linear_update(linear, t, stepper->trial, stepper->gain));
  if (stepper->delays) { /* their past adds a known term, which is all of f while they are 0 */
    memset(stepper->trial + n, 0, (stepper->size - n) * sizeof(double));
    FLY_TRY(fly_evaluate(stepper, t, stepper->trial, stepper->f_trial));
    for (size_t i = n; i < stepper->size; i++) {
      stepper->trial[i] = stepper->corrector[i] + stepper->gain[i] * stepper->f_trial[i];
    }
  } else {
    memcpy(stepper->trial + n, stepper->corrector + n, (stepper->size - n) * sizeof(double));
  }
  return fly_linear_solve(linear, stepper->spec.tangents, stepper->trial + n);
}
