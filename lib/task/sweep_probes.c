/* The probes that a sweep's options ask for. Journals depend on their order, so a new one goes last. */
#include "base/alloc.h"
#include "probe/measures.h"
#include "probe/regime.h"
#include "probe/section.h"
#include "task/sweep.h"

static bool is_on(const fly_task *task, fly_option option) { return task->options->value[option] == 1; }

static fly_status refuse_idle_options(fly_task *task) {
  char *const *text = task->options->text;
  const char *cause = NULL;
  if (text[FLY_OPTION_SECTION] && text[FLY_OPTION_MAXIMA]) {
    cause = "a section takes the place of maxima, so give only one of them; the option of names its quantity";
  } else if (text[FLY_OPTION_SECTION] && !text[FLY_OPTION_OF]) {
    cause = "a section needs the option of (--of NAME), the state or helper to record at the crossings";
  } else if (text[FLY_OPTION_MEASURE] && !text[FLY_OPTION_OF]) {
    cause = "measure needs the option of (--of NAME), the state or helper to measure";
  } else if (text[FLY_OPTION_OF] && !text[FLY_OPTION_MEASURE] && !text[FLY_OPTION_SECTION]) {
    cause = "the option of names the quantity for measure or section, and neither is given";
  } else if (!isnan(task->options->value[FLY_OPTION_DIRECTION]) && !text[FLY_OPTION_SECTION]) {
    cause = "direction is that of a section, and none is given; a sweep's own direction is follow";
  } else if (is_on(task, FLY_OPTION_STANDARD_ERRORS) && task->options->value[FLY_OPTION_EXPONENTS] == 0) {
    cause = "standard errors need exponents, and exponents is 0";
  }
  return cause ? fly_fail(&task->message, FLY_ERROR_ARGUMENT, "%s", cause) : FLY_OK;
}

fly_status fly_sweep_task_read_options(fly_task *task) {
  fly_sweep_state *state = task->state;
  double *memory = task->options->value + FLY_OPTION_MEMORY;
  FLY_TRY(refuse_idle_options(task));
  if (state->basins || is_on(task, FLY_OPTION_CLASSIFY)) {
    if (!isnan(*memory) && *memory != FLY_MEMORY_FULL) {
      return fly_fail(&task->message, FLY_ERROR_ARGUMENT,
                      "a regime is that of the true orbit, so it needs the memory full, not %s",
                      fly_option_word(FLY_OPTION_MEMORY, *memory));
    }
    *memory = FLY_MEMORY_FULL;
  }
  const char *list = task->options->text[FLY_OPTION_MEASURE];
  if (!list) {
    return FLY_OK;
  }
  static const fly_option metered[] = {FLY_OPTION_SEED, FLY_OPTION_RTOL, FLY_OPTION_ATOL};
  fly_options in_force = *task->options; /* only read, so it may share the texts and vectors */
  for (size_t i = 0; i < sizeof metered / sizeof *metered; i++) {
    FLY_TRY(fly_option_in_force(task->options, task->system, metered[i], in_force.value + metered[i],
                                &task->message));
  }
  state->measures = fly_alloc(1, sizeof(fly_measures_probe));
  return state->measures ? fly_measures_probe_init(state->measures, list, &in_force, &task->message)
                         : fly_fail_no_memory(&task->message);
}

fly_status fly_sweep_task_add_probes(const fly_task *task, fly_sweep *sweep) {
  const fly_sweep_state *state = task->state;
  const fly_measures_probe *measures = state->measures;
  char *const *text = task->options->text;
  const size_t limit = (size_t)fly_option_or_default(task->options, FLY_OPTION_MAXIMA_LIMIT);
  const fly_probe_spec specs[] = {
      {.type = text[FLY_OPTION_MAXIMA] ? &fly_maxima_probe : NULL,
       .of = text[FLY_OPTION_MAXIMA],
       .limit = limit},
      {.type = is_on(task, FLY_OPTION_STANDARD_ERRORS) ? &fly_errors_probe : NULL, .is_unlisted = true},
      {.type = is_on(task, FLY_OPTION_CLASSIFY) && !state->basins ? &fly_regime_probe : NULL,
       .is_unlisted = true},
      {.type = state->basins ? &fly_attractor_probe : NULL, .is_unlisted = true},
      {.type = measures ? &measures->type : NULL, .of = text[FLY_OPTION_OF], .is_unlisted = true},
      {.type = text[FLY_OPTION_SECTION] ? &fly_section_probe : NULL,
       .of = text[FLY_OPTION_OF],
       .limit = limit,
       .section = text[FLY_OPTION_SECTION],
       .direction = (int)fly_option_or_default(task->options, FLY_OPTION_DIRECTION)}};
  for (size_t i = 0; i < sizeof specs / sizeof *specs; i++) {
    FLY_TRY(specs[i].type ? fly_sweep_add_probe(sweep, specs[i]) : FLY_OK);
  }
  const double follow = task->options->value[FLY_OPTION_FOLLOW];
  return isnan(follow) ? FLY_OK : fly_sweep_follow(sweep, (int)follow);
}

void fly_sweep_task_put_options(const fly_task *task, fly_result *settings) {
  static const fly_option options[] = {FLY_OPTION_STANDARD_ERRORS, FLY_OPTION_CLASSIFY, FLY_OPTION_MEASURE,
                                       FLY_OPTION_SECTION,         FLY_OPTION_OF,       FLY_OPTION_DIRECTION,
                                       FLY_OPTION_FOLLOW};
  char *const *text = task->options->text;
  for (const fly_option *option = options; option < options + sizeof options / sizeof *options; option++) {
    const fly_option_row *row = fly_option_table + *option;
    const double value = task->options->value[*option];
    if (row->kind == FLY_VALUE_FLAG && value == 1) {
      fly_put_flag(settings, row->name, true);
    } else if (row->kind != FLY_VALUE_FLAG && !isnan(value)) {
      fly_put_text(settings, row->name, text[*option] ? text[*option] : fly_option_word(*option, value));
    }
  }
}
