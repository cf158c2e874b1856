/* cmocka, with the headers that it needs first, and the assertions that it lacks. */
#ifndef TESTS_SUPPORT_TESTING_H
#define TESTS_SUPPORT_TESTING_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>
#include <fraclyap.h>

/* cmocka 2 warns at each use of the only name that cmocka 1 has. */
#ifdef assert_int_in_range
#undef assert_in_range
#define assert_in_range assert_int_in_range
#endif

/* cmocka counts a skipped test as passed. Here the program then exits with 77, which meson shows as a skip.
 */
static bool has_skipped __attribute__((unused));

#undef skip
#define skip() (has_skipped = true, _skip(__FILE__, __LINE__))

#undef cmocka_run_group_tests
#define cmocka_run_group_tests(tests, set_up, tear_down)                                                     \
  (_cmocka_run_group_tests(#tests, tests, COUNT(tests), set_up, tear_down) != 0 ? 1 : has_skipped ? 77 : 0)

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define TEST(name) static void name(void **state_ __attribute__((unused)))

/* Fails on NaN too. */
#define assert_close(actual, expected, tolerance)                                                            \
  check_close(actual, expected, tolerance, #actual, __FILE__, __LINE__)

#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)

#define assert_ok(call) assert_string_equal(fly_status_name(call), "ok")

static inline void check_close(double actual, double expected, double tolerance, const char *expression,
                               const char *file, int line) {
  if (!(fabs(actual - expected) <= tolerance)) {
    print_error("%s is %.17g, not %.17g within %g\n", expression, actual, expected, tolerance);
    _fail(file, line);
  }
}

static inline void check_contains(const char *text, const char *part, const char *file, int line) {
  if (!text || !strstr(text, part)) {
    print_error("\"%s\" lacks \"%s\"\n", text ? text : "(null)", part);
    _fail(file, line);
  }
}

#endif
