/* Starting and advancing a run. */
#include "run/run.h"

#include "base/alloc.h"

#include <math.h>

fly_run *fly_run_create(void) { return fly_alloc(1, sizeof(fly_run)); }

void fly_computation_destroy(fly_computation *computation) {
  if (computation) {
    fly_field_destroy(computation->observer);
    fly_job_release(&computation->job);
    fly_plan_release(&computation->plan);
    fly_system_destroy(computation->system);
    fly_free(computation->state);
    fly_free(computation->column_names);
    fly_free(computation->attachment);
    fly_free(computation);
  }
}

void fly_run_destroy(fly_run *run) {
  if (run) {
    fly_computation_destroy(run->computation);
    fly_computation_destroy(run->starting);
    fly_free(run);
  }
}

const char *fly_run_message(const fly_run *run) { return run ? run->message.text : "the run is NULL"; }

fly_status fly_run_require_started(fly_run *run) {
  if (!run) {
    return FLY_ERROR_ARGUMENT;
  }
  return run->computation ? FLY_OK : fly_fail(&run->message, FLY_ERROR_STATE, "the run has not been started");
}

fly_status fly_computation_check_budget(const fly_computation *computation, fly_message *message) {
  const fly_plan *plan = &computation->plan;
  double need = 0, held = 0;
  FLY_TRY(fly_plan_bytes(plan, computation->lanes, 1, plan->planned_steps, &need, message));
  if (computation->job.plan) {
    FLY_TRY(fly_plan_bytes(plan, computation->lanes, 1, fly_job_step(&computation->job), &held, message));
  }
  return fly_plan_check_budget(plan, plan->planned_steps, need, held, message);
}

static fly_status build(fly_computation *computation, const fly_system *system, const fly_options *options,
                        fly_memory memory, fly_message *message) {
  FLY_TRY(fly_plan_init(&computation->plan, system, options, memory, message));
  FLY_TRY(fly_plan_check_values(&computation->plan, system, message));
  FLY_TRY(fly_plan_check_exponents(&computation->plan, system, message));
  computation->lanes[0] = computation->system = fly_system_clone(system);
  computation->state = fly_alloc(fly_system_lowered_dimension(system), sizeof *computation->state);
  computation->column_count = 1 + fly_system_dimension(system);
  if (!computation->system || !computation->state) {
    return fly_fail_no_memory(message);
  }
  FLY_TRY(fly_computation_check_budget(computation, message));
  return fly_job_init(&computation->job, &computation->plan, computation->lanes, 1, message);
}

fly_status fly_computation_create(fly_run *run, const fly_system *system, const fly_options *options,
                                  fly_memory memory, fly_computation **computation) {
  *computation = fly_alloc(1, sizeof **computation);
  const fly_status status = *computation ? build(*computation, system, options, memory, &run->message)
                                         : fly_fail_no_memory(&run->message);
  if (status != FLY_OK) {
    fly_computation_destroy(*computation);
    *computation = NULL;
  }
  return status;
}

/* A failure of f at t_start is a failure while stepping: the initial state stays readable. */
static fly_status begin(fly_computation *computation) {
  computation->failed = true;
  const fly_status status = fly_job_begin(&computation->job);
  computation->failed = status != FLY_OK;
  return status;
}

static fly_status start(fly_run *run, const fly_system *system, const fly_options *options,
                        fly_memory memory) {
  fly_computation *computation = NULL;
  FLY_TRY(fly_computation_create(run, system, options, memory, &computation));
  fly_computation_destroy(run->starting);
  run->starting = computation; /* so that it is not lost if the callback throws */
  const fly_status status = begin(computation);
  run->starting = NULL;
  const bool refused = status == FLY_ERROR_ARGUMENT;
  fly_computation_destroy(refused ? computation : run->computation);
  run->computation = refused ? run->computation : computation;
  return status;
}

fly_status fly_run_start_solve(fly_run *run, const fly_system *system, const fly_options *options) {
  return run ? start(run, system, options, 0) : FLY_ERROR_ARGUMENT;
}

fly_status fly_run_start_spectrum(fly_run *run, const fly_system *system, const fly_options *options,
                                  fly_memory memory) {
  if (!run) {
    return FLY_ERROR_ARGUMENT;
  }
  FLY_TRY(fly_plan_check_memory(memory, &run->message));
  return start(run, system, options, memory);
}

/* The observer of a lowered system belongs to it, and so is made again. */
static fly_status rewind_computation(fly_run *run, fly_computation *computation) {
  FLY_TRY(fly_job_rewind(&computation->job, !computation->failed));
  return computation->observer && computation->job.lowered[0]
             ? fly_run_set_columns(run, computation->column_count, computation->column_names)
             : FLY_OK;
}

fly_status fly_run_reset(fly_run *run) {
  FLY_TRY(fly_run_require_started(run));
  fly_computation *computation = run->computation;
  FLY_TRY(fly_plan_check_values(&computation->plan, computation->system, &run->message));
  FLY_TRY(fly_plan_check_exponents(&computation->plan, computation->system, &run->message));
  computation->between_steps = false;
  const fly_status status = rewind_computation(run, computation);
  if (status != FLY_OK) {
    fly_computation_destroy(computation);
    run->computation = NULL;
    return status;
  }
  return begin(computation);
}

/* `goal` is the time that the present call is to reach. */
static fly_status report_progress(fly_run *run, double goal) {
  fly_computation *computation = run->computation;
  const fly_plan *plan = &computation->plan;
  const double t = fly_job_time(&computation->job), t_start = plan->stepper.t_start;
  const double whole = (isinf(plan->end_time) ? goal : fmax(goal, plan->end_time)) - t_start;
  fly_pacer_begin_slice(&computation->pacer);
  if (plan->options->progress(whole > 0 ? fmin(1, (t - t_start) / whole) : 0, plan->options->progress_user) !=
      0) {
    return fly_fail(&run->message, FLY_ERROR_CANCELLED, "cancelled at t = %.12g", t);
  }
  return FLY_OK;
}

/* Takes up to `steps` steps, or under the adaptive method and with a `time` that is not NaN, goes there. */
static fly_status advance_slice(fly_run *run, uint64_t steps, double time) {
  fly_computation *computation = run->computation;
  fly_job *job = &computation->job;
  fly_pacer *pacer = &computation->pacer;
  const bool paced = computation->plan.options->progress != NULL;
  if (paced && pacer->left == 0) {
    FLY_TRY(report_progress(run, isnan(time) ? fly_plan_time_at(&computation->plan, fly_job_step(job) + steps)
                                             : time));
  }
  FLY_TRY(fly_job_reserve(job, fly_job_step(job) + 1));
  uint64_t slice = !isnan(time) ? 1 : paced && pacer->left < steps ? pacer->left : steps;
  computation->between_steps = false;
  computation->failed = true; /* until the callbacks have returned, which an exception may prevent */
  const fly_status status =
      isnan(time) ? fly_job_advance(job, &slice) : fly_course_go(job->course, time, steps);
  /* An adaptive run allocates as it goes, and always before it changes anything. */
  computation->failed =
      status != FLY_OK && !(job->course && (status == FLY_ERROR_NO_MEMORY || status == FLY_ERROR_LIMIT));
  pacer->left = paced && !fly_job_is_paused(job) ? pacer->left - slice : 0;
  return status;
}

fly_status fly_run_require_sound(fly_run *run) {
  FLY_TRY(fly_run_require_started(run));
  return run->computation->failed ? fly_fail(&run->message, FLY_ERROR_STATE,
                                             "the run failed after t = %.12g; reset it or start it again",
                                             fly_job_time(&run->computation->job))
                                  : FLY_OK;
}

fly_status fly_run_advance_some(fly_run *run, uint64_t steps) {
  FLY_TRY(fly_run_require_sound(run));
  const fly_job *job = &run->computation->job;
  if (steps > (uint64_t)FLY_MAX_STEPS - fly_job_step(job)) {
    return fly_fail(&run->message, FLY_ERROR_LIMIT, "%llu more steps would pass the limit of %g steps",
                    (unsigned long long)steps, FLY_MAX_STEPS);
  }
  const uint64_t end = fly_job_step(job) + steps;
  for (bool goes_on = steps > 0; goes_on; goes_on = !job->course && fly_job_step(job) < end) {
    FLY_TRY(advance_slice(run, end - fly_job_step(job), NAN));
  }
  return FLY_OK;
}

fly_status fly_run_advance(fly_run *run, uint64_t steps) {
  const uint64_t end = fly_run_steps(run) + steps;
  do {
    FLY_TRY(fly_run_advance_some(run, end - fly_run_steps(run)));
  } while (fly_run_steps(run) < end);
  return FLY_OK;
}

void fly_run_drop_grid(fly_run *run) {
  fly_computation *computation = run->computation;
  if (computation->job.course) {
    computation->plan.stepper.h = NAN;
    computation->plan.planned_steps = 0;
    computation->plan.end_time = computation->plan.options->value[FLY_OPTION_T_END];
    computation->job.course->step = computation->job.course->integrator.control.steps;
  }
}

static fly_status refuse_earlier_time(fly_run *run, double t) {
  return fly_fail(&run->message, FLY_ERROR_ARGUMENT, "t = %s is behind the run, which has reached t = %.12g",
                  fly_number(t).text, fly_job_time(&run->computation->job));
}

fly_status fly_run_approach(fly_run *run, double t) {
  const fly_plan *plan = &run->computation->plan;
  const fly_course *course = run->computation->job.course;
  uint64_t step = 0;
  double fraction = 1;
  FLY_TRY(fly_plan_steps_to(plan, "t", t, &step, &fraction, &run->message));
  const double time = fraction == 1 ? fly_plan_time_at(plan, step) : t;
  if (time < (plan->spectrum.memory ? course->time : course->integrator.time)) {
    return refuse_earlier_time(run, t);
  }
  FLY_TRY(fly_run_require_sound(run));
  return advance_slice(run, step, time);
}

fly_status fly_run_advance_to(fly_run *run, double t) {
  FLY_TRY(fly_run_require_started(run));
  fly_computation *computation = run->computation;
  if (computation->job.course) {
    do {
      FLY_TRY(fly_run_approach(run, t));
    } while (fly_job_is_paused(&computation->job));
    return FLY_OK;
  }
  const fly_stepper *stepper = &computation->job.stepper;
  uint64_t steps = 0;
  double fraction = 1;
  FLY_TRY(fly_plan_steps_to(&computation->plan, "t", t, &steps, &fraction, &run->message));
  if (!computation->plan.spectrum.memory && steps + 1 == stepper->step && fraction == 1) {
    steps++;
    fraction = 0;
  }
  if (steps < stepper->step || (steps == stepper->step && fraction < 1 && stepper->has_jumped)) {
    return refuse_earlier_time(run, t);
  }
  FLY_TRY(fly_run_advance(run, steps - stepper->step));
  computation->between_steps = fraction < 1;
  computation->time = t;
  for (size_t i = 0; computation->between_steps && i < stepper->rows; i++) {
    computation->state[i] = (1 - fraction) * stepper->previous[i] + fraction * stepper->x[i];
  }
  return FLY_OK;
}

fly_status fly_run_finish(fly_run *run) {
  FLY_TRY(fly_run_require_started(run));
  FLY_TRY(fly_plan_require_end(&run->computation->plan, &run->message));
  return fly_run_advance_to(run, run->computation->plan.options->value[FLY_OPTION_T_END]);
}
