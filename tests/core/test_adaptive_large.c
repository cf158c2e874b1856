/* The adaptive method on stiff systems that are too large for one matrix over all nodes. */
#include "support/heat.h"

static fly_run *adapted(heat *problem, heat_way way, const char *settings, fly_memory memory) {
  return ended(heat_setup(problem, way, TEXT("method=adaptive %s", settings)), memory);
}

TEST(every_way_gives_the_exact_decay_in_few_steps) {
  heat problem;
  for (heat_way way = 0; way < WAYS; way++) {
    heat_init(&problem, 41);
    fly_run *run = adapted(&problem, way, "rtol=1e-10", SOLVE);
    assert_close(fly_run_state(run)[20], relaxed(heat_rate(41, 1)), 1e-9);
    assert_in_range(fly_run_statistic(run, FLY_STATISTIC_STEPS), 5, 60);
    assert_int_equal(fly_run_statistic(run, FLY_STATISTIC_EVALUATIONS), problem.evaluations);
    assert_int_equal(fly_run_statistic(run, FLY_STATISTIC_FACTORIZATIONS) == 0, way == BY_HOST);
    assert_int_equal(problem.solves > 0, way == BY_HOST);
    fly_run_destroy(run);
  }
}

TEST(a_fine_grid_takes_no_more_steps) {
  static const char *const orders[] = {"order=0.5", "order=1"};
  heat problem;
  for (size_t i = 0; i < COUNT(orders); i++) {
    heat_init(&problem, 399);
    fly_run *run = adapted(&problem, BY_HOST, TEXT("%s rtol=1e-8", orders[i]), SOLVE);
    assert_close(fly_run_state(run)[199], i ? exp(-heat_rate(399, 1)) : relaxed(heat_rate(399, 1)), 1e-7);
    assert_in_range(fly_run_statistic(run, FLY_STATISTIC_STEPS), 3, 60);
    fly_run_destroy(run);
  }
}

TEST(a_nonlinear_problem_gives_the_limit_of_the_trapezoidal_rule) {
  heat problem;
  heat_init(&problem, 31);
  fly_run *fixed = adapted(&problem, BY_HOST, "c=5 order=0.8 method=trapezoid h=0.0002", SOLVE);
  for (heat_way way = 0; way < WAYS; way++) {
    fly_run *run = adapted(&problem, way, "c=5 order=0.8 rtol=1e-8", SOLVE);
    assert_all_close(fly_run_state(run), fly_run_state(fixed), 31, 5e-7);
    fly_run_destroy(run);
  }
  fly_run_destroy(fixed);
}

TEST(a_diffusive_wave_has_an_order_above_one) {
  heat problem;
  fly_special *special = fly_special_create();
  double exact = NAN;
  const double at_rest[21] = {0};
  assert_ok(
      fly_special_mittag_leffler(special, 1.3, 1, 1, &(double){-heat_rate(21, 1) * pow(20, 1.3)}, &exact));
  for (heat_way way = 0; way < WAYS; way++) {
    heat_init(&problem, 21);
    const setup s = heat_setup(&problem, way, "method=adaptive order=1.3 t_end=20");
    assert_ok(fly_system_set_initial_derivatives(s.system, 1, at_rest));
    fly_run *run = ended(s, SOLVE);
    assert_close(fly_run_state(run)[10], exact, 1e-7);
    assert_in_range(fly_run_statistic(run, FLY_STATISTIC_STEPS), 5, 200);
    fly_run_destroy(run);
  }
  fly_special_destroy(special);
}

TEST(every_way_serves_a_spectrum) {
  heat problem;
  for (heat_way way = 0; way < WAYS; way++) {
    heat_init(&problem, 20);
    fly_run *run = adapted(&problem, way, "order=1 c=1 exponents=2 t_end=12 transient=10", FLY_MEMORY_FULL);
    double exponents[2];
    assert_ok(fly_run_exponents(run, exponents));
    assert_close(exponents[0], -heat_rate(20, 1), 1e-6);
    assert_close(exponents[1], -heat_rate(20, 2), 1e-6);
    fly_run_destroy(run);
  }
}

TEST(a_failing_solver_and_a_tight_budget_are_named) {
  heat problem;
  fly_run *run = fly_run_create();
  heat_init(&problem, 41);
  problem.fails_after = 0.5;
  problem.failure = 7;
  assert_ok(try_start(run, heat_setup(&problem, BY_HOST, "method=adaptive"), SOLVE));
  assert_fails(fly_run_finish(run), FLY_ERROR_CALLBACK, fly_run_message(run), "solver");
  assert_close(fly_run_state(run)[20], relaxed(heat_rate(41, 1) * sqrt(fly_run_time(run))), 1e-7);
  heat_init(&problem, 399);
  assert_ok(try_start(run, heat_setup(&problem, BY_DENSE, "method=adaptive max_ram=5M"), SOLVE));
  assert_fails(fly_run_finish(run), FLY_ERROR_LIMIT, fly_run_message(run), "max_ram");
  fly_run_destroy(run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_way_gives_the_exact_decay_in_few_steps),
      cmocka_unit_test(a_fine_grid_takes_no_more_steps),
      cmocka_unit_test(a_nonlinear_problem_gives_the_limit_of_the_trapezoidal_rule),
      cmocka_unit_test(a_diffusive_wave_has_an_order_above_one),
      cmocka_unit_test(every_way_serves_a_spectrum),
      cmocka_unit_test(a_failing_solver_and_a_tight_budget_are_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
