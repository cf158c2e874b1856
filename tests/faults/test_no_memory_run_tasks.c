/* The tasks solve, lyapunov and series, with each allocation failed in turn. */
#include "base/message.h"
#include "support/allocations.h"

#include <unistd.h>

static char path[64];

static fly_status drive(fly_task *task, const char *name, setup s) {
  const char *message = fly_task_message(task);
  if (strcmp(name, "solve") == 0) {
    FLY_TRY(explained(fly_options_parse(s.options, "columns", "t, x"), fly_options_message(s.options)));
    FLY_TRY(explained(fly_task_add_input(task, "times", NULL, 2, (const double[]){0.1, 0.2}), message));
  }
  return run_task(task, name, s);
}

/* The context is a task's name and the option that names the file. */
static fly_status scenario(const void *context) {
  const char *const *words = context;
  const setup s = set_up("gamma = 1; D^0.5 x = -x*gamma(1); x(0) = 1", "h=0.01 t_end=0.3");
  assert_ok(fly_options_parse(s.options, words[1], path));
  if (strcmp(words[1], "checkpoint") == 0) {
    (void)unlink(path);
  }
  start_failing();
  fly_task *task = fly_task_create();
  const fly_status status = task ? drive(task, words[0], s) : FLY_ERROR_NO_MEMORY;
  fly_task_destroy(task);
  tear_down(s);
  return status;
}

TEST(saving_and_resuming) {
  char folder[] = "tasks-XXXXXX";
  assert_non_null(mkdtemp(folder));
  (void)snprintf(path, sizeof path, "%s/run", folder);
  fail_each_allocation(scenario, (const char *const[]){"solve", "checkpoint"});
  fail_each_allocation(scenario, (const char *const[]){"lyapunov", "checkpoint"});
  fail_each_allocation(scenario, (const char *const[]){"lyapunov", "resume"});
  assert_int_equal(unlink(path) || rmdir(folder), 0);
}

/* With a path, of that file; otherwise of a map. */
static fly_status series_scenario(const void *file) {
  const setup s = set_up("Delta^1 x = 4*x*(1 - x) - x; x(0) = 0.3", "t_end=200 h=1");
  start_failing();
  fly_task *task = fly_task_create();
  fly_status status = task ? FLY_OK : FLY_ERROR_NO_MEMORY;
  if (task && file) {
    status = explained(fly_task_add_input(task, "file", file, 0, NULL), fly_task_message(task));
  }
  setup used = s;
  used.system = file ? NULL : s.system;
  status = status == FLY_OK ? drive(task, "series", used) : status;
  fly_task_destroy(task);
  tear_down(s);
  return status;
}

TEST(series) {
  char name[] = "series-XXXXXX";
  FILE *file = fdopen(mkstemp(name), "w");
  assert_non_null(file);
  for (int k = 0; k < 150; k++) {
    assert_true(fprintf(file, "%d\n", k * k % 37) > 0);
  }
  assert_int_equal(fclose(file), 0);
  fail_each_allocation(series_scenario, name);
  fail_each_allocation(series_scenario, NULL);
  assert_int_equal(unlink(name), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(saving_and_resuming), cmocka_unit_test(series)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
