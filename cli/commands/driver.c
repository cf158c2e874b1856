#include "commands/driver.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/message.h"
#include "frame/load.h"
#include "frame/signals.h"
#include "plot/option.h"

typedef struct {
  const cli_arguments *arguments;
  const task_view *view;
  cli_model model; /* only its options, for a command without one */
  output_format format;
  figure *figure; /* NULL without --plot */
  fly_task *task;
  const fly_result *result;
} task_call;

fly_status add_input(fly_task *task, const char *role, const char *label, size_t count,
                     const double *values) {
  return report_status(fly_task_add_input(task, role, label, count, values), fly_task_message(task));
}

static fly_status report_task(const fly_task *task, fly_status status) {
  for (size_t i = 0; i < fly_task_warning_count(task); i++) {
    report_warning("%s", fly_task_warning(task, i));
  }
  return report_status(status, status == FLY_ERROR_CANCELLED ? "interrupted" : fly_task_message(task));
}

/* Refuses whatever can be refused before the work. */
static fly_status prepare(task_call *call) {
  const cli_arguments *arguments = call->arguments;
  cli_model *model = &call->model;
  FLY_TRY(output_format_choose(arguments, FORMAT_TABLE, &call->format));
  if (call->view->has_model ? call->view->has_model(arguments)
                            : strcmp(arguments->command->operands, "MODEL") == 0) {
    FLY_TRY(load_model(arguments, model));
  } else {
    FLY_TRY(load_options(arguments, &model->options));
  }
  FLY_TRY(call->view->add_inputs ? call->view->add_inputs(arguments, model->system, call->task) : FLY_OK);
  FLY_TRY(report_task(call->task,
                      fly_task_start(call->task, arguments->command->name, model->system, model->options)));
  const char *path = argument_text(arguments, "output");
  if (path && strcmp(path, "-") != 0 && access(path, W_OK) != 0 && !fly_staged_file_possible(path)) {
    return report_unwritable(path, errno);
  }
  return plot_open(arguments, &call->figure);
}

static fly_status write_rows(const task_call *call, output *out, const fly_result *rows, fly_status status) {
  output_table_header(out, rows, call->view->decimals);
  for (size_t row = 0; row < fly_result_extent(rows, 0) && !output_failed(out); row++) {
    if (status != FLY_ERROR_CANCELLED && interrupted()) {
      status = report_error(FLY_ERROR_CANCELLED, "interrupted");
      break;
    }
    output_table_row(out, rows, row);
  }
  output_end_rows(out);
  return status;
}

static fly_status write_result(const task_call *call, output *out, fly_status status) {
  const task_view *view = call->view;
  const bool other = view->other_rows && argument_given(call->arguments, view->other_rows);
  const fly_result *rows = fly_result_find(call->result, other ? view->other_rows : "rows");
  if (call->format == FORMAT_TABLE && view->write_report && status == FLY_OK) {
    view->write_report(out, &(task_outcome){call->arguments, call->result, rows});
    return status;
  }
  json_settings(out, call->arguments, call->result);
  json_members(out, call->result, " settings rows warnings status error ");
  return write_rows(call, out, rows, status);
}

static fly_status save_figure(const task_call *call) {
  const fly_result *settings = fly_result_find(call->result, "settings");
  fly_options *in_force = fly_options_create();
  if (!in_force) {
    return report_no_memory();
  }
  for (size_t i = 0; fly_options_name(i); i++) {
    /* An option that is not in force is refused here, and so stays out of the caption. */
    const char *name = fly_options_name(i), *word = text_at(settings, name);
    (void)(word ? fly_options_parse(in_force, name, word)
                : fly_options_set(in_force, name, number_at(settings, name)));
  }
  call->view->draw(call->figure, call->result);
  figure_caption_settings(call->figure, call->model.path, call->model.system, in_force, NULL);
  fly_options_destroy(in_force);
  return plot_save(call->figure);
}

static fly_status compute_and_write(task_call *call) {
  fly_status status = report_task(call->task, fly_task_finish(call->task));
  call->result = fly_task_result(call->task);
  if (!call->result) {
    return report_no_memory();
  }
  const bool has_rows = length_at(call->result, "rows") > 0;
  if (!has_rows && exit_status(status) == exit_status(FLY_ERROR_ARGUMENT)) {
    return status; /* a late refusal, which leaves an existing file as it was */
  }
  output *out = NULL;
  FLY_TRY(output_open(argument_text(call->arguments, "output"), call->format, &out));
  status = write_result(call, out, status);
  output_flush(out);
  if (call->figure && (status == FLY_OK || (status == FLY_ERROR_DIVERGED && has_rows))) {
    const fly_status drawn = save_figure(call);
    status = status == FLY_OK ? drawn : status;
  }
  return output_close(out, status);
}

fly_status run_task(const cli_arguments *arguments) {
  static const task_view plain = {0};
  const task_view *view = arguments->command->view;
  task_call call = {.arguments = arguments, .view = view ? view : &plain, .task = fly_task_create()};
  fly_status status = call.task ? prepare(&call) : report_no_memory();
  status = status == FLY_OK ? compute_and_write(&call) : status;
  fly_task_destroy(call.task);
  figure_destroy(call.figure);
  model_free(&call.model);
  return status;
}
