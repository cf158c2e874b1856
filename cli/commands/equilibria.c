/* fraclyap equilibria: the report for people. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "commands/commands.h"
#include "commands/driver.h"
#include "sweep/axes.h"

static fly_status add_inputs(const cli_arguments *arguments, const fly_system *system, fly_task *task) {
  return argument_given(arguments, "vary") ? axes_add(arguments, system, task) : FLY_OK;
}

enum { SHOWN = 5, MOST_ENDS = 10, ROOM = 40 };

typedef struct {
  char text[(SHOWN + 1) * ROOM];
} number_list;

/* With `parts` 2 the numbers are complex. */
static number_list list_of(const fly_result *record, const char *name, size_t parts) {
  const size_t n = length_at(record, name);
  const double *values = values_at(record, name);
  number_list list = {""};
  for (size_t j = 0; j < n && j < SHOWN; j++, values += parts) {
    const bool is_complex = parts == 2 && values[1] != 0;
    snprintf(list.text + strlen(list.text), ROOM, is_complex ? "%s%.6g%+.6gi" : "%s%.6g", j ? ", " : "",
             values[0], values[parts - 1]);
  }
  snprintf(list.text + strlen(list.text), ROOM, "%s", n > SHOWN ? ", ..." : "");
  return list;
}

static void write_equilibrium(output *out, const fly_result *equilibrium, bool with_eigenvalues) {
  const double critical = number_at(equilibrium, "critical_order");
  char order[2 * ROOM] = "", point[sizeof(number_list) + 2];
  if (critical == 0) {
    snprintf(order, sizeof order, ", at every common order");
  } else if (critical == 2) {
    snprintf(order, sizeof order, "; no critical common order below 2");
  } else if (!isnan(critical)) {
    snprintf(order, sizeof order, "; critical common order %.4f", critical);
  }
  snprintf(point, sizeof point, "(%s)", list_of(equilibrium, "state", 1).text);
  output_line(out, "  %-29s  %s%s%s", point, text_at(equilibrium, "stability"), order,
              number_at(equilibrium, "isolated") == 1 ? "" : "; not isolated");
  if (with_eigenvalues && !isnan(*values_at(equilibrium, "eigenvalues"))) {
    output_line(out, "      eigenvalues %s", list_of(equilibrium, "eigenvalues", 2).text);
  }
}

void write_equilibria(output *out, const fly_result *result, bool briefly) {
  const fly_result *list = fly_result_find(result, "equilibria");
  const size_t count = fly_result_count(list), shown = briefly && count > SHOWN ? SHOWN : count;
  output_paragraph(out, "", text_at(result, "equilibria_summary"));
  for (size_t i = 0; i < shown; i++) {
    write_equilibrium(out, fly_result_item(list, i), !briefly);
  }
  if (shown < count) {
    output_line(out, "  and %zu more, which --format json lists", count - shown);
  }
}

/* NULL if nothing is varied. */
static const char *varied_name(const fly_result *result) {
  return text_at(fly_result_item(fly_result_find(fly_result_find(result, "settings"), "vary"), 0), "name");
}

/* Those from `first` on that are the same change at the same value, as in a periodic field. */
static size_t count_alike(const fly_result *changes, size_t first) {
  const fly_result *one = fly_result_item(changes, first);
  const double value = number_at(one, "value");
  size_t end = first + 1;
  for (; end < fly_result_count(changes); end++) {
    const fly_result *other = fly_result_item(changes, end);
    if (fabs(number_at(other, "value") - value) > 1e-7 * fabs(value) ||
        strcmp(text_at(one, "from"), text_at(other, "from")) != 0 ||
        strcmp(text_at(one, "to"), text_at(other, "to")) != 0) {
      break;
    }
  }
  return end - first;
}

static void write_report(output *out, const task_outcome *outcome) {
  const char *name = varied_name(outcome->result);
  const fly_result *changes = fly_result_find(outcome->result, "changes");
  const fly_result *ends = fly_result_find(outcome->result, "ends");
  if (!name) {
    write_equilibria(out, outcome->result, false);
    return;
  }
  output_table(out, outcome->rows);
  output_blank_line(out);
  for (size_t i = 0; i < fly_result_count(changes);) {
    const fly_result *change = fly_result_item(changes, i);
    const size_t alike = count_alike(changes, i);
    if (alike > SHOWN) {
      output_line(out, "At %s = %.9g, %zu equilibria turn from %s to %s; --format json lists them.", name,
                  number_at(change, "value"), alike, text_at(change, "from"), text_at(change, "to"));
    } else {
      output_line(out, "At %s = %.9g, (%s) turns from %s to %s.", name, number_at(change, "value"),
                  list_of(change, "state", 1).text, text_at(change, "from"), text_at(change, "to"));
    }
    i += alike > SHOWN ? alike : 1;
  }
  if (fly_result_count(changes) == 0) {
    output_line(out, "No equilibrium changes its stability.");
  }
  for (size_t i = 0; i < fly_result_count(ends) && i < MOST_ENDS; i++) {
    const fly_result *end = fly_result_item(ends, i);
    output_line(out, "At %s = %.9g, a branch ends in (%s).", name, number_at(end, "value"),
                list_of(end, "state", 1).text);
  }
  if (fly_result_count(ends) > MOST_ENDS) {
    output_line(out, "%zu more branches end; --format json lists them.", fly_result_count(ends) - MOST_ENDS);
  }
}

static const cli_option own_options[] = {
    {"vary", "NAME=VALUES", OPTION_PLAIN,
     "follow them along a parameter, an order or a lag, over FIRST:LAST:COUNT or a list A,B,C"},
    {.name = ""}};

const cli_command equilibria_command = {
    .name = "equilibria",
    .summary = "find the equilibria, and where their stability changes",
    .operands = "MODEL",
    .description =
        "Lists the equilibria with their stability, eigenvalues and critical order. With --vary it "
        "follows each one, and locates every change of its stability: a Hopf point, a critical order "
        "or a critical delay. The search can miss equilibria.",
    .examples = "fraclyap equilibria lorenz.fde\n"
                "fraclyap equilibria lorenz.fde --vary b=20:30:11\n"
                "fraclyap equilibria lorenz.fde --vary order=0.9:1:5 --format json\n",
    .options = (const cli_option *const[]){own_options, model_options, task_options, output_options, NULL},
    .run = run_task,
    .view = &(const task_view){.add_inputs = add_inputs, .write_report = write_report},
};
