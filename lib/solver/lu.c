#include "solver/lu.h"

#include <math.h>

static void swap(double *values, size_t i, size_t j) {
  const double held = values[i];
  values[i] = values[j];
  values[j] = held;
}

/* Skipping a zero factor makes banded systems cost n^2, not n^3. */
static void subtract_multiple(double *restrict target, const double *restrict source, double factor,
                              size_t first, size_t end) {
  for (size_t i = first; factor != 0 && i < end; i++) {
    target[i] -= factor * source[i];
  }
}

static size_t largest_from(const double *column, size_t first, size_t end) {
  size_t best = first;
  double size = fabs(column[first]);
  for (size_t i = first + 1; i < end; i++) {
    if (fabs(column[i]) > size) {
      size = fabs(column[i]);
      best = i;
    }
  }
  return best;
}

bool fly_lu_factor(size_t n, double *matrix, size_t *pivots) {
  for (size_t c = 0; c < n; c++) {
    double *column = matrix + c * n;
    pivots[c] = largest_from(column, c, n);
    if (column[pivots[c]] == 0 || !isfinite(column[pivots[c]])) {
      return false;
    }
    for (size_t j = 0; pivots[c] != c && j < n; j++) {
      swap(matrix + j * n, c, pivots[c]);
    }
    const double pivot = column[c];
    for (size_t i = c + 1; i < n; i++) {
      column[i] /= pivot;
    }
    for (size_t j = c + 1; j < n; j++) {
      subtract_multiple(matrix + j * n, column, matrix[c + j * n], c + 1, n);
    }
  }
  return true;
}

void fly_lu_solve(size_t n, const double *factors, const size_t *pivots, double *vector) {
  for (size_t c = 0; c < n; c++) {
    swap(vector, c, pivots[c]);
  }
  for (size_t c = 0; c < n; c++) {
    subtract_multiple(vector, factors + c * n, vector[c], c + 1, n);
  }
  for (size_t c = n; c-- > 0;) {
    vector[c] /= factors[c + c * n];
    subtract_multiple(vector, factors + c * n, vector[c], 0, c);
  }
}
