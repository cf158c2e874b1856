/* Sweeps, special functions and the analyses, with each allocation failed in turn. */
#include "base/message.h"
#include "probe/regime.h"
#include "support/allocations.h"
#include "sweep/sweep.h"

#define OSCILLATOR "D^0.98 x = y; D^0.98 y = (1 - x^2)*y - x; x(0) = 2; y(0) = 0\n"

typedef struct {
  const char *model, *settings;
  fly_memory memory;
} job;

enum { POINTS = 10 };

static fly_status use_sweep(fly_sweep *sweep, setup s, fly_memory memory) {
  FLY_TRY(fly_sweep_vary(sweep, "q1", 2, (const double[]){0.9, 1}));
  FLY_TRY(fly_sweep_vary_range(sweep, "b", 20, 30, POINTS / 2));
  FLY_TRY(fly_sweep_set_maxima(sweep, "z", 4));
  FLY_TRY(fly_sweep_add_probe(sweep, (fly_probe_spec){.type = &fly_attractor_probe}));
  FLY_TRY(fly_sweep_start(sweep, s.system, s.options, memory));
  FLY_TRY(fly_sweep_compute(sweep, 1, (const size_t[]){3}));
  return fly_sweep_finish(sweep);
}

/* No point is given up for a lack of memory, and a sweep that has started can be finished later. */
static fly_status sweep_scenario(const void *context) {
  const job *task = context;
  const setup s = set_up(task->model, task->settings);
  start_failing();
  fly_sweep *sweep = fly_sweep_create();
  const fly_status status =
      sweep ? explained(use_sweep(sweep, s, task->memory), fly_sweep_message(sweep)) : FLY_ERROR_NO_MEMORY;
  stop_failing();
  if (fly_sweep_options(sweep)) {
    assert_ok(fly_sweep_finish(sweep));
    for (size_t point = 0; point < POINTS; point++) {
      assert_ok(fly_sweep_status(sweep, point));
    }
  }
  fly_sweep_destroy(sweep);
  tear_down(s);
  return status;
}

TEST(sweeps) {
  static const job jobs[] = {{LORENZ, "t_end=0.7", FLY_MEMORY_RESTART},
                             {LORENZ, "t_end=0.2 threads=2", FLY_MEMORY_RESTART},
                             {LORENZ, "t_end=0.2 exponents=1", FLY_MEMORY_FULL},
                             {"q1 = 1; b = 1; z'' = -b*z - D^q1 z; z(0) = 1; z'(0) = 0",
                              "h=0.01 t_end=0.2 engine=soe", FLY_MEMORY_FULL},
                             {LORENZ, "t_end=0.2 q1=1 engine=soe", FLY_MEMORY_FULL}};
  for (size_t i = 0; i < COUNT(jobs); i++) {
    assert_true(fail_each_allocation(sweep_scenario, &jobs[i]) > 50);
  }
}

static fly_status use_sweep_task(fly_task *task, setup s) {
  FLY_TRY(fly_task_add_input(task, "vary", "b", 3, (const double[]){20, 1e9, 28}));
  return run_task(task, "sweep", s);
}

static fly_status sweep_task_scenario(const void *settings) {
  const setup s = set_up(LORENZ, settings);
  assert_ok(fly_options_parse(s.options, "maxima", "z"));
  start_failing();
  fly_task *task = fly_task_create();
  const fly_status status =
      task ? explained(use_sweep_task(task, s), fly_task_message(task)) : FLY_ERROR_NO_MEMORY;
  stop_failing();
  fly_task_destroy(task);
  tear_down(s);
  return status;
}

TEST(the_sweep_task) { assert_true(fail_each_allocation(sweep_task_scenario, "t_end=0.2") > 200); }

static fly_status use_special(fly_special *special, const fly_options *options) {
  double values[300] = {-7, 2};
  FLY_TRY(fly_special_mittag_leffler(special, 0.7, 1.2, 2, values, values));
  FLY_TRY(fly_special_mittag_leffler_complex(special, 0.7, 1.2, 1, values, values));
  return fly_special_caputo_derivative(special, options, 0.5, 0.01, COUNT(values), values, values);
}

static fly_status special_scenario(const void *settings) {
  const setup s = set_up(LORENZ, settings);
  start_failing();
  fly_special *special = fly_special_create();
  const fly_status status = special ? explained(use_special(special, s.options), fly_special_message(special))
                                    : FLY_ERROR_NO_MEMORY;
  fly_special_destroy(special);
  tear_down(s);
  return status;
}

TEST(special_functions) {
  fail_each_allocation(special_scenario, "engine=fft");
  fail_each_allocation(special_scenario, "engine=soe");
}

static fly_status equilibria_scenario(const void *model) {
  const setup s = set_up(model, "");
  start_failing();
  fly_equilibria *found = fly_equilibria_create();
  const fly_status status =
      found ? explained(fly_equilibria_find(found, s.system, s.options, 1, (const double[]){8, 8, 27}),
                        fly_equilibria_message(found))
            : FLY_ERROR_NO_MEMORY;
  assert_int_equal(fly_equilibria_count(found) > 0, status == FLY_OK);
  fly_equilibria_destroy(found);
  tear_down(s);
  return status;
}

TEST(equilibria) {
  fail_each_allocation(equilibria_scenario, LORENZ);
  fail_each_allocation(equilibria_scenario, "D^0.5 x = (1 - x)*(2 + sin(t)); x(0) = 0");
}

static fly_status other_task_scenario(const void *name) {
  const setup s = set_up("a = 0; D^0.9 x = a*x - y; D^0.9 y = x; x(0) = 1; y(0) = 0", "h=0.1 t_end=8");
  const bool is_solve = strcmp(name, "solve") == 0;
  fly_task *task = fly_task_create();
  assert_ok(is_solve ? fly_options_parse(s.options, "section", "x - a")
                     : fly_task_add_input(task, "vary", "a", 2, (const double[]){0, 1}));
  start_failing();
  const fly_status status = run_task(task, name, s);
  stop_failing();
  fly_task_destroy(task);
  tear_down(s);
  return status;
}

TEST(sections_and_branches) {
  fail_each_allocation(other_task_scenario, "solve");
  fail_allocations(other_task_scenario, "equilibria", 5);
}

static fly_status use_period(fly_period *period, setup s) {
  double samples[200];
  for (size_t i = 0; i < COUNT(samples); i++) {
    samples[i] = sin(0.3 * (double)i);
  }
  FLY_TRY(fly_period_find_in_samples(period, 0, 1, 1, COUNT(samples), samples));
  return fly_period_find(period, s.system, s.options);
}

static fly_status period_scenario(const void *unused) {
  (void)unused;
  const setup s = set_up(OSCILLATOR, "h=0.1 t_end=80");
  start_failing();
  fly_period *period = fly_period_create();
  const fly_status status =
      period ? explained(use_period(period, s), fly_period_message(period)) : FLY_ERROR_NO_MEMORY;
  assert_int_equal(fly_period_sample_count(period) > 0, status == FLY_OK);
  fly_period_destroy(period);
  tear_down(s);
  return status;
}

TEST(periods) { fail_each_allocation(period_scenario, NULL); }

static fly_status check_scenario(const void *context) {
  const job *task = context;
  const setup s = set_up(task->model, task->settings);
  start_failing();
  fly_check *check = fly_check_create();
  const fly_status status =
      check ? explained(fly_check_run(check, s.system, s.options), fly_check_message(check))
            : FLY_ERROR_NO_MEMORY;
  assert_int_equal(fly_check_note_count(check, FLY_NOTE_EVIDENCE) > 0, status == FLY_OK);
  fly_check_destroy(check);
  tear_down(s);
  return status;
}

TEST(checks) {
  static const job jobs[] = {
      {.model = "D^0.9 x = y; D^0.8 y = -x - y; x(0) = 1; y(0) = 0", .settings = "h=0.1 t_end=10"},
      {.model = "D^0.9 x = -1e-4*x + y; D^0.9 y = x^2/1e9 - y; x(0) = 0; y(0) = 1",
       .settings = "h=0.1 t_end=7"},
      {.model = "x'' = -x(t - 0.2) - D^0.5 x; x(0) = 1; x'(0) = 0", .settings = "h=0.1 t_end=6"},
      {.model = "Delta^0.8 x = x*(1 - x); x(0) = 0.3", .settings = "t_end=60"},
      {.model = "x' = 1; x(0) = 0", .settings = "h=0.1 t_end=7"},
      {.model = "D^0.9 x = x^2; x(0) = 1", .settings = "h=0.1 t_end=6"},
      {.model = "D^1.5 x = -x; x(0) = 1; x'(0) = 0", .settings = "h=0.1 t_end=6"}};
  for (size_t i = 0; i < COUNT(jobs); i++) {
    /* Its trials repeat the same allocations, so the longer jobs fail only a sample of them. */
    assert_true(fail_allocations(check_scenario, &jobs[i], i == 0 ? 1 : 11) > 50);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(sweeps),
      cmocka_unit_test(the_sweep_task),
      cmocka_unit_test(special_functions),
      cmocka_unit_test(equilibria),
      cmocka_unit_test(sections_and_branches),
      cmocka_unit_test(periods),
      cmocka_unit_test(checks),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
