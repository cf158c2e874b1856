/* The task `series`: the 0-1 test, the complexity and the largest exponent of one quantity's samples. */
#include "analysis/notes.h"
#include "probe/measures.h"
#include "series/divergence.h"
#include "task/series_source.h"

#include <math.h>

typedef struct {
  fly_series_source source;
  fly_series series;
  fly_meter meter;
  fly_measurement reading;
  fly_divergence divergence;
  fly_straight_part fit;
} series_state;

static fly_status start(fly_task *task) {
  return fly_series_source_open(&((series_state *)task->state)->source, task);
}

static const fly_options *options_of(const fly_task *task) {
  const fly_options *in_force = ((const series_state *)task->state)->source.in_force;
  return in_force ? in_force : task->options;
}

static fly_status advance(fly_task *task) {
  series_state *state = task->state;
  const fly_samples *samples = &state->source.samples;
  FLY_TRY(task->system ? fly_series_source_run(&state->source, task) : FLY_OK);
  fly_meter_spec spec = fly_meter_spec_for(options_of(task));
  if (!task->system || options_of(task)->value[FLY_OPTION_METHOD] != FLY_METHOD_ADAPTIVE) {
    spec.atol = spec.rtol = 0;
  }
  for (size_t i = 0; i < FLY_MEASURE_COUNT; i++) {
    spec.wanted[i] = true;
  }
  FLY_TRY(fly_meter_init(&state->meter, &spec, samples->count, &task->message));
  state->series = fly_series_of(samples->count, samples->values);
  state->reading = fly_meter_read(&state->meter, &state->series);
  state->fit = (fly_straight_part){.shape = FLY_CURVE_FLAT, .slope = NAN};
  if (state->reading.is_at_rest) {
    fly_task_warn(task, 0,
                  "the series is constant: %s stays at %g to within its error, so its measures are 0",
                  state->source.name, state->series.mean);
    return FLY_OK;
  }
  fly_message doubt = {""};
  fly_meter_doubt(&state->meter, &state->reading, samples->count, &doubt);
  if (*doubt.text) {
    fly_task_warn(task, 0, "%s", doubt.text);
  }
  FLY_TRY(fly_divergence_find(&state->divergence, &state->series, &task->message));
  state->fit = fly_divergence_fit(&state->divergence);
  const double k01 = state->reading.value[FLY_MEASURE_K01];
  if (state->fit.shape == FLY_CURVE_STRAIGHT && k01 < 0.5) { /* nearer to regular than to chaotic */
    fly_task_warn(task, 0,
                  "k01 is only %.2f, though neighbours part: a strong regular tone hides chaos from the 0-1 "
                  "test, and so does a cycle that follows it; try another quantity, or a longer transient",
                  k01);
  }
  if (state->fit.is_within_a_turn) {
    fly_task_warn(task, 0,
                  "the straight part of the divergence curve lasts only a part of one turn of the orbit, so "
                  "the exponent is rough, and may be twice too high");
  }
  return FLY_OK;
}

static void put_values(fly_result *root, const series_state *state, double exponent) {
  const double *value = state->reading.value;
  const struct {
    const char *name;
    double value;
  } cells[] = {{"k01", value[FLY_MEASURE_K01]},   {"entropy", value[FLY_MEASURE_ENTROPY]},
               {"c0", value[FLY_MEASURE_C0]},     {"exponent", exponent},
               {"mean", value[FLY_MEASURE_MEAN]}, {"amplitude", value[FLY_MEASURE_AMPLITUDE]}};
  enum { COUNT = sizeof cells / sizeof *cells };
  fly_result *table = fly_put_table(root, "rows");
  for (size_t i = 0; i < COUNT; i++) {
    fly_put_number(root, cells[i].name, cells[i].value);
    fly_put_column(table, cells[i].name);
  }
  double *row = fly_put_row(table);
  for (size_t i = 0; row && i < COUNT; i++) {
    row[i] = cells[i].value;
  }
}

static void put_fit(fly_result *root, const series_state *state, double step) {
  static const char *const reasons[] = {
      [FLY_CURVE_FLAT] = "neighbours stay close, as on a cycle or a torus, or at rest",
      [FLY_CURVE_ABRUPT] = "neighbours are too soon far apart, as in noise, or in chaos with too few samples",
      [FLY_CURVE_BENT] = "neighbours part at no steady rate, so the divergence curve has no straight part"};
  const fly_divergence *divergence = &state->divergence;
  const bool is_straight = state->fit.shape == FLY_CURVE_STRAIGHT, is_embedded = divergence->dimension > 0;
  const double delay = is_embedded ? (double)divergence->delay * step / (double)divergence->stride : NAN;
  const double range[] = {(double)state->fit.first * step, (double)state->fit.last * step};
  fly_put_number(root, "embedding_dimension", is_embedded ? (double)divergence->dimension : NAN);
  fly_put_number(root, "embedding_delay", delay);
  fly_put_vector(root, "fitted_range", FLY_RESULT_NUMBERS, 2, is_straight ? range : NULL);
  fly_message summary = {""};
  if (is_straight) {
    fly_append(&summary, "The exponent is the slope of the divergence curve from %g to %g.", range[0],
               range[1]);
  } else {
    fly_append(&summary, "There is no exponent: %s.", reasons[state->fit.shape]);
  }
  if (is_embedded) {
    fly_append(&summary, " The embedding has dimension %zu and delay %g.", divergence->dimension, delay);
  }
  fly_put_text(root, "summary", summary.text);
}

static double *put_curve(fly_result *root, const char *name, size_t rows, size_t columns) {
  fly_result *matrix = fly_as_detail(fly_put_matrix(root, name, rows, columns, NULL));
  return matrix ? matrix->values : NULL;
}

static void put_curves(fly_result *root, const series_state *state, double step) {
  const fly_measurement *reading = &state->reading;
  const size_t count = state->series.count, frequencies = reading->shares ? count / 2 : 0;
  double *power = put_curve(root, "power", frequencies, 2);
  for (size_t k = 0; power && k < frequencies; k++) {
    power[2 * k] = (double)(k + 1) / ((double)count * state->source.samples.spacing);
    power[2 * k + 1] = reading->shares[k];
  }
  double *walk = put_curve(root, "walk", reading->test.count, 2);
  if (walk) {
    fly_zero_one_walk(&reading->test, &state->series, walk);
  }
  fly_as_detail(fly_put_vector(root, "samples", FLY_RESULT_NUMBERS, count, state->series.values));
  fly_as_detail(fly_put_number(root, "ceiling", state->divergence.count ? state->divergence.ceiling : NAN));
  const fly_straight_part *fit = &state->fit;
  double *row = put_curve(root, "divergence", state->divergence.count, 3);
  for (size_t k = 0; row && k < state->divergence.count; k++, row += 3) {
    row[0] = (double)k * step;
    row[1] = state->divergence.curve[k];
    row[2] = k >= fit->first && k <= fit->last ? fit->intercept + fit->slope * (double)k : NAN;
  }
}

static void result(fly_task *task, fly_result *root) {
  const series_state *state = task->state;
  const fly_samples *samples = &state->source.samples;
  fly_put_text(root, "of", state->source.name);
  if (task->done && task->status == FLY_OK) {
    const double step = (double)state->divergence.stride * samples->spacing; /* of that curve */
    put_values(root, state, state->fit.slope / step);
    fly_put_number(root, "count", (double)samples->count);
    fly_put_number(root, "t_first", samples->t_first);
    fly_put_number(root, "spacing", samples->spacing);
    fly_put_number(root, "k01_spacing",
                   state->reading.is_at_rest ? NAN : (double)state->reading.test.stride * samples->spacing);
    put_fit(root, state, step);
    put_curves(root, state, step);
  } else {
    fly_put_table(root, "rows");
  }
  fly_put_settings(root, task->system, options_of(task));
}

static void release(fly_task *task) {
  series_state *state = task->state;
  fly_series_source_release(&state->source);
  fly_meter_release(&state->meter);
}

static const fly_option_note notes[] = {
    {FLY_OPTION_H, "the step of a model, or the spacing of a file that has no column t"},
    {FLY_OPTION_TRANSIENT,
     "the duration left out at the start (default a tenth of a run, and none of a file)"},
    {FLY_OPTION_SEED, "the seed of the 0-1 test's frequencies (default 1)"},
    {FLY_OPTION_OF,
     "a file's column, by name or number, or a model's state or helper (default its first state)"},
    {0}};

const fly_task_type fly_series_task = {.name = "series",
                                       .roles = " samples file ",
                                       .system_optional = true,
                                       .notes = notes,
                                       .state_size = sizeof(series_state),
                                       .start = start,
                                       .advance = advance,
                                       .result = result,
                                       .release = release};
