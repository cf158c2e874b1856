/* A sweep with all its probes, and basins, with each allocation failed in turn. */
#include "base/message.h"
#include "support/allocations.h"

typedef struct {
  const char *task, *model, *options, *axis;
  const char *const *more; /* names and values of the task's own options, up to NULL */
} grid;

static fly_status drive(fly_task *task, const grid *job, setup s) {
  const char *message = fly_task_message(task);
  FLY_TRY(explained(fly_task_add_input(task, "vary", job->axis, 2, (const double[]){0.5, 1}), message));
  return run_task(task, job->task, s);
}

static fly_status scenario(const void *context) {
  const grid *job = context;
  const setup s = set_up(job->model, job->options);
  for (const char *const *pair = job->more; pair && *pair; pair += 2) {
    assert_ok(fly_options_parse(s.options, pair[0], pair[1]));
  }
  start_failing();
  fly_task *task = fly_task_create();
  const fly_status status = task ? drive(task, job, s) : FLY_ERROR_NO_MEMORY;
  fly_task_destroy(task);
  tear_down(s);
  return status;
}

TEST(a_sweep_that_follows) {
  static const char *const probes[] = {"follow",  "both",    "classify", "true", "standard_errors",
                                       "true",    "measure", "mean",     "of",   "x",
                                       "section", "x",       NULL};
  fail_each_allocation(scenario,
                       &(grid){"sweep", "a = 1; D^0.5 x = -a*x; x(0) = 1", "h=0.01 t_end=0.3", "a", probes});
}

TEST(basins_of_a_cycle) {
  fail_each_allocation(
      scenario, &(grid){"basins", "Delta^1 x = 3.2*x*(1 - x) - x; x(0) = 1", "t_end=200", "x(0)", NULL});
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_sweep_that_follows),
                                     cmocka_unit_test(basins_of_a_cycle)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
