#include "task/series_source.h"

#include "analysis/budget.h"
#include "series/meter.h"
#include "task/orbit.h"

#include <math.h>
#include <string.h>

static fly_status require_length(const fly_series_source *source, double transient, fly_message *message) {
  if (source->samples.count >= FLY_LEAST_MEASURED) {
    return FLY_OK;
  }
  return fly_fail(message, FLY_ERROR_ARGUMENT,
                  "the series is too short: %s has %zu samples%s, and the measures need at least %d",
                  source->name, source->samples.count, transient > 0 ? " after the transient" : "",
                  FLY_LEAST_MEASURED);
}

/* ---- Given samples ---- */

static fly_status copy_array(fly_samples *samples, const fly_task_input *array, fly_message *message) {
  FLY_TRY(fly_samples_init(samples, 1, array->count, message));
  samples->spacing = NAN;
  for (; samples->count < array->count; samples->count++) {
    samples->values[samples->count] = array->values[samples->count];
  }
  return fly_check_samples(array, 0, 1, message);
}

static fly_status require_motion(const fly_series_source *source, fly_message *message) {
  const fly_series series = fly_series_of(source->samples.count, source->samples.values);
  if (isnan(series.mean)) {
    return fly_fail(message, FLY_ERROR_ARGUMENT, "the range of %s overflows; scale it down", source->name);
  }
  return series.amplitude > 0
             ? FLY_OK
             : fly_fail(message, FLY_ERROR_ARGUMENT,
                        "the series is constant: %s is always %s, so there is nothing to measure",
                        source->name, fly_number(series.mean).text);
}

/* Gives the samples their times, and keeps those from the transient to t_end. */
static fly_status place_in_time(fly_samples *samples, fly_task *task) {
  const double h = task->options->value[FLY_OPTION_H], t_end = task->options->value[FLY_OPTION_T_END];
  if (isnan(samples->spacing)) {
    samples->spacing = h;
    samples->t_first = fly_option_or_default(task->options, FLY_OPTION_T_START);
  } else if (fabs(h - samples->spacing) > 1e-3 * h) { /* more than the rounding of printed times */
    fly_task_warn(task, 0, "h = %s is not used, since the file's times are %g apart", fly_number(h).text,
                  samples->spacing);
  }
  if (isnan(samples->spacing)) {
    return fly_fail(&task->message, FLY_ERROR_ARGUMENT,
                    "samples without a column t need h, the time between them; for a map it is 1");
  }
  const double end = fmin((double)samples->count, round((t_end - samples->t_first) / samples->spacing) + 1);
  const double transient = fly_option_or_default(task->options, FLY_OPTION_TRANSIENT);
  const double skipped = fmin(round(transient / samples->spacing), (double)samples->count);
  samples->count = (size_t)fmax(0, end - skipped);
  samples->t_first += skipped * samples->spacing;
  memmove(samples->values, samples->values + (size_t)skipped, samples->count * sizeof(double));
  return FLY_OK;
}

static fly_status require_measurable(const fly_series_source *source, double transient,
                                     fly_message *message) {
  FLY_TRY(require_length(source, transient, message));
  return require_motion(source, message);
}

/* ---- A system's orbit ---- */

static fly_probe_spec spec_for(const fly_task *task, size_t limit) {
  const char *of = task->options->text[FLY_OPTION_OF];
  return (fly_probe_spec){
      .type = &fly_samples_probe, .of = of ? of : fly_system_state_name(task->system, 0), .limit = limit};
}

static void record(fly_run *run, void *probe) {
  fly_probe_step(probe, fly_run_steps(run), fly_run_time(run), fly_run_state(run));
}

/* The orbit comes from a spectrum with no tangents, whose other settings mean nothing here. */
static fly_status keep_settings(fly_series_source *source, const fly_study *study, const fly_run *run,
                                double transient) {
  source->in_force = fly_options_clone(fly_run_options(run));
  if (!source->in_force) {
    return fly_fail_no_memory(study->message);
  }
  double *value = source->in_force->value;
  for (fly_option option = 0; option < FLY_OPTION_COUNT; option++) {
    value[option] = fly_option_table[option].for_spectra ? NAN : value[option];
  }
  value[FLY_OPTION_TRANSIENT] = transient;
  value[FLY_OPTION_SEED] = fly_study_setting(study, FLY_OPTION_SEED);
  value[FLY_OPTION_MAX_RAM] = fly_study_setting(study, FLY_OPTION_MAX_RAM);
  return FLY_OK;
}

static fly_status follow(fly_series_source *source, fly_task *task, fly_study *study, fly_run *run,
                         fly_probe *probe) {
  FLY_TRY(fly_study_require_grid(study));
  const double span = study->t_end - study->t_start;
  const double transient = fly_study_is_given(study, FLY_OPTION_TRANSIENT)
                               ? fly_study_setting(study, FLY_OPTION_TRANSIENT)
                               : span / 10;
  if (transient >= span) {
    return fly_fail(study->message, FLY_ERROR_ARGUMENT,
                    "transient = %s leaves nothing of the run, which lasts %s", fly_number(transient).text,
                    fly_number(span).text);
  }
  /* Half of what `period` keeps, since the transform of any length takes twice the room. */
  const fly_probe_spec spec = spec_for(task, fly_budget_samples(study, 1) / 2);
  const double kept = fmin((double)spec.limit, span / study->h + 2);
  FLY_TRY(fly_budget_set_aside(study, kept * sizeof(double), study->options));
  FLY_TRY(fly_budget_explain(study, fly_study_start_orbit(study, study->system, study->options, run)));
  const uint64_t steps = fly_run_planned_steps(run);
  const fly_watched watched = {.systems = (const fly_system *const *)&study->system,
                               .lanes = 1,
                               .t_start = study->t_start,
                               .h = study->h,
                               .first_step = (uint64_t)fmin(round(transient / study->h), (double)steps),
                               .last_step = steps};
  FLY_TRY(fly_probe_begin(probe, &spec, &watched, study->message));
  const fly_status status = fly_study_follow(study, run, record, probe);
  for (size_t i = 0; i < fly_run_warning_count(run); i++) {
    fly_task_warn(task, 0, "%s", fly_run_warning(run, i));
  }
  FLY_TRY(status);
  fly_recorder *recorder = fly_recorder_of(probe, 0);
  source->samples = recorder->samples;
  recorder->samples = (fly_samples){0};
  if (recorder->cut) {
    fly_task_warn(task, 0, "there is room for %zu samples, so the series starts at t = %g", spec.limit,
                  source->samples.t_first);
  }
  if (isnan(fly_series_of(source->samples.count, source->samples.values).mean)) {
    return fly_fail(study->message, FLY_ERROR_DIVERGED, "%s is not finite all along the orbit", source->name);
  }
  FLY_TRY(keep_settings(source, study, run, transient));
  return require_length(source, transient, study->message);
}

fly_status fly_series_source_run(fly_series_source *source, fly_task *task) {
  fly_study study;
  fly_probe probe = {0};
  fly_run *run = fly_run_create();
  fly_status status = fly_study_open(&study, task->system, task->options, &task->message);
  if (status == FLY_OK) {
    status = run ? follow(source, task, &study, run, &probe) : fly_fail_no_memory(&task->message);
  }
  fly_run_destroy(run);
  fly_probe_release(&probe);
  fly_study_close(&study);
  return status;
}

/* ---- Either ---- */

fly_status fly_series_source_open(fly_series_source *source, fly_task *task) {
  fly_message *message = &task->message;
  const fly_task_input *array = fly_task_input_for(task, "samples"), *file = fly_task_input_for(task, "file");
  const char *of = task->options->text[FLY_OPTION_OF];
  if ((task->system != NULL) + (array != NULL) + (file != NULL) != 1) {
    return fly_fail(message, FLY_ERROR_ARGUMENT, "series needs one of a system, a file and samples");
  }
  if (array) {
    fly_format(source->name, sizeof source->name, "%s", of ? of : "x");
    FLY_TRY(copy_array(&source->samples, array, message));
  } else if (file) {
    FLY_TRY(fly_series_source_read(source, file->label, of, message));
    if (source->gap_line > 0) {
      fly_task_warn(task, 0,
                    "%s:%u: this line has no sample, and the rows around it are taken as neighbours; if a "
                    "value is missing, fill it in",
                    file->label, source->gap_line);
    }
  } else {
    FLY_TRY(fly_task_require_grid(task));
    const fly_probe_spec spec = spec_for(task, 0);
    fly_format(source->name, sizeof source->name, "%s", spec.of);
    return fly_probe_check(&spec, task->system, message);
  }
  FLY_TRY(require_measurable(source, 0, message));
  FLY_TRY(place_in_time(&source->samples, task));
  return require_measurable(source, fly_option_or_default(task->options, FLY_OPTION_TRANSIENT), message);
}

void fly_series_source_release(fly_series_source *source) {
  fly_samples_release(&source->samples);
  fly_options_destroy(source->in_force);
}
