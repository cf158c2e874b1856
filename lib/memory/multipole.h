/* What the fft engine keeps of all but the last two leaves: a causal form of the multipole method of Fong and
 * Darve (2009). docs/memory.md has the equations and a diagram.
 *
 * A box of level l is 2^l leaves, and two boxes that share a parent are a pair. A box that has ended is known
 * only by its *moments*, the samples gathered at its nodes; one that is still to come, by the sums at its
 * nodes. Each level waits with one of these, as bit l of the count of finished leaves says:
 *
 *   0   in the first box of a pair: the sums for the second, from all that does not touch it
 *   1   in the second box: the moments of the first, and the change of basis over it
 *
 * Either is in the basis of the present box's start. */
#ifndef FLY_MEMORY_MULTIPOLE_H
#define FLY_MEMORY_MULTIPOLE_H

#include "memory/nodes.h"
#include "memory/series.h"

enum { FLY_MAX_LEVELS = 40 };

typedef struct {
  fly_series waiting;
  double *change;
  fly_coupling *couplings; /* [order]; NULL where those of level 0 serve */
} fly_level;

typedef struct {
  fly_node_tables *tables;
  fly_level levels[FLY_MAX_LEVELS];
  size_t level_count;
} fly_multipole;

/* The levels that have a finished box after so many leaves. */
size_t fly_multipole_levels(uint64_t leaves);

double fly_multipole_bytes(const fly_engine_context *context, size_t levels);

/* The scratch that a tile needs for each of its components, in doubles. */
static inline size_t fly_multipole_scratch(size_t levels) { return levels * 2 * FLY_FFT_NODES; }

/* It starts as zeros. A failure leaves it usable as it was. */
bool fly_multipole_reserve(fly_multipole *multipole, const fly_engine_context *context, size_t levels);
void fly_multipole_release(fly_multipole *multipole);

/* The end of a leaf. */
typedef struct {
  uint64_t leaves;      /* that are now finished */
  const double *change; /* of basis, over the last one */
} fly_leaf_end;

/* Once at a leaf's end, before any tile. */
void fly_multipole_gather_changes(fly_multipole *multipole, const fly_engine_context *context,
                                  fly_leaf_end end);

/* Takes a tile's samples of the leaf, and sets its sums for the next one to what the leaves before give. */
void fly_multipole_advance(const fly_multipole *multipole, const fly_tile *tile, fly_leaf_end end,
                           fly_series samples, const fly_series sums[2], double *scratch);

#endif
