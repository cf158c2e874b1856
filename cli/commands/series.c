/* fraclyap series: telling a data file from a model, the report for people, and the figure. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/message.h"
#include "commands/commands.h"
#include "commands/driver.h"
#include "frame/files.h"

/* Only a model has an = outside its comments. A pipe cannot be read twice, and is taken for data. */
static bool holds_equations(const char *path) {
  struct stat about;
  FILE *file = stat(path, &about) == 0 && S_ISREG(about.st_mode) ? fopen(path, "rb") : NULL;
  if (!file) {
    return false;
  }
  bool in_comment = false;
  int c = 0;
  while ((c = getc(file)) != EOF && (in_comment || c != '=')) {
    in_comment = c == '#' || c == '%' || (in_comment && c != '\n');
  }
  (void)fclose(file);
  return c != EOF;
}

static bool has_model(const cli_arguments *arguments) {
  const char *path = arguments->operands[0], *dot = strrchr(path, '.'), *ending = dot ? dot : "";
  return strcasecmp(ending, ".fde") == 0 ||
         (strcasecmp(ending, ".csv") != 0 && strcasecmp(ending, ".tsv") != 0 && holds_equations(path));
}

static fly_status add_inputs(const cli_arguments *arguments, const fly_system *system, fly_task *task) {
  const char *path = arguments->operands[0];
  if (system) {
    return FLY_OK;
  }
  if (argument_given(arguments, "set")) {
    return report_error(FLY_ERROR_ARGUMENT, "--set needs a model, and %s is a data file", path);
  }
  FLY_TRY(refuse_overwriting(arguments, path, "the data", NULL));
  return add_input(task, "file", path, 0, NULL);
}

static void write_report(output *out, const task_outcome *outcome) {
  const fly_result *result = outcome->result;
  output_line(out, "%s: %.0f samples of %s, %g apart from t = %.10g", outcome->arguments->operands[0],
              number_at(result, "count"), text_at(result, "of"), number_at(result, "spacing"),
              number_at(result, "t_first"));
  output_blank_line(out);
  output_table(out, outcome->rows);
  output_blank_line(out);
  output_paragraph(out, "", text_at(result, "summary"));
}

/* An oversampled flow has all its power at the far left, so the panel ends a little past that. */
static void plot_power(figure *fig, const fly_result *result) {
  const double *rows = values_at(result, "power");
  const size_t count = length_at(result, "power");
  size_t bulk = 0;
  for (double sum = 0; bulk < count && sum < 0.99; bulk++) {
    sum += rows[2 * bulk + 1];
  }
  char title[80];
  (void)snprintf(title, sizeof title, "entropy = %.3f, C0 = %.3f", number_at(result, "entropy"),
                 number_at(result, "c0"));
  figure_panel *panel = figure_add_panel(fig, title, "frequency", "share of power");
  figure_set_log(panel, false, true);
  figure_series *line = figure_add_series(panel, FIGURE_LINE, NULL);
  for (size_t k = 0; k < count && k < 3 * bulk; k++) {
    figure_add_point(line, rows[2 * k], fmax(rows[2 * k + 1], 1e-16)); /* below that is rounding */
  }
}

/* The panel ends a little after the curve has come within half an e-fold of its ceiling. */
static size_t points_shown(const double *rows, size_t count, double ceiling) {
  size_t risen = 0;
  while (risen < count && rows[3 * risen + 1] < ceiling - 0.5) {
    risen++;
  }
  return (size_t)fmin((double)count, fmax(20, 1.5 * (double)risen));
}

static void plot_divergence(figure *fig, const fly_result *result) {
  const double *rows = values_at(result, "divergence");
  const double exponent = number_at(result, "exponent"), ceiling = number_at(result, "ceiling");
  const size_t count = points_shown(rows, length_at(result, "divergence"), ceiling);
  char title[80] = "no exponent";
  if (!isnan(exponent)) {
    (void)snprintf(title, sizeof title, "exponent = %.3g", exponent);
  }
  figure_panel *panel = figure_add_panel(fig, title, "time", "mean ln distance of neighbours");
  figure_series *curve = figure_add_series(panel, FIGURE_LINE, NULL);
  figure_series *fit = figure_add_series(panel, FIGURE_LINE, NULL);
  figure_series *unrelated = figure_add_series(panel, FIGURE_ORBIT, NULL);
  figure_set_colour(unrelated, FIGURE_UNKNOWN_COLOUR);
  for (size_t k = 0; k < count; k++) {
    figure_add_point(curve, rows[3 * k], rows[3 * k + 1]);
    figure_add_point(fit, rows[3 * k], rows[3 * k + 2]);
    figure_add_point(unrelated, rows[3 * k], ceiling);
  }
}

/* The last 120 of the 0-1 test's steps are about 25 turns of a flow. */
static void plot_samples(figure *fig, const fly_result *result) {
  const double spacing = number_at(result, "spacing"), *values = values_at(result, "samples");
  const size_t count = length_at(result, "samples");
  const size_t shown = (size_t)fmin((double)count, 120 * number_at(result, "k01_spacing") / spacing);
  figure_panel *panel = figure_add_panel(fig, "the end of the series", "t", text_at(result, "of"));
  figure_series *line = figure_add_series(panel, FIGURE_LINE, NULL);
  for (size_t k = count - shown; k < count; k++) {
    figure_add_point(line, number_at(result, "t_first") + (double)k * spacing, values[k]);
  }
}

static void plot_walk(figure *fig, const fly_result *result) {
  char title[80];
  (void)snprintf(title, sizeof title, "0-1 test: K = %.3f", number_at(result, "k01"));
  figure_series *line = figure_add_series(figure_add_panel(fig, title, "p", "q"), FIGURE_ORBIT, NULL);
  const double *rows = values_at(result, "walk");
  for (size_t k = 0; k < length_at(result, "walk"); k++) {
    figure_add_point(line, rows[2 * k], rows[2 * k + 1]);
  }
}

static void draw(figure *fig, const fly_result *result) {
  plot_samples(fig, result);
  if (length_at(result, "walk") > 0) {
    plot_walk(fig, result);
    figure_add_column(fig);
    plot_power(fig, result);
  }
  if (length_at(result, "divergence") > 0) {
    plot_divergence(fig, result);
  }
  figure_caption(fig, "%.0f samples of %s", number_at(result, "count"), text_at(result, "of"));
  if (!isnan(number_at(result, "embedding_delay"))) {
    figure_caption(fig, "embedding dimension %g, delay %g", number_at(result, "embedding_dimension"),
                   number_at(result, "embedding_delay"));
  }
}

const cli_command series_command = {
    .name = "series",
    .summary = "the 0-1 test, complexity and exponent of a time series",
    .operands = "FILE|MODEL",
    .description =
        "Measures a column of a data file, or a quantity of a model, which is solved with all its memory. "
        "k01 "
        "is near 0 for regular motion, and near 1 for chaos or noise. entropy and c0 rise from 0 as the "
        "power "
        "spectrum broadens. exponent is the largest Lyapunov exponent from the samples alone, and is empty "
        "unless neighbours part at a steady rate.",
    .examples = "fraclyap series lorenz.fde --of x --plot series.png\n"
                "fraclyap series measured.csv --of voltage --h 0.001\n",
    .options = (const cli_option *const[]){model_options, task_options, output_options, plot_options, NULL},
    .run = run_task,
    .view =
        &(const task_view){
            .has_model = has_model, .add_inputs = add_inputs, .write_report = write_report, .draw = draw},
};
