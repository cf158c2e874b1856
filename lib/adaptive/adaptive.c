/* The life of the integrator, and all that it does with a step once it has one. */
#include "adaptive/adaptive.h"

#include "base/alloc.h"

#include <math.h>
#include <string.h>

/* x, f and per_scale, and four arrays at the nodes. */
enum { DOUBLES_PER_COMPONENT = 3 + 4 * FLY_NODES };

/* The kernel's error is relative to the whole past, of which a state may be a tiny remainder. */
static double precision_for(const fly_adaptive_spec *spec) {
  return fmax(fmin(spec->rtol, spec->atol) / 10, 1e-16);
}

double fly_adaptive_bytes(const fly_adaptive_spec *spec, size_t n) {
  const double size = (double)n * (double)(1 + spec->tangents);
  return fly_modes_bytes(n, 1 + spec->tangents, precision_for(spec)) +
         8 * size * (DOUBLES_PER_COMPONENT + 2 * FLY_NODES) + (double)n * sizeof(fly_order_rule);
}

fly_status fly_adaptive_init(fly_adaptive *self, const fly_adaptive_spec *spec, const fly_system *system,
                             fly_warnings *warnings, fly_message *message) {
  const size_t n = fly_system_dimension(system), size = n * (1 + spec->tangents);
  const double differences_hold = 1e-7; /* well above their noise */
  *self = (fly_adaptive){.spec = *spec,
                         .system = system,
                         .message = message,
                         .n = n,
                         .size = size,
                         .kernels = FLY_ISA_SELECT(fly_collocation_kernels),
                         .tangent_rtol =
                             fmax(spec->rtol, fly_system_takes_differences(system) ? differences_hold : 0),
                         .tangent_floor = 1,
                         .time = spec->t_start,
                         .earliest = spec->t_start,
                         .bad_component = SIZE_MAX,
                         .nodal_past = fly_alloc(size, DOUBLES_PER_COMPONENT * sizeof(double)),
                         .newton = {.system = system,
                                    .nodal = &self->nodal,
                                    .orders = &self->orders,
                                    .max_ram = spec->max_ram,
                                    .message = &self->cause}};
  fly_radau_init(&self->radau);
  if (!self->nodal_past || !fly_orders_init(&self->orders, &self->radau, n, fly_system_orders(system)) ||
      !fly_modes_init(&self->modes, &self->orders, &self->radau, 1 + spec->tangents, precision_for(spec))) {
    return fly_fail_no_memory(message);
  }
  self->nodal_f = self->nodal_past + size * FLY_NODES;
  self->nodal_x = self->nodal_f + size * FLY_NODES;
  self->residuals = self->nodal_x + size * FLY_NODES;
  self->x = self->residuals + size * FLY_NODES;
  self->f = self->x + size;
  self->per_scale = self->f + size;
  return fly_nodal_init(&self->nodal, system, spec->tangents, warnings, message);
}

fly_status fly_adaptive_keep_past(fly_adaptive *self) {
  self->lookback = fly_lookback_create(fly_original_of(self->system), self->nodal.field->inner,
                                       self->spec.t_start, self->spec.max_ram);
  if (!self->lookback) {
    return fly_fail_no_memory(self->message);
  }
  fly_wiring_of(self->system)->delays = &self->lookback->base;
  self->spec.max_step = fmin(self->spec.max_step, self->lookback->shortest);
  return FLY_OK;
}

void fly_adaptive_release(fly_adaptive *self) {
  fly_lookback_destroy(self->lookback);
  fly_nodal_newton_release(&self->newton);
  fly_nodal_release(&self->nodal);
  fly_modes_release(&self->modes);
  fly_orders_release(&self->orders);
  fly_free(self->nodal_past);
}

void fly_adaptive_read(fly_adaptive *self, double t, size_t columns, double *values) {
  const fly_pending_step *pending = &self->pending;
  const size_t count = columns * self->n;
  const double lag = fly_adaptive_lag_to(self, t);
  if (pending->exists && t > self->time && (t >= pending->end || lag >= pending->size.h)) {
    for (size_t i = 0; i < count; i++) {
      values[i] = self->nodal_x[i * FLY_NODES + FLY_LAST_NODE];
    }
    return;
  }
  if (!pending->exists || t <= self->time || lag <= 0) {
    memcpy(values, self->x, count * sizeof *values);
    return;
  }
  fly_modes_read(&self->modes, pending->size.h, self->nodal_f, lag, 0, count, values);
}

fly_status fly_adaptive_finish(fly_adaptive *self) {
  fly_pending_step *pending = &self->pending;
  FLY_TRY(self->lookback ? fly_lookback_add(self->lookback, &self->modes, self->elapsed, pending->size.h,
                                            self->nodal_f, self->message)
                         : FLY_OK);
  for (size_t i = 0; i < self->size; i++) {
    self->x[i] = self->nodal_x[i * FLY_NODES + FLY_LAST_NODE];
    self->f[i] = self->nodal_f[i * FLY_NODES + FLY_LAST_NODE];
  }
  fly_modes_absorb(&self->modes, pending->size.h, self->nodal_f, self->x);
  const double term = pending->size.h + self->elapsed_error, sum = self->elapsed + term;
  const bool has_landed = pending->size.rung == FLY_OFF_LADDER;
  self->elapsed_error = has_landed ? 0 : term - (sum - self->elapsed);
  self->elapsed = has_landed ? pending->end - self->spec.t_start : sum;
  self->time = pending->end;
  self->needs_f = pending->ends_at_jump;
  self->earliest = pending->ends_at_jump ? pending->past_jump : self->earliest;
  pending->exists = false;
  return FLY_OK;
}

/* The first part of a polynomial is one of the same degree, so the shorter step needs no solving. */
static fly_status shorten(fly_adaptive *self, double t) {
  fly_pending_step *pending = &self->pending;
  const fly_step_size size = {fly_adaptive_lag_to(self, t), FLY_OFF_LADDER};
  double weights[FLY_NODES][FLY_NODES], *values = self->residuals;
  fly_adaptive_read(self, t, 1 + self->spec.tangents, values);
  if (!fly_modes_prepare(&self->modes, size, self->elapsed + size.h)) {
    (void)fly_modes_prepare(&self->modes, pending->size, self->elapsed + pending->size.h);
    return fly_fail_no_memory(self->message);
  }
  for (size_t node = 0; node < FLY_NODES; node++) {
    fly_radau_integral(&self->radau, 0, 1, self->radau.nodes[node] * size.h / pending->size.h, weights[node]);
  }
  for (size_t i = 0; i < self->size; i++) {
    double whole[FLY_NODES], *f = self->nodal_f + i * FLY_NODES;
    memcpy(whole, f, sizeof whole);
    for (size_t node = 0; node < FLY_NODES; node++) {
      f[node] = fly_weigh_nodes(weights[node], whole);
    }
    self->nodal_x[i * FLY_NODES + FLY_LAST_NODE] = values[i];
  }
  pending->size = size;
  pending->end = t;
  pending->ends_at_jump = false;
  return FLY_OK;
}

fly_status fly_adaptive_cut(fly_adaptive *self, double t) {
  fly_pending_step *pending = &self->pending;
  if (pending->exists && (t <= self->time || (t < pending->end && fly_adaptive_lag_to(self, t) <= 0))) {
    self->control = pending->before;
    pending->exists = false;
  }
  if (pending->exists) {
    FLY_TRY(t < pending->end ? shorten(self, t) : FLY_OK);
    FLY_TRY(fly_adaptive_finish(self));
  }
  self->needs_f = true;
  return FLY_OK;
}

void fly_adaptive_shift(fly_adaptive *self, size_t count, const double *delta) {
  for (size_t i = 0; i < count; i++) {
    self->x[i] += delta[i];
    self->modes.origins[i] += delta[i];
  }
}

void fly_adaptive_change_basis(fly_adaptive *self, const double *change) {
  fly_modes_change_basis(&self->modes, change, self->x);
  self->modes.basis->apply(self->f + self->n, self->n, change, self->spec.tangents, 1);
}
