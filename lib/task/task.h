/* What a task is. To add one, fill in a fly_task_type in a file of its own, list it in task.c, and name it in
 * the rows of system/option_table.c that it uses. All advice and warnings for users belong in that file, so
 * that every front end gives the same. */
#ifndef FLY_TASK_TASK_H
#define FLY_TASK_TASK_H

#include "fraclyap/task.h"
#include "result/result.h"
#include "system/options.h"

typedef struct {
  fly_option option;
  const char *help; /* NULL ends a list */
} fly_option_note;

typedef struct {
  const char *name;
  const char *roles; /* of the inputs that it takes, between spaces: " times " */
  bool system_optional;
  const fly_option_note *notes; /* help that replaces the table's for this task; may be NULL */
  size_t state_size;            /* of task->state, which starts as zeros */

  /* Refuses bad input. What fails numerically is no refusal, and is left for `advance` to return. */
  fly_status (*start)(fly_task *task);
  /* One piece of work. The task is done after it, unless it clears task->done. */
  fly_status (*advance)(fly_task *task);
  /* Adds what there is so far to the root, but for the warnings, the status and the error. */
  void (*result)(fly_task *task, fly_result *root);
  void (*release)(fly_task *task); /* also after a failed start */
} fly_task_type;

extern const fly_task_type fly_check_task, fly_period_task, fly_derivative_task, fly_ml_task;
extern const fly_task_type fly_solve_task, fly_lyapunov_task, fly_sweep_task, fly_basins_task;
extern const fly_task_type fly_equilibria_task, fly_series_task;

typedef struct {
  char *role, *label; /* the label is "" if none was given */
  size_t count;
  double *values;
} fly_task_input;

typedef struct {
  char *text;
  fly_memory memory; /* of the run that it is about; 0 if it is about all */
} fly_task_note;

struct fly_task {
  const fly_task_type *type;
  fly_system *system; /* NULL if it is optional and was not given */
  fly_options *options;
  size_t input_count;
  fly_task_input *inputs;
  void *state;
  bool started, done;
  fly_status status;
  fly_message message, failure;
  const double *row; /* for fly_task_row; cleared before each advance */
  size_t row_length;
  size_t warning_count;
  fly_task_note *warnings;
  bool lost_a_warning; /* for lack of memory */
  fly_result *result;
};

/* To be called before whatever changes the task, since the result borrows from it. */
void fly_task_drop_result(fly_task *task);

/* The last input in this role, or NULL. */
const fly_task_input *fly_task_input_for(const fly_task *task, const char *role);

/* The meanings of "exponent" that the option or setting "memory" asks for: restart first. */
typedef struct {
  size_t count;
  fly_memory modes[2];
} fly_memory_choice;
fly_status fly_task_memories(fly_task *task, fly_memory_choice *choice);
/* "restart", "full", or for a count of 2 "both". */
const char *fly_memory_word(fly_memory memory, size_t count);

/* Adds a warning unless it is there already. One about a memory starts with "restart: " or "full: ". */
void fly_task_warn(fly_task *task, fly_memory memory, const char *format, ...) FLY_PRINTF(3, 4);

/* "warnings": those about this memory or about all; with 0, every one. */
fly_result *fly_put_warnings(fly_result *parent, const fly_task *task, fly_memory memory);

/* Refuses samples that are not finite, from the row `first` on. A row has `width` values. */
fly_status fly_check_samples(const fly_task_input *samples, size_t first, size_t width, fly_message *message);

/* "statistics": the counts of a run's work. */
void fly_put_statistics(fly_result *parent, const fly_run *run);

/* "settings": the system's values, unless it is NULL, and those of the options that can change a result.
 * Beside it, as a detail, "resources": the others. Returns the first, for the task to add its own. */
fly_result *fly_put_settings(fly_result *parent, const fly_system *system, const fly_options *options);

#endif
