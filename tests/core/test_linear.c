/* The implicit methods at scale: kept factors, sparse Jacobians and a host's solver. */
#include "support/heat.h"

TEST(every_way_gives_the_exact_decay_from_one_factorization) {
  heat problem;
  for (heat_way way = 0; way < WAYS; way++) {
    heat_init(&problem, 61);
    fly_run *run = ended(heat_setup(&problem, way, "h=0.002"), SOLVE);
    assert_close(fly_run_state(run)[30], relaxed(heat_rate(61, 1)), 1e-5);
    assert_int_equal(fly_run_statistic(run, FLY_STATISTIC_STEPS), 500);
    assert_int_equal(fly_run_statistic(run, FLY_STATISTIC_EVALUATIONS), problem.evaluations);
    if (way == BY_DENSE || way == BY_SPARSE) {
      assert_int_equal(fly_run_statistic(run, FLY_STATISTIC_FACTORIZATIONS), 1);
      assert_int_equal(fly_run_statistic(run, FLY_STATISTIC_JACOBIANS), problem.jacobians);
      assert_in_range(problem.jacobians, 1, 3);
      assert_in_range(problem.evaluations, 1500, 1600);
    }
    assert_in_range(fly_run_statistic(run, FLY_STATISTIC_FACTORIZATIONS), way != BY_HOST,
                    way == BY_HOST ? 0 : 50);
    assert_int_equal(problem.solves > 0, way == BY_HOST);
    fly_run_destroy(run);
  }
}

/* The host's solver is exact at every pass, so it gives Newton's own method. */
TEST(kept_factors_solve_a_nonlinear_problem_as_fresh_ones_do) {
  heat problem;
  heat_init(&problem, 60);
  fly_run *fresh = ended(heat_setup(&problem, BY_HOST, "c=30 method=rectangle t_end=4"), SOLVE);
  for (heat_way way = 0; way < BY_HOST; way++) {
    fly_run *run = ended(heat_setup(&problem, way, "c=30 method=rectangle t_end=4"), SOLVE);
    assert_all_close(fly_run_state(run), fly_run_state(fresh), 60, 1e-11);
    assert_in_range(fly_run_statistic(run, FLY_STATISTIC_FACTORIZATIONS), 2, 100);
    fly_run_destroy(run);
  }
  fly_run_destroy(fresh);
}

/* At order 1 the exponents are the rates of the slowest modes, and each step multiplies by a known factor. */
TEST(every_way_serves_a_spectrum) {
  heat problem;
  for (heat_way way = 0; way < WAYS; way++) {
    heat_init(&problem, 30);
    fly_run *run =
        ended(heat_setup(&problem, way, "order=1 c=1 exponents=2 method=rectangle t_end=12 transient=10"),
              FLY_MEMORY_FULL);
    double exponents[2];
    assert_ok(fly_run_exponents(run, exponents));
    for (size_t i = 0; i < 2; i++) {
      assert_close(exponents[i], -log1p(0.01 * heat_rate(30, i + 1)) / 0.01, 1e-6);
    }
    fly_run_destroy(run);
  }
}

TEST(rounding_in_a_stiff_f_does_not_pass_for_a_failure) {
  heat problem;
  heat_init(&problem, MOST_POINTS - 1);
  fly_run *run =
      ended(heat_setup(&problem, BY_SPARSE, "t_end=0.1 corrector_atol=0 corrector_rtol=1e-15"), SOLVE);
  assert_close(fly_run_state(run)[199], relaxed(heat_rate(399, 1) * sqrt(0.1)), 2e-3);
  fly_run_destroy(run);
}

/* Factors from before the switch would give y steps a million million times too short. */
TEST(factors_of_a_stiffness_that_has_gone_are_not_believed) {
  const outcome found = computed("x' = -x; y' = if(t < 0.505, -1e14*y, 1); x(0) = 1; y(0) = 0",
                                 "h=0.01 t_end=1 method=rectangle", SOLVE);
  assert_close(found.state[1], 0.5, 1e-10);
}

/* A mean field is an intermediate unknown of the sparse matrix. The second has no slope while t < 9. */
TEST(model_text_with_shared_terms_is_solved_exactly) {
  enum { N = 40 };
  char text[8192] = "", sum[1024] = "0";
  for (int i = 0; i < N; i++) {
    (void)snprintf(sum + strlen(sum), sizeof sum - strlen(sum), " + x%d", i);
    (void)snprintf(text + strlen(text), sizeof text - strlen(text),
                   "x%d' = 1e4*(m - x%d) - m + if(t > 9, r, 0); x%d(0) = %d\n", i, i, i, i);
  }
  (void)snprintf(text + strlen(text), sizeof text - strlen(text), "m = (%s)/%d\nr = sqrt(-(%s) - 1)\n", sum,
                 N, sum);
  fly_run *run = ended(set_up(text, "h=0.01 t_end=1 method=rectangle"), SOLVE);
  for (int i = 0; i < N; i++) {
    assert_close(fly_run_state(run)[i], 19.5 * pow(1.01, -100), 1e-9);
  }
  assert_int_equal(fly_run_statistic(run, FLY_STATISTIC_FACTORIZATIONS), 1);
  fly_run_destroy(run);
}

TEST(a_clone_keeps_the_factors_and_the_bits) {
  heat problem;
  heat_init(&problem, 40);
  for (heat_way way = BY_DENSE; way < WAYS; way++) {
    fly_run *run = started(heat_setup(&problem, way, "c=30"), SOLVE);
    assert_ok(fly_run_advance(run, 37));
    fly_run *clone = fly_run_clone(run);
    assert_ok(fly_run_finish(run));
    assert_ok(fly_run_finish(clone));
    assert_memory_equal(fly_run_state(run), fly_run_state(clone), 40 * sizeof(double));
    for (fly_statistic which = FLY_STATISTIC_STEPS; which <= FLY_STATISTIC_FACTORIZATIONS; which++) {
      assert_int_equal(fly_run_statistic(run, which), fly_run_statistic(clone, which));
    }
    fly_run_destroy(run);
    fly_run_destroy(clone);
  }
}

TEST(a_failing_solver_leaves_the_last_good_step) {
  heat problem;
  for (int code = 0; code < 8; code += 7) {
    heat_init(&problem, 21);
    problem.fails_after = 0.505;
    problem.failure = code;
    fly_run *run = started(heat_setup(&problem, BY_HOST, ""), SOLVE);
    assert_fails(fly_run_finish(run), code ? FLY_ERROR_CALLBACK : FLY_ERROR_NOT_CONVERGED,
                 fly_run_message(run),
                 code ? "the linear solver returned 7 at t = 0.51" : "gave x1 a value that is not finite");
    assert_close(fly_run_state(run)[10], relaxed(heat_rate(21, 1) * sqrt(0.5)), 1e-3);
    fly_run_destroy(run);
  }
}

TEST(a_singular_or_infinite_sparse_matrix_is_named) {
  static const char *const cases[][2] = {{"if(t > 0.6, 4, -1)*x0", "singular at t = 0.75"},
                                         {"if(t > 0.6, sqrt(x0 - x1), -x0)", "for x0 by x"}};
  for (size_t c = 0; c < COUNT(cases); c++) {
    char text[2048];
    (void)snprintf(text, sizeof text, "x0' = %s; x0(0) = 1\n", cases[c][0]);
    for (int i = 1; i < 30; i++) {
      (void)snprintf(text + strlen(text), sizeof text - strlen(text), "x%d' = -x%d; x%d(0) = 1\n", i, i, i);
    }
    fly_run *run = started(set_up(text, "h=0.25 t_end=1 method=rectangle corrector_limit=10"), SOLVE);
    assert_fails(fly_run_finish(run), c ? FLY_ERROR_DIVERGED : FLY_ERROR_NOT_CONVERGED, fly_run_message(run),
                 cases[c][1]);
    assert_close(fly_run_state(run)[0], 0.64, 1e-12);
    fly_run_destroy(run);
  }
}

TEST(a_malformed_pattern_is_refused_and_the_old_one_stays) {
  static const struct {
    size_t starts[4], rows[5];
    const char *cause;
  } cases[] = {{{1, 2, 3, 4}, {1, 2, 3}, "count from 0"},
               {{0, 2, 1, 3}, {0, 1, 2}, "column_starts[2] is 1 after 2"},
               {{0, 4, 4, 4}, {0, 1, 2}, "0 to 3 entries"},
               {{0, 1, 2, 3}, {0, 3, 2}, "rows[1], in column 1, is 3"},
               {{0, 1, 3, 4}, {0, 1, 1, 2}, "column 1 has row 1 twice"}};
  heat problem;
  heat_init(&problem, 3);
  const setup s = heat_setup(&problem, BY_SPARSE, "c=1");
  for (size_t c = 0; c < COUNT(cases); c++) {
    assert_fails(fly_system_set_sparse_jacobian(s.system, cases[c].starts, cases[c].rows, heat_entries),
                 FLY_ERROR_ARGUMENT, fly_system_message(s.system), cases[c].cause);
  }
  assert_fails(fly_system_set_sparse_jacobian(s.system, problem.starts, NULL, NULL), FLY_ERROR_ARGUMENT,
               fly_system_message(s.system), "rows");
  assert_fails(fly_system_set_sparse_jacobian(s.system, NULL, NULL, heat_entries), FLY_ERROR_ARGUMENT,
               fly_system_message(s.system), "column_starts");
  assert_ok(fly_system_check_jacobian(s.system, 0, NULL));
  problem.rows[0] = 0; /* the callback now swaps two entries of the pattern that the system holds */
  problem.rows[1] = 1;
  assert_fails(fly_system_check_jacobian(s.system, 0, NULL), FLY_ERROR_ARGUMENT, fly_system_message(s.system),
               "the sparse Jacobian gives");
  assert_ok(fly_system_set_sparse_jacobian(s.system, NULL, NULL, NULL));
  assert_int_equal(fly_system_check_jacobian(s.system, 0, NULL), FLY_ERROR_STATE);
  assert_ok(fly_system_load_text(s.system, LORENZ));
  assert_fails(fly_system_set_linear_solver(s.system, heat_solver), FLY_ERROR_STATE,
               fly_system_message(s.system), "callbacks");
  tear_down(s);
}

TEST(a_pattern_that_lacks_one_entry_is_refused_by_name) {
  heat problem;
  for (size_t column = 3; column < 50; column += 9) {
    heat_init(&problem, 50);
    size_t *lost = problem.rows + problem.starts[column];
    memmove(lost, lost + 1, (problem.starts[50] - problem.starts[column] - 1) * sizeof *lost);
    for (size_t j = column + 1; j <= 50; j++) {
      problem.starts[j]--;
    }
    fly_run *run = fly_run_create();
    assert_fails(try_start(run, heat_setup(&problem, BY_SPARSE, ""), SOLVE), FLY_ERROR_ARGUMENT,
                 fly_run_message(run), TEXT("lacks row %zu of column %zu ", column + 1, column));
    fly_run_destroy(run);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_way_gives_the_exact_decay_from_one_factorization),
      cmocka_unit_test(kept_factors_solve_a_nonlinear_problem_as_fresh_ones_do),
      cmocka_unit_test(every_way_serves_a_spectrum),
      cmocka_unit_test(rounding_in_a_stiff_f_does_not_pass_for_a_failure),
      cmocka_unit_test(factors_of_a_stiffness_that_has_gone_are_not_believed),
      cmocka_unit_test(model_text_with_shared_terms_is_solved_exactly),
      cmocka_unit_test(a_clone_keeps_the_factors_and_the_bits),
      cmocka_unit_test(a_failing_solver_leaves_the_last_good_step),
      cmocka_unit_test(a_singular_or_infinite_sparse_matrix_is_named),
      cmocka_unit_test(a_malformed_pattern_is_refused_and_the_old_one_stays),
      cmocka_unit_test(a_pattern_that_lacks_one_entry_is_refused_by_name),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
