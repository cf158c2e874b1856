/* fraclyap derivative: reading the orders, and the figure. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/message.h"
#include "commands/commands.h"
#include "commands/driver.h"

enum { MOST_ORDERS = 32 };

static fly_status add_inputs(const cli_arguments *arguments, const fly_system *system, fly_task *task) {
  (void)system;
  const char *list = argument_text(arguments, "order");
  if (!list || argument_nth(arguments, "order", 1)) {
    return report_error(FLY_ERROR_ARGUMENT, "derivative needs one --order, such as 0.5 or 0.1,0.4,0.7,1");
  }
  FLY_TRY(add_input(task, "expression", arguments->operands[0], 0, NULL));
  double orders[MOST_ORDERS];
  const char *next = list;
  for (size_t i = 0; i < MOST_ORDERS; i++) {
    const char *end = next + strcspn(next, ",");
    char *text = strndup(next, (size_t)(end - next));
    if (!text) {
      return report_no_memory();
    }
    orders[i] = fly_constant_value(text);
    free(text);
    if (!(orders[i] > 0)) {
      return report_error(FLY_ERROR_ARGUMENT,
                          "--order needs numbers above 0, such as 0.5 or 0.4,0.7, not '%s'", list);
    }
    if (*end == '\0') {
      return add_input(task, "orders", NULL, i + 1, orders);
    }
    next = end + 1;
  }
  return report_error(FLY_ERROR_LIMIT, "--order takes at most %d orders", MOST_ORDERS);
}

/* The figure has every point, whatever --every is. */
static void draw(figure *fig, const fly_result *result) {
  const fly_result *settings = fly_result_find(result, "settings"),
                   *curves = fly_result_find(result, "values");
  const double h = number_at(settings, "h"), t_start = number_at(settings, "t_start");
  const double t_end = number_at(settings, "t_end");
  const size_t points = fly_result_extent(curves, 1);
  figure_panel *panel = figure_add_panel(fig, text_at(settings, "expression"), "t", "Caputo derivative");
  figure_add_zero_line(panel);
  for (size_t i = 0; i < fly_result_extent(curves, 0); i++) {
    char label[sizeof(fly_number_text) + 4];
    (void)snprintf(label, sizeof label, "q = %s", fly_number(values_at(settings, "orders")[i]).text);
    figure_series *curve = figure_add_series(panel, FIGURE_LINE, label);
    const double *values = fly_result_values(curves) + i * points;
    for (size_t k = 0; k < points && !isnan(values[k]); k++) {
      figure_add_point(curve, fmin(t_start + (double)k * h, t_end), values[k]);
    }
  }
}

static const cli_option own_options[] = {
    {"order", "Q[,Q...]", OPTION_PLAIN, "the order, above 0 and at most 4; a list gives a column for each"},
    {.name = ""}};

const cli_command derivative_command = {
    .name = "derivative",
    .summary = "the Caputo derivative of an expression in t",
    .operands = "EXPRESSION",
    .description =
        "Samples EXPRESSION from t-start to t-end on a fixed step h, and writes its Caputo derivative of "
        "order Q. The expression is written as in a model. For a smooth one the error falls like "
        "h^(3 - Q) up to Q = 1, and like h^(2 + ceil(Q) - Q) in general.",
    .examples = "fraclyap derivative 't^2' --order 0.5 --h 0.01 --t-end 1 --every 10\n"
                "fraclyap derivative 'sin(t)' --order 0.4,1 --h 0.01 --t-end 20 --plot sin.png\n",
    .options = (const cli_option *const[]){own_options, task_options, output_options, plot_options, NULL},
    .run = run_task,
    .view = &(const task_view){.add_inputs = add_inputs, .draw = draw},
};
