#include "memory/nodes.h"

#include <math.h>

enum { NODES = FLY_FFT_NODES };
_Static_assert((int)FLY_LEAF >= (int)FLY_MAP_SERIES_LAG, "coupled boxes are at least a leaf apart");

typedef struct {
  double places[NODES], weights[NODES]; /* those of the barycentric formula */
} node_set;

static node_set chebyshev_nodes(void) {
  node_set nodes;
  for (size_t node = 0; node < NODES; node++) {
    const double angle = M_PI * ((double)node + 0.5) / NODES;
    nodes.places[node] = (1 - cos(angle)) / 2;
    nodes.weights[node] = node % 2 ? -sin(angle) : sin(angle);
  }
  return nodes;
}

/* Adds `factor` times the Lagrange polynomials at x, which is no node, to values that are `step` apart. */
static void add_lagrange(const node_set *nodes, double x, double factor, double *values, size_t step) {
  double terms[NODES], total = 0;
  for (size_t node = 0; node < NODES; node++) {
    terms[node] = nodes->weights[node] / (x - nodes->places[node]);
    total += terms[node];
  }
  for (size_t node = 0; node < NODES; node++) {
    values[node * step] += factor / total * terms[node];
  }
}

/* Makes them sum to 1 as nearly as doubles can. Near order 1 the weights are almost constant, and an error in
 * that sum would be the same for every sample, so it would not average out. */
static void keep_constants(double *values, size_t step) {
  long double rest = 1;
  size_t largest = 0;
  for (size_t node = 0; node < NODES; node++) {
    rest -= values[node * step];
    largest = fabs(values[node * step]) > fabs(values[largest * step]) ? node : largest;
  }
  values[largest * step] = (double)(values[largest * step] + rest);
}

/* Gauss's rule on each side of the step. A leaf away from the singularity, four points are exact to rounding.
 */
static void fill_to_sums(const node_set *nodes, fly_weight_kind kind, double table[NODES][FLY_LEAF]) {
  static const double places[] = {0.069431844202973712, 0.33000947820757187, 0.66999052179242813,
                                  0.93056815579702629};
  static const double weights[] = {0.17392742256872693, 0.32607257743127307, 0.32607257743127307,
                                   0.17392742256872693};
  for (size_t i = 0; i < FLY_LEAF; i++) {
    for (size_t point = 0; point < 8; point++) {
      const double u = point < 4 ? -places[point] : places[point - 4];
      add_lagrange(nodes, ((double)i + 0.5 - u) / FLY_LEAF, weights[point % 4] * fly_weight_shape(kind, u),
                   &table[0][0] + i, FLY_LEAF);
    }
    keep_constants(&table[0][0] + i, FLY_LEAF);
  }
}

/* The tables start as zeros. */
void fly_node_tables_fill(fly_node_tables *tables, const fly_sums *sums) {
  const node_set nodes = chebyshev_nodes();
  for (size_t i = 0; i < FLY_LEAF; i++) {
    add_lagrange(&nodes, ((double)i + 0.5) / FLY_LEAF, 1, tables->from_samples[i], 1);
    keep_constants(tables->from_samples[i], 1);
  }
  for (size_t point = 0; point < 2 * NODES; point++) {
    add_lagrange(&nodes, ((point >= NODES) + nodes.places[point % NODES]) / 2, 1, tables->from_halves[point],
                 1);
    keep_constants(tables->from_halves[point], 1);
    for (size_t node = 0; node < NODES; node++) {
      tables->to_halves[node][point] = tables->from_halves[point][node];
    }
  }
  if (fly_sums_are_map(sums)) { /* its coupling is the weight itself, so nothing is averaged */
    for (size_t i = 0; i < FLY_LEAF * NODES; i++) {
      tables->to_sums[0][i % NODES][i / NODES] = tables->from_samples[i / NODES][i % NODES];
    }
    return;
  }
  for (size_t sum = 0; sum < sums->count; sum++) {
    fill_to_sums(&nodes, sums->kinds[sum], tables->to_sums[sum]);
  }
}

void fly_coupling_fill(fly_coupling coupling, const fly_sums *sums, double order, double length) {
  const node_set nodes = chebyshev_nodes();
  for (size_t box = 0; box < 2; box++) {
    for (size_t source = 0; source < NODES; source++) {
      /* The nodes lie symmetrically, so the mirror image of a pair has the same lag. */
      for (size_t target = 0; source + target < NODES; target++) {
        const double lag = (double)(3 - box) + (nodes.places[target] - nodes.places[source]);
        coupling[box * NODES + source][target] =
            coupling[box * NODES + NODES - 1 - target][NODES - 1 - source] =
                fly_sums_are_map(sums) ? fly_map_kernel(order, lag, length) : pow(lag, order) / lag;
      }
    }
  }
}
