/* Tells hidden attractors from self-excited ones, by starts beside the equilibria that are not stable. */
#include "analysis/search.h"
#include "base/alloc.h"
#include "base/random.h"
#include "basins/basins.h"

/* Opposite pairs reach both branches of a saddle's unstable manifold. Two batches of lanes cost little. */
enum { STARTS_EACH = 16 };
/* As a share of the region: near enough to be beside it, and far enough to leave within the run. */
static const double OFFSET = 1e-3;

static bool may_repel(const fly_basins *basins, size_t equilibrium) {
  return fly_equilibria_stability(basins->equilibria, equilibrium) != FLY_STABILITY_STABLE;
}

/* Whether the list can stand for all equilibria. A forced system has none to speak of. */
static bool is_conclusive(const fly_basins *basins) {
  const size_t count = fly_equilibria_count(basins->equilibria);
  const fly_time_dependence time = fly_system_time_dependence(basins->system);
  /* A full list may leave some out. */
  bool known =
      count < FLY_MOST_EQUILIBRIA && time != FLY_TIME_PRESENT && (count > 0 || time == FLY_TIME_ABSENT);
  for (size_t i = 0; i < count; i++) {
    known = known && fly_equilibria_is_isolated(basins->equilibria, i);
  }
  return known;
}

/* Derivatives start at 0. Returns the number of starts. */
static size_t fill_starts(const fly_basins *basins, uint64_t seed, double *starts) {
  const size_t rows = fly_system_initial_value_count(basins->system);
  size_t count = 0;
  for (size_t i = 0; i < fly_equilibria_count(basins->equilibria); i++) {
    const double *state = fly_equilibria_state(basins->equilibria, i);
    for (size_t pair = 0; may_repel(basins, i) && pair < STARTS_EACH / 2; pair++, count += 2) {
      for (size_t j = 0; j < basins->dimension; j++) {
        const double offset = OFFSET * basins->size * fly_random_uniform(&seed, -1, 1);
        starts[count * rows + j] = state[j] + offset;
        starts[(count + 1) * rows + j] = state[j] - offset;
      }
    }
  }
  return count;
}

static fly_status run_starts(const fly_basins *basins, fly_sweep *trials, size_t count,
                             const fly_options *options) {
  FLY_TRY(fly_sweep_vary_range(trials, "the start beside an equilibrium", 1, (double)count, count));
  trials->axes[0].is_label = true;
  FLY_TRY(fly_sweep_add_probe(trials, (fly_probe_spec){.type = &fly_attractor_probe}));
  FLY_TRY(fly_sweep_start(trials, basins->system, options, FLY_MEMORY_FULL));
  return fly_sweep_finish(trials);
}

static void judge(fly_basins *basins, const fly_sweep *trials) {
  bool is_sure = is_conclusive(basins);
  for (size_t point = 0; point < trials->point_count; point++) {
    const fly_ending ending = fly_ending_of(basins, trials, point);
    const size_t reached = ending.features ? fly_basins_match(basins, &ending) : basins->count;
    if (reached < basins->count) {
      basins->attractors[reached].hidden = 0;
    }
    /* An orbit that has not settled may yet reach any of them. */
    const fly_values regime = fly_sweep_values_named(trials, point, "regime");
    is_sure = is_sure && (ending.features || fly_sweep_status(trials, point) == FLY_ERROR_DIVERGED ||
                          (regime.count > 0 && *regime.values == FLY_REGIME_DIVERGED));
  }
  for (size_t i = 0; is_sure && i < basins->count; i++) {
    basins->attractors[i].hidden = isnan(basins->attractors[i].hidden);
  }
}

fly_status fly_basins_tell_hidden(fly_basins *basins, const fly_options *options, fly_message *message) {
  size_t moving = 0;
  for (fly_attractor *each = basins->attractors; each < basins->attractors + basins->count; each++) {
    /* The basin of an equilibrium touches an equilibrium: itself. */
    each->hidden = each->regime == FLY_REGIME_EQUILIBRIUM ? 0 : NAN;
    moving += each->regime != FLY_REGIME_EQUILIBRIUM;
  }
  if (moving == 0 || !basins->equilibria) {
    return FLY_OK;
  }
  double *starts = fly_alloc(STARTS_EACH * fly_equilibria_count(basins->equilibria),
                             fly_system_initial_value_count(basins->system) * sizeof *starts);
  fly_sweep *trials = starts ? fly_sweep_create() : NULL;
  if (!trials) {
    fly_free(starts);
    return fly_fail_no_memory(message);
  }
  trials->starts = starts;
  const size_t count = fill_starts(basins, (uint64_t)fly_option_or_default(options, FLY_OPTION_SEED), starts);
  const fly_status status = count > 0 ? run_starts(basins, trials, count, options) : FLY_OK;
  if (status == FLY_OK) {
    judge(basins, trials);
  } else {
    *message = trials->message;
  }
  fly_sweep_destroy(trials);
  fly_free(starts);
  return status;
}
