/* The reader of data files, and the tables and matrices that models make of them. */
#include "data/data.h"
#include "helpers.h"

static fly_status read_text(const char *text, fly_data **data, fly_message *message) {
  return fly_data_read((const unsigned char *)text, strlen(text), "d.csv", data, message);
}

static fly_data *data_of(const char *text) {
  fly_data *data = NULL;
  fly_message message;
  if (read_text(text, &data, &message) != FLY_OK) {
    fail_msg("%s\nin: %s", message.text, text);
  }
  return data;
}

TEST(files_read_alike_however_they_were_saved) {
  static const char *const texts[] = {"0,1.5\n2,-0.25\n",
                                      "0, 1.5\n2 , -.25",
                                      "0,\t1.5\n2,\t-0.25",
                                      "\uFEFF0,1.5\r\n2,-0.25\r\n\r\n\x1A",
                                      "0,1.5\r2,-0.25\r",
                                      "0;1,5\n2;-0,25\n",
                                      "sep=;\nt;u\n0;1.5\n2;-0.25\n",
                                      "0\t1,5\n2\t\u22120,25\n",
                                      "0 1,5\n2 -0,25\n",
                                      "   0.0000000e+00   1.5000000e+00\n   2.0D0 \t -2.5E-1  \n",
                                      "\"0\",\"1,5\"\n\"2\",\"-0,25\"\n",
                                      "Table 1\n\nt,u\n0,+1.5\n,\n2,-0.25\n",
                                      "Rain, daily;;\n;;\nt;u;\n0;1,5;\n2;-0,25;\n;;\n",
                                      "Exported 2024-01-31 12:00\ntime (s),\"u, in mm\"\n0,1.5\n2,-0.25\n",
                                      "Station,12\nt,u\n-,mm\n0,1.5\n2,-0.25\n",
                                      "# 1 2\n0 1.5\n% 3 4\n2 -0.25\n# end\n",
                                      "Temp\xE9rature\n0,1.5\n2,-0.25\n",
                                      ",0,1\n0,0,1.5\n1,2,-0.25\n",
                                      ",A,B\nA,0,1.5\nB,2,-0.25\n",
                                      "\"\",\"V1\",\"V2\"\n\"1\",0,1.5\n\"2\",2,-0.25\n",
                                      "\"V1\" \"V2\"\n\"1\" 0 1.5\n\"2\" 2 -0.25\n"};
  for (size_t i = 0; i < COUNT(texts); i++) {
    fly_data *data = data_of(texts[i]);
    const double *v = data->values;
    if (data->rows != 2 || data->columns != 2 || v[0] != 0 || v[1] != 1.5 || v[2] != 2 || v[3] != -0.25) {
      fail_msg("misread as %zu by %zu: %s", data->rows, data->columns, texts[i]);
    }
    fly_data_release(data);
  }
  static const unsigned char wide[] = {0xFF, 0xFE, '1', 0, '\t', 0, '2', 0, '\r', 0, '\n', 0};
  fly_data *data = NULL;
  fly_message message;
  assert_ok(fly_data_read(wide, sizeof wide, "d", &data, &message));
  assert_memory_equal(data->values, ((const double[]){1, 2}), 2 * sizeof(double));
  fly_data_release(data);
}

TEST(a_fault_names_its_line_and_its_cause) {
  static const char *const cases[][2] = {
      {"", "d.csv: the file has no row of numbers"},
      {"t,u\n", "no row of numbers"},
      {"1,2\n\n3\n", "d.csv:3: this row has 1 cell, but the first, on line 1"},
      {"1,2\n3,4,5\n", "d.csv:2: this row has 3 cells"},
      {"1\n2,5\n", "decimal commas"},
      {"1,2\n3,4\nSource: ours\n", "d.csv:3:"},
      {"1,2\r\n3,\r\n", "d.csv:2: column 2 is empty"},
      {",5,7\n1,2,3\n", "d.csv:1: column 1 is empty"},
      {"0,NA\n1,2\n", "d.csv:1: column 2 has 'NA'"},
      {"NaN\n1\n", "d.csv:1: column 1 has 'NaN'"},
      {"1,2\n#N/A,2\n", "d.csv:2: column 1 has '#N/A'"},
      {"1;2\n3;4 mm\n", "'4 mm'"},
      {"1;1.234,5\n", "thousands"},
      {"1,1e999\n", "'1e999'"},
      {"1,0x10\n", "'0x10'"},
      {"1;2.5\n2;1,234\n", "d.csv:2: a number has a comma here"},
      {"1\t1,234\n", "d.csv:1: a comma before three digits"},
      {"1,\"1,234\"\n", "d.csv:1: a comma before three digits"},
      {"0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "d.csv:1: this row could be"}};
  for (size_t i = 0; i < COUNT(cases); i++) {
    fly_data *data = NULL;
    fly_message message = {""};
    fly_status status = read_text(cases[i][0], &data, &message);
    for (size_t column = 0; status == FLY_OK && column < data->columns; column++) {
      status = fly_data_check_column(data, column, &message);
    }
    if (status != FLY_ERROR_ARGUMENT || !strstr(message.text, cases[i][1])) {
      fail_msg("%s\ngave: %s", cases[i][0], message.text);
    }
    fly_data_release(data);
  }
}

TEST(a_column_of_dates_spoils_no_other_and_the_header_names_them) {
  fly_data *data = data_of("Cases\n\ndate;\"new; cases\"\n2024-01-01 12:00;3\n\n2024-01-02 12:00;4,5\n");
  fly_message message;
  assert_string_equal(data->headings[0], "date");
  assert_string_equal(data->headings[1], "new; cases");
  assert_int_equal(data->lines[1], 6);
  assert_ok(fly_data_check_column(data, 1, &message));
  assert_close(data->values[3], 4.5, 0);
  assert_int_equal(fly_data_check_column(data, 0, &message), FLY_ERROR_ARGUMENT);
  assert_contains(message.text, "d.csv:4: column 1 has '2024-01-01 12:00'");
  fly_data_release(data);
}

TEST(commas_that_may_be_decimal_ones_are_marked) {
  static const char *const texts[] = {"1,5\n2,25\n", "x\n1,5\n2,25\n", "t,x\n1,5\n2,25\n", "1,5\n2,2.5\n"};
  for (size_t i = 0; i < COUNT(texts); i++) {
    fly_data *data = data_of(texts[i]);
    assert_int_equal(data->may_be_one_column, i < 2);
    fly_data_release(data);
  }
}

/* u rises from 1 to 5 over [0.1, 0.2], and falls to 2 at 0.3. */
static fly_system *with_table(const char *text) {
  fly_system *system = fly_system_create();
  assert_ok(fly_system_add_data(system, "drive", 3, 2, (const double[]){0.1, 0.2, 0.3, 1, 5, 2}));
  assert_ok(fly_system_load_text(system, text));
  return system;
}

static double f_at(fly_system *system, double t, double x) {
  double f = 0;
  assert_ok(fly_system_evaluate(system, t, &x, &f));
  return f;
}

TEST(a_table_is_linear_between_its_rows_and_ends_with_them) {
  fly_system *system = with_table("u = table(\"drive\"); x' = u(t); a = u(0.15); b = u(c); c = 0.25");
  assert_close(f_at(system, 0.1, 0), 1, 0);
  assert_close(f_at(system, 0.125, 0), 2, 1e-14);
  assert_close(f_at(system, 0.2, 0), 5, 0);
  assert_close(f_at(system, 0.1 + 0.2, 0), 2, 0);
  assert_close(f_at(system, 0.3 - 0.2, 0), 1, 0);
  assert_true(isnan(f_at(system, 0.3 + 1e-9, 0)) && isnan(f_at(system, 0.1 - 1e-9, 0)));
  assert_close(fly_system_get(system, "a"), 3, 1e-14);
  assert_close(fly_system_get(system, "b"), 3.5, 1e-14);
  fly_field *field = make_field(system, 0);
  assert_int_equal(field->regime(field, 0.11), field->regime(field, 0.19));
  assert_int_not_equal(field->regime(field, 0.19), field->regime(field, 0.21));
  fly_field_destroy(field);
  fly_system_destroy(system);
}

TEST(a_table_of_the_state_has_a_slope) {
  fly_system *system = with_table("u = table('drive'); x' = u(x/2)");
  double slope = 0;
  assert_ok(fly_system_jacobian(system, 0, (const double[]){0.5}, &slope));
  assert_close(slope, -15, 1e-13);
  fly_system_destroy(system);
}

static bool blames(const char *equation, double t) {
  char text[200];
  fly_format(text, sizeof text, "u = table(\"drive\"); %s", equation);
  fly_system *system = with_table(text);
  fly_message message;
  const bool does = fly_system_blame_data(system, t, &message);
  assert_true(!does || strstr(message.text, "the table drive"));
  fly_system_destroy(system);
  return does;
}

TEST(only_a_table_that_is_read_outside_its_rows_is_blamed) {
  assert_true(blames("x' = x*u(t)", 0.4));
  assert_false(blames("x' = x*u(t)", 0.2));
  assert_false(blames("x' = x*u(t - 1)", 1.2));
  assert_false(blames("x' = x; r = u(t)", 0.4));
  assert_false(blames("x' = if(t < 0.3, u(t), x)", 0.4));
  assert_true(blames("x' = if(t < 0.5, u(t), x)", 0.4));
  assert_true(blames("x' = x(t - 1); x(t < 0) = u(t)", 0.3));
  assert_false(blames("x' = x(t - 1); x(t < 0) = u(t)", 9));
}

static uint64_t hash_with(const char *name, const char *function, double last) {
  char text[200];
  fly_format(text, sizeof text, "u = %s(\"%s\"); x' = %s", function, name,
             *function == 't' ? "u(t)" : "u[2, 2]");
  fly_system *system = fly_system_create();
  assert_ok(fly_system_add_data(system, name, 2, 2, (const double[]){0, 1, 2, last}));
  assert_ok(fly_system_load_text(system, text));
  const uint64_t hash = fly_system_equation_hash(system, 0);
  fly_system_destroy(system);
  return hash;
}

TEST(data_count_by_their_content_and_not_their_name) {
  for (size_t i = 0; i < 2; i++) {
    const char *function = i ? "table" : "data";
    assert_int_equal(hash_with("a", function, 3), hash_with("b", function, 3));
    assert_int_not_equal(hash_with("a", function, 3), hash_with("a", function, 4));
  }
}

TEST(an_array_comes_before_a_file_and_a_clone_has_it_too) {
  static const char path[] = SOURCE_DIR "/tests/model/files/driven.fde";
  fly_system *system = fly_system_create();
  double f[2];
  assert_ok(fly_system_load_file(system, path));
  assert_ok(fly_system_evaluate(system, 0.5, (const double[]){1, 10}, f));
  assert_memory_equal(f, ((const double[]){-14, 3}), sizeof f);
  assert_contains(fly_system_data_file(system, 1), "/files/drive.csv");
  assert_null(fly_system_data_file(system, 2));

  assert_ok(fly_system_add_data(system, "weights.csv", 2, 2, (const double[]){9, 9, 9, 9}));
  assert_ok(fly_system_add_data(system, "weights.csv", 2, 2, (const double[]){1, 2, 3, 4}));
  fly_system *clone = fly_system_clone(system);
  fly_system_destroy(system);
  assert_ok(fly_system_load_file(clone, path));
  assert_ok(fly_system_evaluate(clone, 0.5, (const double[]){1, 10}, f));
  assert_memory_equal(f, ((const double[]){32, 43}), sizeof f);
  assert_null(fly_system_data_file(clone, 1));
  fly_system_destroy(clone);
}

static int unused_field(double t, const double *x, double *f, const double *parameters, void *user) {
  (void)t, (void)parameters, (void)user;
  *f = *x;
  return 0;
}

TEST(an_array_outlasts_a_definition_with_delays) {
  fly_system *system = with_table("x' = 0");
  assert_ok(fly_system_define_delayed(system, 1, 1, &(double){1}, unused_field, NULL));
  assert_ok(fly_system_load_text(system, "u = table(\"drive\"); x' = u(t)"));
  assert_close(f_at(system, 0.2, 0), 5, 0);
  fly_system_destroy(system);
}

TEST(a_bad_array_is_refused) {
  fly_system *system = fly_system_create();
  const double values[] = {1, 1, 2, NAN};
  assert_int_equal(fly_system_add_data(NULL, "a", 1, 1, values), FLY_ERROR_ARGUMENT);
  assert_int_equal(fly_system_add_data(system, NULL, 1, 1, values), FLY_ERROR_ARGUMENT);
  assert_int_equal(fly_system_add_data(system, "a", 1, 1, NULL), FLY_ERROR_ARGUMENT);
  assert_int_equal(fly_system_add_data(system, "a", 0, 1, values), FLY_ERROR_ARGUMENT);
  assert_int_equal(fly_system_add_data(system, "a", SIZE_MAX, 2, values), FLY_ERROR_LIMIT);
  assert_int_equal(fly_system_add_data(system, "a", 2, 2, values), FLY_ERROR_ARGUMENT);
  assert_contains(fly_system_message(system), "row 2 and column 2");
  assert_ok(fly_system_add_data(system, "a", 2, 2, (const double[]){1, 1, 2, 3}));
  assert_ok(fly_system_add_data(system, "b", 3, 1, values));
  static const char *const cases[][2] = {
      {"u = table(\"a\")", "a: row 2: column 1 must rise"},
      {"u = table(\"b\")", "two columns"},
      {"A = data(\"a\"); x' = A[1]", "needs two indices"},
      {"A = data(\"a\"); x' = A[0, 1]", "A[0,1] names nothing: a is 2 by 2"},
      {"v = data(\"b\"); x' = v[4]", "v[4] names nothing"},
      {"v = data(\"b\"); x' = v[1](t - 1)", "no delay"},
      {"v = data(\"b\"); v[4] = 1", "defined twice"},
      {"v = data(\"b\")*2", "of its own"}};
  for (size_t i = 0; i < COUNT(cases); i++) {
    assert_int_equal(fly_system_load_text(system, cases[i][0]), FLY_ERROR_MODEL);
    assert_contains(fly_system_message(system), cases[i][1]);
  }
  fly_system_destroy(system);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(files_read_alike_however_they_were_saved),
      cmocka_unit_test(a_fault_names_its_line_and_its_cause),
      cmocka_unit_test(a_column_of_dates_spoils_no_other_and_the_header_names_them),
      cmocka_unit_test(commas_that_may_be_decimal_ones_are_marked),
      cmocka_unit_test(a_table_is_linear_between_its_rows_and_ends_with_them),
      cmocka_unit_test(a_table_of_the_state_has_a_slope),
      cmocka_unit_test(only_a_table_that_is_read_outside_its_rows_is_blamed),
      cmocka_unit_test(data_count_by_their_content_and_not_their_name),
      cmocka_unit_test(an_array_comes_before_a_file_and_a_clone_has_it_too),
      cmocka_unit_test(an_array_outlasts_a_definition_with_delays),
      cmocka_unit_test(a_bad_array_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
