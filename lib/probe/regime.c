#include "probe/regime.h"

#include "base/alloc.h"
#include "probe/crests.h"
#include "probe/trend.h"
#include "system/lowering.h"

#include <math.h>

/* As in `check`: growth by this factor has no bound, and a run must last so many lags. */
static const double UNBOUNDED = 1e8;
static const double LEAST_LAGS = 8;
/* One run cannot show that an exponent is the scheme's error in one that should be 0. Beside the largest,
 * that error is far smaller than this. */
static const double LEAST_SECOND_SHARE = 0.03;

/* The state of the first lane serves them all. */
typedef struct {
  fly_outline outline;
  fly_crests crests;
  bool is_map;
  double time;       /* in steps: of the next step, or of the last trace */
  fly_trend *trends; /* of the lane being judged */
  size_t judged;     /* 1 + the lane that the answers are for */
  double regime, period, *features;
} watch;

static const fly_system *given_system(const fly_watched *run, size_t lane) {
  return fly_original_of(run->systems[lane]);
}

static fly_status begin(fly_probe *probe, fly_message *message) {
  watch *w = probe->state;
  const fly_system *system = given_system(&probe->run, 0);
  const size_t n = fly_system_dimension(system);
  w->is_map = fly_system_is_map(system);
  w->time = probe->run.is_adaptive ? 0 : (double)probe->run.first_step;
  w->trends = fly_alloc(n, sizeof *w->trends);
  w->features = fly_alloc(n, FLY_FEATURES * sizeof *w->features);
  return w->trends && w->features && fly_outline_init(&w->outline, &probe->run, n) &&
                 fly_crests_init(&w->crests, n, probe->run.lanes)
             ? FLY_OK
             : fly_fail_no_memory(message);
}

static void release(fly_probe *probe) {
  watch *w = probe->state;
  fly_outline_release(&w->outline);
  fly_crests_release(&w->crests);
  fly_free(w->trends);
  fly_free(w->features);
}

static void step(fly_probe *probe, const double *x) {
  watch *w = probe->state;
  const double time = w->time++;
  if (time < w->outline.start) {
    return;
  }
  fly_outline_add(&w->outline, time, x);
  if (!w->is_map) {
    fly_crests_add_row(&w->crests, time, x);
  } else if (time + FLY_CRESTS > (double)probe->run.last_step) {
    fly_crests_add_iterate(&w->crests, time, x);
  }
}

static void trace(fly_probe *probe, double t, const double *x) {
  watch *w = probe->state;
  const double time = (t - probe->run.t_start) / probe->run.h;
  if (time > w->time) {
    w->time = time;
    fly_outline_add(&w->outline, time, x);
    if (time >= w->outline.start) {
      fly_crests_add_row(&w->crests, time, x);
    }
  }
}

/* ---- The judgement ---- */

/* What a lane's states show between them. */
typedef struct {
  size_t with[FLY_TREND_CHANGING + 1]; /* how many have each trend */
  bool grows, is_unbounded;
  bool keeps_moving; /* to the very end, as chaos does and a transient does not */
  bool has_zero;     /* a state stays at exactly 0, so the orbit may lie in a plane that repels */
  double weights[FLY_CREST_STATES];
} survey;

static double size_of(fly_extent extent) { return fmax(extent.high, -extent.low); }

static survey survey_states(watch *w, size_t lane) {
  const fly_outline *outline = &w->outline;
  const size_t lanes = outline->run->lanes;
  const double *initial = fly_system_initial_state(given_system(outline->run, lane));
  /* A state at rest jitters by this share of its size, and by the rounding of the largest one. */
  const double jitter = outline->run->is_adaptive ? 1e-6 : 1e-9;
  double largest = 0;
  survey s = {0};
  for (size_t j = 0; j < outline->n; j++) {
    largest = fmax(largest, fmax(fabs(initial[j]), fabs(outline->origin[j * lanes + lane])));
  }
  for (size_t j = 0, place = lane; j < outline->n; j++, place += lanes) {
    const fly_extent all = fly_outline_extent(outline, place, 0, FLY_LATE_BLOCKS);
    const fly_extent end = fly_outline_extent(outline, place, FLY_LATE_BLOCKS - 1, FLY_LATE_BLOCKS);
    const double growth = fly_trend_growth(outline, place);
    const fly_trend trend =
        fly_trend_of(outline, place, fmax(jitter * fmax(size_of(all), fabs(initial[j])), 1e-14 * largest));
    const bool oscillates = trend >= FLY_TREND_STEADY;
    w->trends[j] = trend;
    s.with[trend]++;
    s.grows |= growth > 4; /* more than t^2, and than the extremes of chaos differ by */
    s.is_unbounded |= growth > 1.05 && size_of(end) > UNBOUNDED * fmax(1, fabs(initial[j]));
    s.keeps_moving |= oscillates && end.range > all.range / 3;
    s.has_zero |= size_of(all) == 0;
    if (oscillates && j < FLY_CREST_STATES) {
      s.weights[j] = 1 / fly_outline_extent(outline, place, FLY_LATE_BLOCKS / 2, FLY_LATE_BLOCKS).range;
    }
  }
  return s;
}

/* The tangent along a flow changes only with its speed, which rarely gives half of the least folds. A weak
 * second exponent can pause for all the later half, so its growth since the transient also casts doubt. */
static fly_regime kind_of_chaos(const fly_outline *outline, size_t lane) {
  const fly_spectrum *spectrum = outline->run->spectrum;
  const fly_separation second = fly_outline_separation(outline, lane, 1);
  const double error = LEAST_SECOND_SHARE * fly_outline_separation(outline, lane, 0).folds;
  if (second.folds > fmax(FLY_LEAST_FOLDS / 2, error)) {
    return second.sustained ? FLY_REGIME_HYPERCHAOTIC : FLY_REGIME_UNDECIDED;
  }
  const double duration = (double)fly_spectrum_counted(spectrum) * spectrum->spec.h_norm;
  size_t growing = 0;
  for (size_t i = 0; i < outline->tangents; i++) {
    growing += fly_spectrum_exponent(spectrum, lane, i) * duration > fmax(FLY_LEAST_FOLDS, 2 * error);
  }
  return growing > 1 ? FLY_REGIME_UNDECIDED : FLY_REGIME_CHAOTIC;
}

static fly_regime judge(watch *w, size_t lane) {
  const fly_outline *outline = &w->outline;
  const fly_watched *run = outline->run;
  const fly_system *system = given_system(run, lane);
  if (outline->block < FLY_LATE_BLOCKS || outline->block_length == 0) {
    return FLY_REGIME_UNDECIDED;
  }
  const survey s = survey_states(w, lane);
  if (s.is_unbounded) {
    return FLY_REGIME_DIVERGED;
  }
  if (s.grows || (double)run->last_step * run->h < LEAST_LAGS * fly_system_longest_lag(system)) {
    return FLY_REGIME_UNDECIDED;
  }
  const fly_separation separation = fly_outline_separation(outline, lane, 0);
  const bool drifts = s.with[FLY_TREND_DRIFTING] > 0;
  if (s.with[FLY_TREND_STEADY] + s.with[FLY_TREND_CHANGING] == 0) {
    const bool repels = separation.folds > FLY_LEAST_FOLDS / 2;
    return repels || (drifts && !fly_trend_slows(outline, lane, w->trends)) ? FLY_REGIME_UNDECIDED
                                                                            : FLY_REGIME_EQUILIBRIUM;
  }
  const bool has_crests = w->is_map || s.weights[0] > 0;
  const fly_cycle cycle = has_crests ? fly_crests_cycle(&w->crests, lane, s.weights) : (fly_cycle){false, 0};
  if (separation.sustained) {
    return cycle.closes || !s.keeps_moving || s.has_zero || fly_system_has_jumps(system)
               ? FLY_REGIME_UNDECIDED
               : kind_of_chaos(outline, lane);
  }
  if (cycle.period <= (size_t)w->is_map || drifts || s.with[FLY_TREND_CHANGING] > 0) {
    return FLY_REGIME_UNDECIDED;
  }
  w->period = (double)cycle.period;
  return FLY_REGIME_PERIODIC;
}

static void describe(watch *w, size_t lane) {
  const fly_outline *outline = &w->outline;
  const size_t n = outline->n;
  /* Chaos needs all the time there is to cover its attractor. Anything else is better for being later. */
  const bool is_chaos = w->regime == FLY_REGIME_CHAOTIC || w->regime == FLY_REGIME_HYPERCHAOTIC;
  for (size_t j = 0, place = lane; j < n; j++, place += outline->run->lanes) {
    const fly_extent late =
        fly_outline_extent(outline, place, is_chaos ? 0 : FLY_LATE_BLOCKS / 2, FLY_LATE_BLOCKS);
    double *features = w->features + j;
    features[n * FLY_FEATURE_LAST] = outline->last[place];
    features[n * FLY_FEATURE_LIMIT] = w->regime != FLY_REGIME_EQUILIBRIUM ? NAN
                                      : w->trends[j] == FLY_TREND_AT_REST ? outline->last[place]
                                                                          : fly_trend_limit(outline, place);
    features[n * FLY_FEATURE_MEAN] = late.mean;
    features[n * FLY_FEATURE_DEVIATION] = late.deviation;
    features[n * FLY_FEATURE_LEAST] = late.low;
    features[n * FLY_FEATURE_GREATEST] = late.high;
  }
}

enum { REGIME, PERIOD, FEATURES };

static fly_values result(fly_probe *probe, size_t lane, size_t output) {
  watch *w = probe->state;
  if (w->judged != lane + 1) {
    w->judged = lane + 1;
    w->period = NAN;
    w->regime = judge(w, lane);
  }
  if (output == FEATURES) {
    describe(w, lane);
    return (fly_values){FLY_FEATURES * w->outline.n, w->features};
  }
  return (fly_values){1, output == REGIME ? &w->regime : &w->period};
}

static size_t most_values(const fly_probe_spec *spec, const fly_watched *run) {
  return 2 + (spec->type == &fly_attractor_probe ? FLY_FEATURES * fly_system_dimension(run->systems[0]) : 0);
}

/* The rings of the crests, and the outline's rows, of which there are under eight in a block. */
static double working_bytes(const fly_probe_spec *spec, const fly_watched *run) {
  const size_t n = fly_system_dimension(run->systems[0]);
  (void)spec;
  return (double)(run->lanes * sizeof(double)) * (FLY_CRESTS * (fmin((double)n, FLY_CREST_STATES) + 1) +
                                                  FLY_LATE_BLOCKS * (double)(8 * n + run->most_exponents));
}

static const char *const words[] = {"equilibrium", "periodic",  "chaotic", "hyperchaotic",
                                    "diverged",    "undecided", NULL};

static const fly_probe_output outputs[] = {
    [REGIME] = {.name = "regime", .shape = FLY_GIVES_WORD, .words = words},
    [PERIOD] = {.name = "period", .shape = FLY_GIVES_NUMBER},
    [FEATURES] = {.name = "features", .shape = FLY_GIVES_LIST}};

const fly_probe_type fly_regime_probe = {.name = "regime",
                                         .outputs = outputs,
                                         .output_count = 2,
                                         .state_size = sizeof(watch),
                                         .most_values = most_values,
                                         .working_bytes = working_bytes,
                                         .begin = begin,
                                         .step = step,
                                         .trace = trace,
                                         .result = result,
                                         .release = release};

const fly_probe_type fly_attractor_probe = {.name = "attractor",
                                            .outputs = outputs,
                                            .output_count = 3,
                                            .state_size = sizeof(watch),
                                            .most_values = most_values,
                                            .working_bytes = working_bytes,
                                            .begin = begin,
                                            .step = step,
                                            .trace = trace,
                                            .result = result,
                                            .release = release};
