#include "memory/multipole.h"

#include "base/alloc.h"
#include "base/invariant.h"

#include <math.h>

enum { NODES = FLY_FFT_NODES, PAIR = 2 * NODES };

size_t fly_multipole_levels(uint64_t leaves) {
  size_t levels = 0;
  while (leaves >> levels > 0) {
    levels++;
  }
  return levels;
}

/* A power has no scale of its own, so one coupling serves every level. A map's kernel has the step. */
static bool has_couplings(const fly_engine_context *context, size_t level) {
  return level == 0 || fly_sums_are_map(&context->spec.sums);
}

static double box_length(size_t level) { return (double)((uint64_t)FLY_LEAF << level); }

double fly_multipole_bytes(const fly_engine_context *context, size_t levels) {
  const double level = (double)fly_component_count(context) * NODES + (double)fly_change_size(context);
  const double couplings = (double)context->order_count * (has_couplings(context, 1) ? (double)levels : 1);
  return levels == 0 ? 0
                     : 8 * (double)levels * level + (double)sizeof(fly_node_tables) +
                           couplings * (double)sizeof(fly_coupling);
}

static void release_level(const fly_level *level) {
  fly_free(level->waiting.data);
  fly_free(level->change);
  fly_free(level->couplings);
}

static bool add_level(fly_multipole *multipole, const fly_engine_context *context) {
  const size_t orders = has_couplings(context, multipole->level_count) ? context->order_count : 0;
  const fly_level level = {.waiting = {fly_alloc(fly_component_count(context), sizeof(double[NODES])), NODES},
                           .change = fly_alloc(fly_change_size(context), sizeof(double)),
                           .couplings = orders > 0 ? fly_alloc(orders, sizeof(fly_coupling)) : NULL};
  if (!level.waiting.data || !level.change || (orders > 0 && !level.couplings)) {
    release_level(&level);
    return false;
  }
  for (size_t order = 0; order < orders; order++) {
    fly_coupling_fill(level.couplings[order], &context->spec.sums, context->families[order].order,
                      box_length(multipole->level_count));
  }
  multipole->levels[multipole->level_count++] = level;
  return true;
}

bool fly_multipole_reserve(fly_multipole *multipole, const fly_engine_context *context, size_t levels) {
  FLY_ASSERT(levels <= FLY_MAX_LEVELS);
  if (levels > 0 && !multipole->tables) {
    multipole->tables = fly_alloc(1, sizeof *multipole->tables);
    if (!multipole->tables) {
      return false;
    }
    fly_node_tables_fill(multipole->tables, &context->spec.sums);
  }
  while (multipole->level_count < levels) {
    if (!add_level(multipole, context)) {
      return false;
    }
  }
  return true;
}

void fly_multipole_release(fly_multipole *multipole) {
  fly_free(multipole->tables);
  for (size_t level = 0; level < multipole->level_count; level++) {
    release_level(&multipole->levels[level]);
  }
}

/* The levels below this one end a pair. It ends only the first box of its own. */
static size_t top_level(fly_leaf_end end) { return (size_t)__builtin_ctzll(end.leaves); }

/* The change of basis over the box of this level that has just ended, once the changes are gathered. */
static const double *change_over(const fly_multipole *multipole, fly_leaf_end end, size_t level) {
  return level == 0 ? end.change : multipole->levels[level - 1].change;
}

void fly_multipole_gather_changes(fly_multipole *multipole, const fly_engine_context *context,
                                  fly_leaf_end end) {
  const size_t top = top_level(end);
  FLY_ASSERT(top < multipole->level_count);
  for (size_t level = 0; level < top; level++) {
    fly_change_compose(context, multipole->levels[level].change, change_over(multipole, end, level));
  }
  memcpy(multipole->levels[top].change, change_over(multipole, end, top),
         fly_change_size(context) * sizeof(double));
  if (end.leaves >> top == 1) { /* a level's first box has no past to give sums to the second */
    memset(multipole->levels[top].waiting.data, 0, fly_component_count(context) * sizeof(double[NODES]));
  }
}

/* A level's place in the scratch: [component][the first box's nodes, then the second's]. */
static fly_series pair_of(const fly_tile *tile, double *scratch, size_t level) {
  return (fly_series){scratch + level * fly_tile_height(tile) * PAIR, PAIR};
}

static fly_series second(fly_series pair) { return fly_series_from(pair, NODES); }

/* Fills each level's pair with what waited there and the moments of the box that has just ended. */
static void climb(const fly_multipole *multipole, const fly_tile *tile, fly_leaf_end end, fly_series samples,
                  double *scratch) {
  const fly_node_tables *tables = multipole->tables;
  for (size_t level = 0; level <= top_level(end); level++) {
    const fly_series pair = pair_of(tile, scratch, level);
    if (level == 0) {
      fly_series_multiply(tile, samples, FLY_LEAF, &tables->from_samples[0][0], NODES, second(pair), NODES,
                          false);
    } else {
      fly_series_multiply(tile, pair_of(tile, scratch, level - 1), PAIR, &tables->from_halves[0][0], NODES,
                          second(pair), NODES, false);
    }
    fly_series_copy(tile, fly_series_of(multipole->levels[level].waiting, tile), pair, NODES);
    fly_series_rebase(tile, pair, NODES, change_over(multipole, end, level));
  }
}

/* A coupling is in lengths of a box, so the moments take the factor that it lacks. */
static void scale_moments(const fly_tile *run, size_t level, fly_series pair) {
  const fly_weight_family family = run->context->families[run->rows->order];
  const double length = box_length(level);
  const double factor = family.scale * (pow(length, family.order) / length);
  for (size_t i = 0; i < fly_tile_height(run) * PAIR; i++) {
    pair.data[i] *= factor;
  }
}

/* Starts a level's new pair from its parent's sums and the moments of the old pair. The second box's sums are
 * left waiting, and the first's are returned. */
static fly_series descend(const fly_multipole *multipole, const fly_tile *tile, size_t level,
                          fly_series parent, fly_series old_pair) {
  const double *to_halves = &multipole->tables->to_halves[0][0];
  const fly_series later = fly_series_of(multipole->levels[level].waiting, tile), sooner = second(old_pair);
  const fly_level *coupled = &multipole->levels[has_couplings(tile->context, level) ? level : 0];
  fly_series_multiply(tile, parent, NODES, to_halves + NODES, PAIR, later, NODES, false);
  for (fly_tile run = {0}; fly_tile_next_run(tile, &run);) {
    const double *coupling = &coupled->couplings[run.rows->order][0][0];
    const fly_series moments = fly_series_of(old_pair, &run);
    scale_moments(&run, level, moments);
    fly_series_multiply(&run, moments, PAIR, coupling, NODES, fly_series_of(later, &run), NODES, true);
    /* The old second box touches the new first one, so it gives nothing here, and its place is free. */
    fly_series_multiply(&run, moments, NODES, coupling + NODES * NODES, NODES, second(moments), NODES, false);
  }
  fly_series_multiply(tile, parent, NODES, to_halves, PAIR, sooner, NODES, true);
  return sooner;
}

void fly_multipole_advance(const fly_multipole *multipole, const fly_tile *tile, fly_leaf_end end,
                           fly_series samples, const fly_series sums[2], double *scratch) {
  const size_t top = top_level(end);
  climb(multipole, tile, end, samples, scratch);
  fly_series at_nodes = pair_of(tile, scratch, top);
  fly_series_copy(tile, second(at_nodes), fly_series_of(multipole->levels[top].waiting, tile), NODES);
  for (size_t level = top; level-- > 0;) {
    at_nodes = descend(multipole, tile, level, at_nodes, pair_of(tile, scratch, level));
  }
  for (size_t sum = 0; sum < tile->context->window.sums; sum++) {
    fly_series_multiply(tile, at_nodes, NODES, &multipole->tables->to_sums[sum][0][0], FLY_LEAF, sums[sum],
                        FLY_LEAF, false);
  }
}
