/* The task `period`: the period of a system's orbit, or of given samples. */
#include "run/plan.h"
#include "task/orbit.h"

typedef struct {
  fly_period *period;
  size_t dimension;
  const double *samples; /* those after the transient, a row for each time; NULL with a system */
  size_t count;
  double t_first;
} period_state;

static const struct {
  const char *name;
  double (*value)(const fly_period *period);
} measures[] = {{"period", fly_period_value},
                {"return_time", fly_period_return_time},
                {"closing_error", fly_period_closing_error},
                {"relative_closing_error", fly_period_relative_closing_error}};
enum { MEASURE_COUNT = sizeof measures / sizeof *measures };

void fly_put_orbit(fly_result *record, const fly_period *period, size_t dimension) {
  fly_put_text(record, "motion", fly_motion_name(fly_period_motion(period)));
  for (size_t i = 0; i < MEASURE_COUNT; i++) {
    fly_put_number(record, measures[i].name, measures[i].value(period));
  }
  fly_put_text(record, "summary", fly_period_summary(period));
  const size_t count = fly_period_sample_count(period);
  fly_result *t = fly_as_detail(fly_put_vector(record, "t", FLY_RESULT_NUMBERS, count, NULL));
  for (size_t k = 0; t && k < count; k++) {
    t->values[k] = fly_period_first_time(period) + (double)k * fly_period_spacing(period);
  }
  fly_lend_rows(fly_as_detail(fly_put_matrix(record, "samples", 0, dimension, NULL)), count,
                (double *)fly_period_samples(period));
}

fly_status fly_task_require_grid(fly_task *task) {
  fly_plan plan;
  fly_status status = fly_plan_init(&plan, task->system, task->options, 0, &task->message);
  status = status == FLY_OK ? fly_plan_require_end(&plan, &task->message) : status;
  fly_plan_release(&plan);
  return status;
}

static fly_status take_samples(fly_task *task, const fly_task_input *samples) {
  period_state *state = task->state;
  const fly_task_input *dimension = fly_task_input_for(task, "dimension");
  const double n = !dimension ? 1 : dimension->count == 1 ? dimension->values[0] : NAN;
  const double h = task->options->value[FLY_OPTION_H];
  if (samples->count == 0) {
    return fly_fail(&task->message, FLY_ERROR_ARGUMENT, "there are no samples");
  }
  if (!(n >= 1 && n == floor(n) && fmod((double)samples->count, n) == 0)) {
    return fly_fail(&task->message, FLY_ERROR_ARGUMENT,
                    "dimension must be one whole number that divides the %zu values of the samples",
                    samples->count);
  }
  if (isnan(h)) {
    return fly_fail(&task->message, FLY_ERROR_ARGUMENT, "samples need h, the time between them");
  }
  state->dimension = (size_t)n;
  const size_t rows = samples->count / state->dimension;
  const double transient = fly_option_or_default(task->options, FLY_OPTION_TRANSIENT);
  const double skipped = round(transient / h);
  if (!(skipped < (double)rows)) {
    return fly_fail(&task->message, FLY_ERROR_ARGUMENT, "the transient of %s leaves none of the %zu samples",
                    fly_number(transient).text, rows);
  }
  state->samples = samples->values + (size_t)skipped * state->dimension;
  state->count = rows - (size_t)skipped;
  state->t_first = fly_option_or_default(task->options, FLY_OPTION_T_START) + skipped * h;
  return fly_check_samples(samples, (size_t)skipped, state->dimension, &task->message);
}

static fly_status start(fly_task *task) {
  period_state *state = task->state;
  const fly_task_input *samples = fly_task_input_for(task, "samples");
  if (!samples == !task->system) {
    return fly_fail(&task->message, FLY_ERROR_ARGUMENT, "period needs a system or samples%s",
                    samples ? ", but not both" : "");
  }
  state->dimension = fly_system_dimension(task->system);
  FLY_TRY(samples ? take_samples(task, samples) : fly_task_require_grid(task));
  state->period = fly_period_create();
  /* The option table has checked the tolerance. */
  return state->period ? fly_period_set_tolerance(state->period,
                                                  fly_option_or_default(task->options, FLY_OPTION_TOLERANCE))
                       : fly_fail_no_memory(&task->message);
}

static fly_status advance(fly_task *task) {
  const period_state *state = task->state;
  fly_period *period = state->period;
  const fly_status status =
      state->samples ? fly_period_find_in_samples(period, state->t_first, task->options->value[FLY_OPTION_H],
                                                  state->dimension, state->count, state->samples)
                     : fly_period_find(period, task->system, task->options);
  for (size_t i = 0; i < fly_period_warning_count(period); i++) {
    fly_task_warn(task, 0, "%s", fly_period_warning(period, i));
  }
  return status == FLY_OK ? FLY_OK : fly_fail(&task->message, status, "%s", fly_period_message(period));
}

static void put_row(fly_result *table, const fly_period *period) {
  fly_put_word_column(table, "motion");
  for (size_t i = 0; i < MEASURE_COUNT; i++) {
    fly_put_column(table, measures[i].name);
  }
  double *row = fly_put_row(table);
  if (row) {
    row[0] = fly_word_value(table, 0, fly_motion_name(fly_period_motion(period)));
    for (size_t i = 0; i < MEASURE_COUNT; i++) {
      row[1 + i] = measures[i].value(period);
    }
  }
}

static void put_autocorrelation(fly_result *table, const fly_period *period) {
  size_t lags = 0;
  const double *correlation = fly_period_autocorrelation(period, &lags);
  fly_put_column(table, "lag");
  fly_put_column(table, "autocorrelation");
  double *row = NULL;
  for (size_t lag = 0; lag < lags && (row = fly_put_row(table)); lag++) {
    row[0] = (double)lag * fly_period_spacing(period);
    row[1] = correlation[lag];
  }
}

static void result(fly_task *task, fly_result *root) {
  const period_state *state = task->state;
  const fly_period *period = state->period;
  if (task->done && task->status == FLY_OK) {
    fly_put_orbit(root, period, state->dimension);
    put_row(fly_put_table(root, "rows"), period);
    put_autocorrelation(fly_as_detail(fly_put_table(root, "autocorrelation")), period);
  } else {
    fly_put_table(root, "rows");
  }
  const fly_options *in_force = fly_period_options(period);
  fly_put_number(fly_put_settings(root, task->system, in_force ? in_force : task->options), "tolerance",
                 fly_period_tolerance(period));
}

static void release(fly_task *task) { fly_period_destroy(((period_state *)task->state)->period); }

static const fly_option_note notes[] = {
    {FLY_OPTION_TRANSIENT, "the duration left out at the start (default half of the run)"}, {0}};

const fly_task_type fly_period_task = {.name = "period",
                                       .roles = " samples dimension ",
                                       .system_optional = true,
                                       .notes = notes,
                                       .state_size = sizeof(period_state),
                                       .start = start,
                                       .advance = advance,
                                       .result = result,
                                       .release = release};
