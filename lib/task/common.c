/* What tasks share: their warnings, their settings, and the choice of memory. */
#include "base/alloc.h"
#include "system/lowering.h"
#include "task/task.h"

#include <math.h>
#include <string.h>

const char *fly_memory_word(fly_memory memory, size_t count) {
  return fly_option_word(FLY_OPTION_MEMORY, count == 2 ? FLY_BOTH_MEMORIES : memory);
}

/* Papers on maps keep the memory. One iterate after a restart is that of order 1. */
static fly_status choose_for_map(fly_task *task, double *memory) {
  if (!fly_option_is_named(task->options, task->system, FLY_OPTION_MEMORY)) {
    *memory = FLY_MEMORY_FULL;
  }
  if (*memory == FLY_MEMORY_FULL) {
    return FLY_OK;
  }
  fly_options *resolved = NULL;
  FLY_TRY(fly_options_resolve(task->options, task->system, FLY_MEMORY_RESTART, &resolved, &task->message));
  if (resolved->value[FLY_OPTION_H_NORM] < 1.5 * resolved->value[FLY_OPTION_H]) {
    fly_task_warn(task, FLY_MEMORY_RESTART,
                  "a map that forgets its past at every iterate is a map of order 1, whatever its order; "
                  "report full");
  }
  fly_options_destroy(resolved);
  return FLY_OK;
}

fly_status fly_task_memories(fly_task *task, fly_memory_choice *choice) {
  double value = NAN;
  FLY_TRY(fly_option_in_force(task->options, task->system, FLY_OPTION_MEMORY, &value, &task->message));
  if (fly_system_is_map(task->system)) {
    FLY_TRY(choose_for_map(task, &value));
  }
  const bool hides = fly_task_input_for(task, "vary") ? fly_system_may_hide_states(task->system)
                                                      : fly_system_hides_states(task->system);
  if (value == FLY_BOTH_MEMORIES && hides) {
    fly_task_warn(
        task, 0,
        "restart would freeze a fractional derivative on the right-hand side into a constant force, so "
        "there is only full; ask for that memory alone");
    value = FLY_MEMORY_FULL;
  }
  if (value != FLY_MEMORY_FULL && fly_options_choose_adaptive(task->options, task->system)) {
    const bool has_h = fly_option_is_named(task->options, task->system, FLY_OPTION_H);
    if (has_h) {
      fly_task_warn(task, 0, "restart is defined by a fixed step, so it takes pece with h, and no tolerance");
    } else if (value == FLY_BOTH_MEMORIES) {
      fly_task_warn(task, 0,
                    "restart is defined by a fixed step, so without h there is only full; ask for that "
                    "memory alone, or give h");
      value = FLY_MEMORY_FULL;
    }
  }
  *choice = value == FLY_BOTH_MEMORIES ? (fly_memory_choice){2, {FLY_MEMORY_RESTART, FLY_MEMORY_FULL}}
                                       : (fly_memory_choice){1, {(fly_memory)value}};
  return FLY_OK;
}

void fly_task_warn(fly_task *task, fly_memory memory, const char *format, ...) {
  fly_message line = {""};
  if (memory) {
    fly_format(line.text, sizeof line.text, "%s: ", fly_memory_word(memory, 1));
  }
  const size_t used = strlen(line.text);
  va_list arguments;
  va_start(arguments, format);
  fly_format_list(line.text + used, sizeof line.text - used, format, arguments);
  va_end(arguments);
  for (size_t i = 0; i < task->warning_count; i++) {
    if (strcmp(task->warnings[i].text, line.text) == 0) {
      return;
    }
  }
  char *text = fly_duplicate_text(line.text);
  fly_task_note *warnings =
      text ? fly_resize(task->warnings, task->warning_count + 1, sizeof *warnings) : NULL;
  if (!warnings) {
    fly_free(text);
    task->lost_a_warning = true;
    return;
  }
  task->warnings = warnings;
  warnings[task->warning_count++] = (fly_task_note){text, memory};
}

size_t fly_task_warning_count(const fly_task *task) { return task ? task->warning_count : 0; }

const char *fly_task_warning(const fly_task *task, size_t index) {
  return index < fly_task_warning_count(task) ? task->warnings[index].text : NULL;
}

fly_result *fly_put_warnings(fly_result *parent, const fly_task *task, fly_memory memory) {
  fly_result *list = fly_put_list(parent, "warnings");
  for (const fly_task_note *note = task->warnings; note && note < task->warnings + task->warning_count;
       note++) {
    if (!memory || !note->memory || note->memory == memory) {
      fly_put_text(list, NULL, note->text);
    }
  }
  return list;
}

static void put_system(fly_result *settings, const fly_system *system) {
  const size_t n = fly_system_dimension(system);
  fly_result *states = fly_put_list(settings, "states");
  for (size_t i = 0; i < n; i++) {
    fly_put_text(states, NULL, fly_system_state_name(system, i));
  }
  fly_put_vector(settings, "orders", FLY_RESULT_NUMBERS, n, fly_system_orders(system));
  fly_put_vector(settings, "initial_state", FLY_RESULT_NUMBERS, n, fly_system_initial_state(system));
  fly_result *parameters = fly_put_record(settings, "parameters");
  for (size_t i = 0; i < fly_system_parameter_count(system); i++) {
    fly_put_number(parameters, fly_system_parameter_name(system, i), fly_system_parameter_values(system)[i]);
  }
}

fly_result *fly_put_settings(fly_result *parent, const fly_system *system, const fly_options *options) {
  fly_result *settings = fly_put_record(parent, "settings");
  fly_result *resources = fly_as_detail(fly_put_record(parent, "resources"));
  if (system) {
    put_system(settings, system);
  }
  for (fly_option option = 0; options && option < FLY_OPTION_COUNT; option++) {
    const fly_option_row *row = fly_option_table + option;
    const double value = options->value[option];
    const char *word = fly_option_word(option, value);
    fly_result *record = row->role == FLY_ROLE_RESOURCE ? resources : settings;
    if (isnan(value) || row->role == FLY_ROLE_TASK) {
      continue;
    }
    if (row->kind == FLY_VALUE_FLAG) {
      fly_put_flag(record, row->name, value == 1);
    } else if (word) {
      fly_put_text(record, row->name, word);
    } else {
      fly_put_number(record, row->name, value);
    }
  }
  return settings;
}

void fly_put_statistics(fly_result *parent, const fly_run *run) {
  static const struct {
    const char *name;
    fly_statistic statistic;
  } counts[] = {{"steps", FLY_STATISTIC_STEPS},
                {"rejected", FLY_STATISTIC_REJECTED},
                {"evaluations", FLY_STATISTIC_EVALUATIONS},
                {"jacobians", FLY_STATISTIC_JACOBIANS},
                {"factorizations", FLY_STATISTIC_FACTORIZATIONS}};
  fly_result *record = fly_put_record(parent, "statistics");
  for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
    fly_put_number(record, counts[i].name, (double)fly_run_statistic(run, counts[i].statistic));
  }
}

fly_status fly_check_samples(const fly_task_input *samples, size_t first, size_t width,
                             fly_message *message) {
  for (size_t i = first * width; i < samples->count; i++) {
    if (!isfinite(samples->values[i])) {
      return fly_fail(message, FLY_ERROR_ARGUMENT,
                      "samples must be finite, but the one at index %zu holds %s", i / width,
                      fly_number(samples->values[i]).text);
    }
  }
  return FLY_OK;
}
