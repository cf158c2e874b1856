/* A linear system, and its characteristic matrix
 *
 *   M(s) = diag(s^q_i) - J - sum of J_k exp(-s tau_k) - sum of J_p s^p.
 *
 * A map has z ((1 - 1/z)/h)^q_i on the diagonal, with z = exp(s h). The terms are functions of u = log s,
 * where s^q = exp(q u) has no branch cut and no order needs to be rational. */
#ifndef FLY_ANALYSIS_CHARACTERISTIC_H
#define FLY_ANALYSIS_CHARACTERISTIC_H

#include <complex.h>

#include "system/taps.h"

typedef struct {
  size_t n, tap_count;
  const double *orders;
  const fly_tap *taps;
  const double *jacobian; /* of the open field: finite, column-major, and square in the states and taps */
  double map_step;        /* 0 for a differential equation */
  bool singular;          /* whether s = 0 is a zero of det M, to the accuracy of the equilibrium */
} fly_linear_system;

static inline size_t fly_linear_width(const fly_linear_system *system) {
  return system->n + system->tap_count;
}

static inline const double *fly_linear_column(const fly_linear_system *system, size_t column) {
  return system->jacobian + fly_linear_width(system) * column;
}

/* What a column is the slope by. A state is its own derivative of order 0. */
static inline fly_tap fly_linear_tap(const fly_linear_system *system, size_t column) {
  return column < system->n ? (fly_tap){.kind = FLY_TAP_DERIVATIVE, .state = column}
                            : system->taps[column - system->n];
}

typedef struct {
  double complex value;
  double rate; /* a bound on |d value/du| */
} fly_term;

/* A state's entry on the diagonal, and the factor on a column of the Jacobian, each over exp(shift). */
fly_term fly_diagonal_term(const fly_linear_system *system, size_t state, double complex u, double shift);
fly_term fly_column_term(const fly_linear_system *system, size_t column, double complex u, double shift);

/* The n-by-n matrices -M(0), which is the Jacobian at rest, and M(s) - M(0) for a positive s. */
void fly_rest_matrix(const fly_linear_system *system, double *matrix);
void fly_motion_matrix(const fly_linear_system *system, double s, double *matrix);

#endif
