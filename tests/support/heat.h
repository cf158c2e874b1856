/* D^q u = u_xx - c u^3 at n points inside [0, pi], with u = 0 at both ends and u = sin x at the start, in
 * each way that a host can give it. With c = 0 the solution is E_q(-lambda t^q) sin x. */
#ifndef TESTS_SUPPORT_HEAT_H
#define TESTS_SUPPORT_HEAT_H

#include "support/runs.h"

enum { MOST_POINTS = 400 };

typedef enum { BY_DIFFERENCES, BY_DENSE, BY_COLOURS, BY_SPARSE, BY_HOST, WAYS } heat_way;

typedef struct {
  size_t n;
  size_t starts[MOST_POINTS + 1], rows[3 * MOST_POINTS];
  uint64_t evaluations, jacobians, solves;
  double fails_after; /* the solver does, if this time is not 0 */
  int failure;        /* by this code, or with 0 by NaN */
} heat;

static inline double heat_coupling(size_t n) { return pow((double)(n + 1) / M_PI, 2); }

static inline double heat_rate(size_t n, size_t mode) {
  return 4 * heat_coupling(n) * pow(sin(M_PI * (double)mode / 2 / (double)(n + 1)), 2);
}

static inline double heat_slope(const heat *self, const double *u, size_t i, size_t j, double c) {
  return i == j ? -2 * heat_coupling(self->n) - 3 * c * u[i] * u[i] : heat_coupling(self->n);
}

static inline int heat_field(double t, const double *u, double *f, const double *c, void *user) {
  (void)t;
  heat *self = user;
  const double k = heat_coupling(self->n);
  self->evaluations++;
  for (size_t i = 0; i < self->n; i++) {
    f[i] = k * (i > 0 ? u[i - 1] : 0) - 2 * k * u[i] + k * (i + 1 < self->n ? u[i + 1] : 0) -
           *c * u[i] * u[i] * u[i];
  }
  return 0;
}

static inline int heat_entries(double t, const double *u, double *values, const double *c, void *user) {
  (void)t;
  heat *self = user;
  self->jacobians++;
  for (size_t j = 0; j < self->n; j++) {
    for (size_t entry = self->starts[j]; entry < self->starts[j + 1]; entry++) {
      values[entry] = heat_slope(self, u, self->rows[entry], j, *c);
    }
  }
  return 0;
}

static inline int heat_dense(double t, const double *u, double *jacobian, const double *c, void *user) {
  (void)t;
  heat *self = user;
  self->jacobians++;
  for (size_t j = 0; j < self->n; j++) {
    for (size_t entry = self->starts[j]; entry < self->starts[j + 1]; entry++) {
      jacobian[self->rows[entry] + self->n * j] = heat_slope(self, u, self->rows[entry], j, *c);
    }
  }
  return 0;
}

/* Thomas's algorithm. */
static inline int heat_solver(double t, const double *u, const double *gain, size_t count, double *b,
                              const double *c, void *user) {
  heat *self = user;
  const double k = heat_coupling(self->n);
  double upper[MOST_POINTS] = {0};
  self->solves++;
  if (self->fails_after > 0 && t > self->fails_after) {
    b[0] = NAN;
    return self->failure;
  }
  for (double *column = b; column < b + count * self->n; column += self->n) {
    for (size_t i = 0; i < self->n; i++) {
      const double pivot = 1 - gain[i] * (heat_slope(self, u, i, i, *c) - (i > 0 ? k * upper[i - 1] : 0));
      upper[i] = -gain[i] * k / pivot;
      column[i] = (column[i] + (i > 0 ? gain[i] * k * column[i - 1] : 0)) / pivot;
    }
    for (size_t i = self->n; i-- > 1;) {
      column[i - 1] -= upper[i - 1] * column[i];
    }
  }
  return 0;
}

/* Rows descend within a column, as their order is free. */
static inline void heat_init(heat *self, size_t n) {
  *self = (heat){.n = n};
  for (size_t j = 0, count = 0; j < n; self->starts[++j] = count) {
    for (size_t i = j + 1 < n ? j + 2 : n; i-- > (j > 0 ? j - 1 : 0);) {
      self->rows[count++] = i;
    }
  }
}

static inline setup heat_setup(heat *self, heat_way way, const char *settings) {
  const setup s = {fly_system_create(), fly_options_create()};
  double start[MOST_POINTS];
  for (size_t i = 0; i < self->n; i++) {
    start[i] = sin(M_PI * (double)(i + 1) / (double)(self->n + 1));
  }
  assert_ok(fly_system_define(s.system, self->n, heat_field, self));
  assert_ok(fly_system_add_parameter(s.system, "c", 0));
  assert_ok(fly_system_set_initial_state(s.system, start));
  assert_ok(fly_system_set_jacobian(s.system, way == BY_DENSE ? heat_dense : NULL));
  if (way >= BY_COLOURS) {
    assert_ok(fly_system_set_sparse_jacobian(s.system, self->starts, self->rows,
                                             way == BY_COLOURS ? NULL : heat_entries));
  }
  assert_ok(fly_system_set_linear_solver(s.system, way == BY_HOST ? heat_solver : NULL));
  apply_settings(s, "order=0.5 h=0.01 t_end=1 method=trapezoid");
  apply_settings(s, settings);
  return s;
}

/* E_(1/2)(-z). */
static inline double relaxed(double z) { return exp(z * z) * erfc(z); }

static inline fly_run *ended(setup s, fly_memory memory) {
  fly_run *run = started(s, memory);
  assert_succeeds(fly_run_finish(run), fly_run_message(run));
  return run;
}

#endif
