/* The task `sweep` point by point, for a host that keeps a journal or shares the points among machines. In
 * place of fly_task_advance it has batches computed, adopts what was computed elsewhere, and concludes. */
#ifndef FLY_TASK_SWEEP_H
#define FLY_TASK_SWEEP_H

#include "sweep/sweep.h"
#include "task/task.h"

/* A finished row or, if `warning` is not NULL, a warning that the row raised. There is a row for each point
 * and memory mode: row = point * memory.count + mode. */
typedef struct {
  size_t row;
  const char *warning;
  fly_status status;
  const double *exponents; /* they and the probes' values count only when the status is FLY_OK */
  fly_values probed;
} fly_sweep_entry;

/* Takes an entry, whose arrays last only for the call. Returns false to stop the sweep. */
typedef bool (*fly_entry_fn)(const fly_sweep_entry *entry, void *user);

/* Points of one memory mode. */
typedef struct {
  size_t mode, count;
  size_t *points; /* NULL for all */
} fly_sweep_batch;

typedef struct {
  fly_entry_fn on_entry;       /* on any thread, one at a time; a row's warnings come before it */
  fly_progress_fn on_progress; /* with the fraction of the batch, on the thread that asked for it */
  void *user;
} fly_sweep_listener;

enum { FLY_MOST_ROW_WARNINGS = 64 };

/* The task's state. */
typedef struct {
  fly_memory_choice memory;
  fly_sweep *sweeps[2]; /* for each mode, on one grid and with the same probes */
  size_t row_count;
  void *measures;            /* the type of their probe, which is made to order */
  struct fly_basins *basins; /* in that task; otherwise NULL */

  fly_sweep_listener listener;
  size_t computing; /* the mode */
  struct {
    size_t row;
    fly_message message;
  } warnings[FLY_MOST_ROW_WARNINGS]; /* in an order that does not depend on their arrival */
  size_t warning_count;
} fly_sweep_state;

/* Starts one mode again with these options in place of the task's, which drops its rows. */
fly_status fly_sweep_task_restart(fly_task *task, size_t mode, const fly_options *options);

/* Computes those of the points that are not done. A failure's cause is the task's message. Meanwhile one
 * other thread may adopt entries of other rows, and any may read the rows that it has been told of. */
fly_status fly_sweep_task_compute(fly_task *task, const fly_sweep_batch *batch, fly_sweep_listener listener);

/* Takes in an entry from elsewhere; a row that is done stays as it is. Returns false for lack of memory. */
bool fly_sweep_task_adopt(fly_sweep_state *state, const fly_sweep_entry *entry);
/* Lets a row be computed again. */
void fly_sweep_task_forget(fly_sweep_state *state, size_t row);
/* A row that is done. */
fly_sweep_entry fly_sweep_task_row(const fly_sweep_state *state, size_t row);

/* Roughly how long a point of this mode takes, for the progress. */
double fly_sweep_task_work(const fly_sweep_state *state, size_t mode);

/* Gives the task the warnings about all rows so far. */
void fly_sweep_task_conclude(fly_task *task);

/* "settings" and "axes". */
void fly_sweep_task_put_settings(const fly_task *task, fly_result *root);

/* The result without the points and warnings, for a host that writes those as they come. */
void fly_sweep_task_outline(fly_task *task, fly_result *root);

/* ---- sweep_probes.c ---- */

/* Refuses options that do not go together, and settles those that others imply. */
fly_status fly_sweep_task_read_options(fly_task *task);
/* Gives a sweep that has its axes the probes and chains that the options ask for. */
fly_status fly_sweep_task_add_probes(const fly_task *task, fly_sweep *sweep);
/* Those of them that are given, but for the maxima. */
void fly_sweep_task_put_options(const fly_task *task, fly_result *settings);

/* ---- sweep_columns.c: the columns after `status` ---- */

typedef struct {
  char name[32];
  bool has_words;
} fly_sweep_column;

typedef struct {
  double number;
  const char *word; /* NULL in a column of numbers */
} fly_sweep_cell;

/* The name of each column that the option measure added, then NULL. */
const char *fly_sweep_measure_name(const fly_sweep_state *state, size_t index);

size_t fly_sweep_column_count(const fly_sweep *sweep);
fly_sweep_column fly_sweep_column_at(const fly_sweep *sweep, size_t column);
fly_sweep_cell fly_sweep_cell_at(const fly_sweep *sweep, size_t point, size_t column);
/* By a name such as "se1" or "regime". Without that column, NaN and NULL. */
fly_sweep_cell fly_sweep_cell_named(const fly_sweep *sweep, size_t point, const char *name);

/* "probes": for each listed output of the sweep's probes, a vector of numbers, or a list of words or of
 * vectors. */
void fly_put_probes(fly_result *parent, const fly_sweep *sweep);

#endif
