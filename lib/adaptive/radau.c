#include "adaptive/radau.h"

#include <math.h>

/* The shifted Legendre polynomials of degree 0 to FLY_NODES at c. */
static void legendre_at(long double c, long double *p) {
  p[0] = 1;
  p[1] = 2 * c - 1;
  for (int l = 1; l < FLY_NODES; l++) {
    p[l + 1] = ((2 * l + 1) * p[1] * p[l] - l * p[l - 1]) / (l + 1);
  }
}

/* A root of P_s - P_(s-1), whose derivative is s (P_s + P_(s-1))/c. */
static long double find_node(int index) {
  long double c = (1 + cos(2 * M_PI * (FLY_LAST_NODE - index) / (2 * FLY_NODES - 1))) / 2, p[FLY_NODES + 1];
  for (int pass = 0; pass < 5; pass++) {
    legendre_at(c, p);
    c -= c * (p[FLY_NODES] - p[FLY_LAST_NODE]) / (FLY_NODES * (p[FLY_NODES] + p[FLY_LAST_NODE]));
  }
  return c;
}

void fly_radau_init(fly_radau *radau) {
  *radau = (fly_radau){0};
  for (int i = 0; i < FLY_NODES; i++) {
    const long double c = find_node(i);
    long double p[FLY_NODES + 1], at_start = 0;
    legendre_at(c, p);
    const long double weight = c / (FLY_NODES * FLY_NODES * p[FLY_LAST_NODE] * p[FLY_LAST_NODE]);
    for (int l = 0; l < FLY_NODES; l++) {
      radau->by_node[i][l] = (double)((2 * l + 1) * weight * p[l]);
      at_start += (l % 2 ? -1 : 1) * (2 * l + 1) * weight * p[l];
    }
    radau->nodes[i] = (double)c;
    radau->weights[i] = (double)weight;
    radau->at_start[i] = (double)at_start;
  }
}

static void to_nodes(const fly_radau *radau, const double *by_degree, double *weights) {
  for (int i = 0; i < FLY_NODES; i++) {
    weights[i] = fly_weigh_nodes(radau->by_node[i], by_degree);
  }
}

/* The integrals of the Legendre polynomials of degree 0 to FLY_NODES, which are Jacobi polynomials; times
 * Gamma(1 + q). */
static void integrate_legendre(double q, double theta, double *integrals) {
  const double u = 2 * theta - 1;
  double factor = q == 0 ? 1 : pow(theta, q), before = 1, p = u - q;
  integrals[0] = factor;
  for (int l = 1; l <= FLY_NODES; l++) {
    factor *= l / (l + q);
    integrals[l] = factor * p;
    const double next = ((2 * l + 1) * u * p - (l - q) * (l + q) / l * before) / (l + 1);
    before = p;
    p = next;
  }
}

void fly_radau_integral(const fly_radau *radau, double order, double per_gamma, double theta,
                        double *weights) {
  double integrals[FLY_NODES + 1];
  integrate_legendre(order, theta, integrals);
  to_nodes(radau, integrals, weights);
  for (int i = 0; i < FLY_NODES; i++) {
    weights[i] *= per_gamma;
  }
}

const double *fly_radau_onward(fly_radau *radau, int rungs, double rung_size) {
  double(*onward)[FLY_NODES] = radau->onward[rungs + FLY_MOST_RUNGS];
  if (onward[0][0] == 0) {
    const double ratio = exp(rungs * rung_size);
    for (int next = 0; next < FLY_NODES; next++) {
      double weights[FLY_NODES];
      fly_radau_integral(radau, 0, 1, 1 + ratio * radau->nodes[next], weights);
      for (int i = 0; i < FLY_NODES; i++) {
        onward[i][next] = weights[i];
      }
    }
  }
  return onward[0];
}

double fly_radau_error_factor(const fly_radau *radau, double order) {
  double largest = 0, integrals[FLY_NODES + 1];
  for (int i = 0; i < FLY_NODES; i++) {
    integrate_legendre(order, radau->nodes[i], integrals);
    largest = fmax(largest, fabs(integrals[FLY_NODES] - integrals[FLY_LAST_NODE]) / 2);
  }
  return largest / tgamma(1 + order);
}

/* The moments are modified spherical Bessel functions, whose recurrence is stable upward only for a large z.
 */
double fly_radau_decayed(const fly_radau *radau, double z, double *weights) {
  const double a = z / 2, change = expm1(-z);
  double moments[FLY_NODES] = {z > 0 ? -change / z : 1};
  if (a > FLY_NODES * FLY_NODES / 2.0) {
    const double per_a = 1 / a;
    moments[1] = (2 + change) / z - moments[0] * per_a;
    for (int l = 1; l < FLY_LAST_NODE; l++) {
      moments[l + 1] = moments[l - 1] - (2 * l + 1) * per_a * moments[l];
    }
  } else {
    double scaled[FLY_NODES + 1] = {0}, above = 0, value = 1; /* the moment over a^l, up to a common factor */
    for (int l = a < 0.01 ? FLY_NODES : FLY_NODES + 3 + (int)sqrt(40 * a); l > 0; l--) {
      const double below = (2 * l + 1) * value + a * a * above;
      above = value;
      scaled[l <= FLY_NODES ? l - 1 : FLY_NODES] = value = below;
    }
    double factor = moments[0] / scaled[0];
    for (int l = 1; l < FLY_NODES; l++) {
      factor *= a;
      moments[l] = factor * scaled[l];
    }
  }
  to_nodes(radau, moments, weights);
  return change;
}
