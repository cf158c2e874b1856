/* Choosing the step: by its error, and so that it lands on the end and on the known jumps of the equations.
 */
#include "adaptive/attempt.h"
#include "base/invariant.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MOST_AT_FLOOR = 200 };

static const double safety = 0.7, most_growth = 4, most_shrinking = 0.2, after_failure = 0.25;

/* Enough to leave no doubt on which side of a jump a time lies. */
static double margin_at(double t) { return 4 * DBL_EPSILON * fabs(t) + 1e-300; }

/* An error made within so short a time is lost in what follows. Small orders and jumps need such a floor,
 * since no step resolves t^q at its start. A surge is followed below it, because only the rounding of the
 * time tells a pole from a sharp turn. */
static double least_step(const fly_adaptive *self) {
  const double rounding = 8 * DBL_EPSILON * self->elapsed, last = self->control.last_h;
  if (fly_adaptive_is_surging(self)) {
    return 16 * fmax(rounding, 8 * DBL_EPSILON * fabs(self->time));
  }
  const double negligible = 1e-4 * self->spec.rtol * self->spec.time_scale;
  return fmax(rounding, last > 0 && last < negligible / 2 ? last / 4 : negligible);
}

static bool has_regimes(const fly_adaptive *self) { return self->nodal.field->regime || self->lookback; }

/* As that of a field, with the corners that lags cause. */
static uint64_t regime_at(const fly_adaptive *self, double t) {
  fly_field *field = self->nodal.field;
  return (field->regime ? field->regime(field, t) : 0) +
         (self->lookback ? fly_lookback_regime(self->lookback, t) : 0);
}

static fly_status take_f(fly_adaptive *self) {
  if (has_regimes(self)) {
    self->earliest = fmax(self->earliest, self->time) + margin_at(self->time);
    self->regime = regime_at(self, self->earliest);
  }
  FLY_TRY(fly_adaptive_try(self, fmax(self->earliest, self->time), self->x));
  memcpy(self->f, self->residuals, self->size * sizeof *self->f);
  self->needs_f = false;
  self->control.last_log_error = self->control.last_log_h = NAN;
  return FLY_OK;
}

/* Finds the first jump up to the pending step's end, and returns the last time that is well before it. */
static double land_on_jump(fly_adaptive *self) {
  fly_pending_step *pending = &self->pending;
  double before = fmax(self->earliest, self->time), after = before;
  for (size_t node = 0; !pending->ends_at_jump && node < FLY_NODES; node++) {
    before = after;
    after = fmax(before, pending->end - (1 - self->radau.nodes[node]) * (pending->end - self->time));
    pending->ends_at_jump = regime_at(self, after) != self->regime;
  }
  if (!pending->ends_at_jump) {
    return pending->end;
  }
  double middle = before + (after - before) / 2;
  while (before < middle && middle < after) {
    *(regime_at(self, middle) == self->regime ? &before : &after) = middle;
    middle = before + (after - before) / 2;
  }
  /* Of two neighbouring times, the one that the model's author wrote is the shorter. */
  const bool ends_before =
      before > self->time && strlen(fly_number(before).text) < strlen(fly_number(after).text);
  pending->end = fmin(pending->end, ends_before ? before : after);
  pending->past_jump = after;
  return before - margin_at(before);
}

/* Returns whether the step can be no shorter. */
static bool choose_step(fly_adaptive *self, double stop) {
  fly_pending_step *pending = &self->pending;
  const double rung_size = self->modes.rates.rung_size, least = least_step(self);
  double rung = self->control.rung, h = exp(rung * rung_size);
  if (h < least || h > self->spec.max_step) {
    rung = h < least ? ceil(log(least) / rung_size) : floor(log(self->spec.max_step) / rung_size);
    h = exp(rung * rung_size);
  }
  self->control.rung = rung;
  pending->end = self->spec.t_start + (self->elapsed + (h + self->elapsed_error));
  pending->ends_at_jump = false;
  const bool reaches_stop = pending->end + margin_at(pending->end) >= stop;
  if (reaches_stop) {
    pending->cut_for = pending->end = stop;
  }
  const double latest = has_regimes(self) ? land_on_jump(self) : pending->end;
  const double to_end = fly_adaptive_lag_to(self, pending->end);
  pending->size = reaches_stop || pending->ends_at_jump
                      ? (fly_step_size){fmax(to_end, 1e-3 * least), FLY_OFF_LADDER}
                      : (fly_step_size){h, (int)rung};
  for (size_t node = 0; node < FLY_NODES; node++) {
    const double t = self->spec.t_start + (self->elapsed + self->radau.nodes[node] * pending->size.h);
    const double not_late = t < latest ? t : latest;
    self->nodal.times[node] = not_late > self->earliest ? not_late : self->earliest;
  }
  return fmin(h, pending->size.h) < 1.17 * least; /* a rung is at most 0.15 */
}

static void shrink(fly_adaptive *self, double factor) {
  const double rung_size = self->modes.rates.rung_size, rung = log(self->pending.size.h) / rung_size;
  self->control.rung = fmin(round(rung + log(factor) / rung_size), fmin(round(rung), self->control.rung) - 1);
  self->control.rejected++;
}

/* After a start or a jump, the error falls only like h^(2q). */
static double factor_after_rejection(const fly_adaptive *self, double error, size_t rejections) {
  if (isnan(self->control.last_log_h) && self->modes.fractional > 0) {
    return fmax(1e-30, pow(0.3 / error, 1 / (2 * self->orders.rules[0].order)));
  }
  return rejections > 0 ? after_failure : fmax(most_shrinking, safety * pow(error, -1.0 / FLY_NODES));
}

/* The second factor follows the trend of the steps, which grades them after a start. */
static void plan_next_step(fly_adaptive *self, double error, bool may_grow) {
  fly_step_control *control = &self->control;
  const double rung_size = self->modes.rates.rung_size, log_error = log(error > 1e-30 ? error : 1e-30);
  const double log_h = self->pending.size.rung * rung_size, floored = fmax(log_error, log(1e-6));
  double change = fmin(log(most_growth), log(safety) - log_error / FLY_NODES);
  if (!isnan(control->last_log_h)) {
    const double trend = log_h - control->last_log_h + (control->last_log_error - floored) / FLY_NODES;
    change += fmin(log(most_growth), fmax(log(0.5), trend));
  }
  control->rung += round((may_grow || change < 0 ? change : 0) / rung_size);
  control->last_log_error = floored;
  control->last_log_h = log_h;
}

static fly_status accept(fly_adaptive *self, double error, size_t rejections, double stop) {
  fly_step_control *control = &self->control;
  control->at_floor = error > 1 ? control->at_floor + 1 : 0;
  if (control->at_floor > MOST_AT_FLOOR) {
    return fly_adaptive_report_stuck(self, self->pending.size.h);
  }
  FLY_TRY(fly_adaptive_watch(self, self->pending.size.h, stop));
  if (self->pending.size.rung != FLY_OFF_LADDER) {
    plan_next_step(self, fmin(error, DBL_MAX), rejections == 0);
  }
  control->steps++;
  self->pending.exists = true;
  return FLY_OK;
}

fly_status fly_adaptive_propose(fly_adaptive *self, double stop) {
  fly_pending_step *pending = &self->pending;
  FLY_ASSERT(!pending->exists && stop > self->time);
  FLY_TRY(self->needs_f ? take_f(self) : FLY_OK);
  pending->before = self->control;
  pending->cut_for = INFINITY;
  for (size_t rejections = 0;; rejections++) {
    const bool at_floor = choose_step(self, stop);
    const double h = pending->size.h;
    double error = INFINITY;
    if (at_floor && pending->size.rung != FLY_OFF_LADDER && fly_adaptive_is_surging(self)) {
      return fly_adaptive_report_stuck(self, h);
    }
    fly_orders_set_step(&self->orders, h, pending->size.rung);
    const fly_status status = fly_modes_prepare(&self->modes, pending->size, self->elapsed + h)
                                  ? fly_collocate(self, at_floor, &error)
                                  : fly_fail_no_memory(self->message);
    if (status == FLY_OK && (error <= 1 || at_floor)) {
      return accept(self, error, rejections, stop);
    }
    if (status != FLY_OK && status != FLY_ERROR_NOT_CONVERGED) {
      self->control = pending->before;
      return status;
    }
    if (at_floor) {
      return fly_adaptive_report_stuck(self, h);
    }
    self->control.stumbles += status != FLY_OK || rejections > 0;
    shrink(self, status == FLY_OK ? factor_after_rejection(self, error, rejections) : after_failure);
  }
}

void fly_adaptive_aim(fly_adaptive *self, double stop) {
  if (self->pending.exists && stop > self->pending.cut_for) {
    self->control = self->pending.before;
    self->pending.exists = false;
  }
}

fly_status fly_adaptive_begin(fly_adaptive *self, const double *tangents) {
  memcpy(self->x, fly_system_initial_state(self->system), self->n * sizeof *self->x);
  for (size_t i = self->n; i < self->size; i++) {
    self->x[i] = tangents[i - self->n];
  }
  memcpy(self->modes.origins, self->x, self->size * sizeof *self->x);
  self->control.rung = round(log(1e-3 * self->spec.time_scale) / self->modes.rates.rung_size);
  return take_f(self);
}
