/* The Chebyshev nodes of a box of samples or steps, and the matrices that interpolate on them. A box spans
 * [0, 1], with sample j of n at (j + 1/2)/n. Matrices are stored by rows, and multiply on the right.
 *
 * Between two boxes of one size with a third between them, the error of interpolating a power of the lag
 * falls like (3 + sqrt 8)^-nodes. It reaches rounding at 21, and 24 fill whole vectors. Checkpoints hold
 * values at these very nodes, for leaves of this length. */
#ifndef FLY_MEMORY_NODES_H
#define FLY_MEMORY_NODES_H

#include "memory/memory.h"

enum { FLY_LEAF = 128, FLY_FFT_NODES = 24 };

/* Each is the Lagrange polynomials of a box's nodes, at some points. */
typedef struct {
  double from_samples[FLY_LEAF][FLY_FFT_NODES];
  double from_halves[2 * FLY_FFT_NODES][FLY_FFT_NODES];
  double to_halves[FLY_FFT_NODES][2 * FLY_FFT_NODES];
  double to_sums[2][FLY_FFT_NODES][FLY_LEAF]; /* averaged over the shape of each sum's weights (weights.c) */
} fly_node_tables;

void fly_node_tables_fill(fly_node_tables *tables, const fly_sums *sums);

/* lag^(q - 1) from a source's node to a target's, in lengths of a box: for boxes 3 apart, and then 2 apart.
 * A map has its own kernel in place of the power, and only that depends on the length of a box. */
typedef double fly_coupling[2 * FLY_FFT_NODES][FLY_FFT_NODES];

void fly_coupling_fill(fly_coupling coupling, const fly_sums *sums, double order, double length);

#endif
