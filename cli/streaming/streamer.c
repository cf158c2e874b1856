/* The loop of `solve` and `lyapunov`. A run is advanced to whichever comes first: its next row, its next
 * sample for the figure, or a tick, which comes about a hundred times a second and attends to all that goes
 * by the clock.
 *
 * A checkpoint never knows of a row that the output file lacks. A staged output holds its new rows back
 * (output/continued.h), so for a checkpoint it is closed, and a new pass over the output begins. */
#include "streaming/streamer.h"

#include <math.h>
#include <string.h>

#include "frame/files.h"
#include "frame/progress.h"
#include "output/sink.h"
#include "plot/option.h"

const cli_option checkpoint_options[] = {
    {.name = "checkpoint", .kind = OPTION_WRITES},
    {"resume", "FILE", OPTION_SETTING,
     "go on from a checkpoint, to its own end or a later --t-end; an --output file that it was writing is "
     "continued"},
    {.name = ""}};

typedef struct {
  streamer *self;
  const row_writer *writer;
  continued_output file;
  bool again; /* this pass is ending only for another to begin */
  fly_pacer pacers[FLY_MOST_PARTS];
  size_t warnings_reported;
  double stop_time; /* where an interrupt came */
  bool saved_last;  /* the checkpoint holds the runs as they ended */
} runner;

static uint64_t lesser(uint64_t a, uint64_t b) { return a < b ? a : b; }

static bool goes_on(const runner *r, fly_status status) { return status == FLY_OK && !r->again; }

/* A file that is closed for another pass says that it is unfinished, in case that pass never ends. */
static fly_status status_in_file(const runner *r, fly_status status) {
  return status == FLY_OK && r->again ? FLY_ERROR_CANCELLED : status;
}

/* Reports the task's new warnings, and then a failure. */
static fly_status report_task(runner *r, fly_status status) {
  const fly_task *task = r->self->task;
  if (status != FLY_OK && r->file.out) {
    continued_flush(&r->file, false); /* on a terminal, the error is then the last thing seen */
  }
  for (; r->warnings_reported < fly_task_warning_count(task); r->warnings_reported++) {
    report_warning("%s", fly_task_warning(task, r->warnings_reported));
  }
  return report_status(status, fly_task_message(task));
}

static fly_status save(runner *r, bool last) {
  fly_message note;
  const fly_status status = fly_parts_save(r->self->task, last, &note);
  if (*note.text) {
    report_note("%s", note.text);
  }
  r->saved_last = last && status == FLY_OK;
  return report_task(r, status);
}

static fly_status checkpoint(runner *r, bool last) {
  if (!fly_parts_can_save(r->self->parts) || !r->file.trusted) {
    return FLY_OK;
  }
  if (r->file.staged) {
    r->again = true;
    return FLY_OK;
  }
  continued_flush(&r->file, true);
  return output_failed(r->file.out) ? FLY_ERROR_IO : save(r, last);
}

static fly_status tick(runner *r, const fly_part *part) {
  continued_flush(&r->file, false);
  report_task(r, FLY_OK);
  if (output_failed(r->file.out)) {
    return FLY_ERROR_IO; /* closing reports it */
  }
  if (progress_report(fly_job_progress(fly_part_job(part)), NULL)) {
    r->stop_time = fly_run_time(part->run);
    return FLY_ERROR_CANCELLED;
  }
  return fly_parts_save_is_due(r->self->parts) ? checkpoint(r, false) : FLY_OK;
}

/* Rows that the file has already are repeated by the schedule that wrote them. A new schedule is saved
 * before it writes any, so that the same holds after the next kill. */
static fly_status choose_schedule(runner *r, fly_part *part) {
  fly_row_schedule *current = &part->place->schedule;
  if (fly_schedule_equal(current, &part->wanted) ||
      (r->file.repeats > 0 && fly_part_next_row(part, current) <= part->wanted.last)) {
    return FLY_OK;
  }
  *current = part->wanted;
  return r->self->parts->resumed ? checkpoint(r, false) : FLY_OK;
}

/* The steps between samples for the figure, or 0 if there is none, or the run traces it, or it shows a
 * section. */
static uint64_t sample_steps(const runner *r, const fly_part *part) {
  uint64_t most = r->writer->most_samples;
  return r->self->figure && !r->self->parts->direction &&
                 !(fly_part_job(part)->course && fly_part_job(part)->course->tracer.show)
             ? (1 + (most ? part->wanted.last / most : 0)) * part->grid.steps
             : 0;
}

static fly_status advance_part(runner *r, fly_part *part) {
  const uint64_t end = fly_run_planned_steps(part->run), stride = sample_steps(r, part);
  uint64_t steps = fly_run_steps(part->run), tick_step = steps + 1;
  uint64_t sample_step = stride ? lesser((steps + stride - 1) / stride * stride, end) : UINT64_MAX;
  fly_pacer *pacer = &r->pacers[r->file.part];
  fly_status status = choose_schedule(r, part);
  while (goes_on(r, status) && fly_part_next_row(part, &part->place->schedule) != FLY_NO_ROW) {
    bool at_row = false;
    status = fly_part_advance(r->self->task, part, lesser(sample_step, tick_step), &at_row);
    if (status != FLY_OK) {
      return report_task(r, status);
    }
    steps = fly_run_steps(part->run);
    if (at_row) {
      status = r->writer->write_row(r->writer->user, r->file.out, part);
      status = status == FLY_OK ? continued_count_row(&r->file) : status;
      status = status == FLY_OK && r->self->figure && r->self->parts->direction
                   ? r->writer->sample(r->writer->user, part)
                   : status;
    }
    if (status == FLY_OK && steps == sample_step) {
      status = r->writer->sample(r->writer->user, part);
      sample_step = steps < end ? lesser(steps + stride, end) : UINT64_MAX;
    }
    if (status == FLY_OK && r->self->parts->resumed) {
      status = choose_schedule(r, part);
    }
    if (goes_on(r, status) && (steps >= tick_step || fly_job_is_paused(fly_part_job(part)))) {
      status = fly_job_progress(fly_part_job(part)) < 1 ? tick(r, part) : FLY_OK;
      fly_pacer_begin_slice(pacer);
      tick_step = steps + pacer->left;
    }
  }
  return status;
}

/* `status` is that of the parts before. One that failed numerically does not stop this one; after any other
 * failure, a part is written only for the sake of its old rows. */
static fly_status write_part(runner *r, size_t index, fly_status status) {
  const row_writer *writer = r->writer;
  fly_part *part = &r->self->parts->part[index];
  const bool earlier_failed = fly_is_numerical_failure(status) && r->file.trusted;
  const bool computes = goes_on(r, status) || earlier_failed;
  if (!computes && !(r->file.staged && continued_has_rows(&r->file, index))) {
    return status;
  }
  if (writer->begin_part) {
    writer->begin_part(writer->user, r->file.out, part);
  }
  continued_enter(&r->file, index);
  fly_status own = FLY_ERROR_CANCELLED;
  if (computes) {
    progress_start(fly_run_memory(part->run) ? fly_memory_word(fly_run_memory(part->run), 1) : "solve");
    own = report_task(r, fly_is_numerical_failure(part->status) ? fly_part_failure(r->self->task, part)
                                                                : FLY_OK);
    own = own == FLY_OK ? advance_part(r, part) : own;
  }
  const fly_status shown = continued_leave(&r->file, status_in_file(r, own));
  own = shown == status_in_file(r, own) ? own : shown;
  fly_part_end(r->self->task, part, shown);
  if (writer->end_part) {
    const fly_result *result = fly_task_result(r->self->task);
    own = result ? own : report_no_memory();
    writer->end_part(writer->user, r->file.out, part, result);
  }
  output_flush(r->file.out); /* on a terminal, advice then follows the numbers that it is about */
  report_task(r, FLY_OK);
  r->again |= r->file.staged && status == FLY_OK && own == FLY_OK; /* the second part can now grow in place */
  return computes && own != FLY_OK && !(earlier_failed && fly_is_numerical_failure(own)) ? own : status;
}

static fly_status open_output(runner *r) {
  fly_parts *parts = r->self->parts;
  const char *path = argument_text(r->self->arguments, "output");
  const char *section = argument_text(r->self->arguments, "section"); /* its rows continue no others */
  fly_output_mark wanted = {
      .format = r->self->format,
      .columns_hash = columns_hash(r->writer->column_count, r->writer->columns) +
                      (section ? text_hash(section, strlen(section)) + (uint64_t)parts->direction : 0),
      .part_count = parts->count};
  if (!parts->resumed) {
    parts->bookmark.mark = wanted;
    return continued_start(&r->file, path, &parts->bookmark.mark);
  }
  bool first_grows = fly_part_next_row(parts->part, &parts->part[0].wanted) != FLY_NO_ROW;
  fly_status status = continued_resume(&r->file, path, &parts->bookmark.mark, &wanted, first_grows);
  for (size_t i = 0; status == FLY_OK && !r->file.continues && i < parts->count; i++) {
    fly_part_forget_rows(&parts->part[i]);
  }
  for (size_t i = 0; status == FLY_OK && i < parts->count; i++) {
    const uint64_t later = continued_later_rows(&r->file, i);
    if (later > 0 && fly_part_is_inexact(&parts->part[i]) &&
        fly_part_rows_to_come(&parts->part[i], later) == later) {
      continued_drop_later_rows(&r->file, i);
    }
  }
  return status;
}

static fly_status write_pass(runner *r) {
  const row_writer *writer = r->writer;
  fly_status status = open_output(r);
  if (status != FLY_OK) {
    return status;
  }
  writer->write_head(writer->user, r->file.out);
  for (size_t i = 0; i < r->self->parts->count; i++) {
    status = write_part(r, i, status);
  }
  if (!r->file.staged && fly_can_go_on(status)) {
    fly_status saving = checkpoint(r, true);
    status = saving == FLY_OK ? status : saving;
  }
  writer->end_rows(r->file.out);
  const fly_result *result = fly_task_result(r->self->task);
  status = result ? status : report_no_memory();
  const fly_result *statistics = fly_result_find(result, "statistics");
  if (statistics) {
    json_result(r->file.out, "statistics", statistics);
  }
  json_settings(r->file.out, r->self->arguments, result);
  const fly_status shown = continued_close(&r->file, status_in_file(r, status));
  status = shown == status_in_file(r, status) ? status : shown;
  if (r->file.staged && r->file.trusted && fly_parts_can_save(r->self->parts) && fly_can_go_on(status)) {
    fly_status saving = save(r, !r->again);
    status = saving == FLY_OK ? status : saving;
  }
  return status;
}

fly_status streamer_run(streamer *self, const row_writer *writer) {
  const uint64_t every = self->parts->bookmark.every;
  fly_parts_schedule(self->parts, every == FLY_EVERY_UNSET ? writer->default_every : every);
  runner r = {.self = self, .writer = writer};
  fly_status status = FLY_OK;
  do {
    r.again = false;
    status = write_pass(&r);
  } while (status == FLY_OK && r.again);
  if (status == FLY_ERROR_CANCELLED) {
    report_error(status, "interrupted at t = %.10g%s%s", r.stop_time,
                 r.saved_last ? "; go on with --resume " : "", r.saved_last ? self->parts->checkpoint : "");
  }
  return status;
}

fly_status streamer_prepare(streamer *self, const cli_arguments *arguments, output_format usual_format) {
  const char *resume = argument_text(arguments, "resume");
  *self = (streamer){.arguments = arguments, .task = fly_task_create()};
  FLY_TRY(self->task ? output_format_choose(arguments, usual_format, &self->format) : report_no_memory());
  FLY_TRY(resume ? refuse_overwriting(arguments, resume, "the checkpoint of --resume", "checkpoint")
                 : FLY_OK);
  FLY_TRY(load_model(arguments, &self->model));
  FLY_TRY(resume ? FLY_OK : model_require_end(&self->model));
  if (argument_given(arguments, "checkpoint") &&
      fly_options_parse(self->model.options, "checkpoint", argument_text(arguments, "checkpoint")) !=
          FLY_OK) {
    return report_no_memory();
  }
  /* The runs advance in short calls, and progress and signals are attended to between them. */
  fly_options_set_progress(self->model.options, NULL, NULL);
  const fly_status status =
      fly_task_start(self->task, arguments->command->name, self->model.system, self->model.options);
  FLY_TRY(report_status(status, fly_task_message(self->task)));
  self->parts = fly_task_parts(self->task);
  return plot_open(arguments, &self->figure);
}

fly_status streamer_save_figure(streamer *self, fly_status status) {
  if (!self->figure || !(fly_can_go_on(status) || fly_is_numerical_failure(status))) {
    return status;
  }
  const fly_run *run = self->parts->part[self->parts->count - 1].run;
  figure_caption_settings(self->figure, self->model.path, fly_run_system(run), fly_run_options(run), NULL);
  figure_caption_restart(self->figure, fly_run_options(self->parts->part[0].run), fly_run_options(run));
  if (status != FLY_OK) {
    figure_caption(self->figure, "ended early: %s", fly_status_name(status));
  }
  fly_status saving = plot_save(self->figure);
  return status == FLY_OK ? saving : status;
}

void streamer_free(streamer *self) {
  fly_task_destroy(self->task);
  figure_destroy(self->figure);
  model_free(&self->model);
}
