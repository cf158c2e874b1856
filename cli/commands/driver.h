/* Runs a command whose task computes everything first: it loads the model and the options, runs the task,
 * and writes the result. JSON is the whole result, and CSV and a table are its `rows`. */
#ifndef CLI_COMMANDS_DRIVER_H
#define CLI_COMMANDS_DRIVER_H

#include "frame/result.h"
#include "output/output.h"
#include "plot/figure.h"

typedef struct {
  const cli_arguments *arguments;
  const fly_result *result, *rows;
} task_outcome;

/* What a command adds. Each member may be left out. */
struct task_view {
  /* Whether the operand is a model, where it may be something else. */
  bool (*has_model)(const cli_arguments *arguments);
  /* Turns operands and the command's own options into the task's inputs. Without a model, `system` is NULL.
   */
  fly_status (*add_inputs)(const cli_arguments *arguments, const fly_system *system, fly_task *task);
  /* A flag, and the table of the same name that it writes in place of `rows`. */
  const char *other_rows;
  int decimals; /* of a table for people, as in output_column */
  /* Writes for people, in place of the bare table `rows`, unless the task failed. */
  void (*write_report)(output *out, const task_outcome *outcome);
  /* For --plot. The settings are added to the caption afterwards. */
  void (*draw)(figure *fig, const fly_result *result);
};

/* A cli_command's `run`. An operand called MODEL is the task's system. */
fly_status run_task(const cli_arguments *arguments);

/* fly_task_add_input, which reports a failure. */
fly_status add_input(fly_task *task, const char *role, const char *label, size_t count, const double *values);

/* equilibria.c: the summary and the list of a result's equilibria, for people. */
void write_equilibria(output *out, const fly_result *result, bool briefly);

#endif
