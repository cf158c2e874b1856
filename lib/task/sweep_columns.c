/* The columns that follow `status`: the standard errors, each number or word of a probe, and the direction.
 */
#include "probe/measures.h"
#include "task/sweep.h"

#include <string.h>

static size_t width_of(const fly_sweep *sweep, const fly_probe_output *output) {
  return output == fly_errors_probe.outputs ? fly_sweep_exponent_count(sweep)
                                            : output->shape != FLY_GIVES_LIST;
}

const char *fly_sweep_measure_name(const fly_sweep_state *state, size_t index) {
  const fly_measures_probe *measures = state->measures;
  return measures && index < measures->type.output_count ? measures->outputs[index].name : NULL;
}

size_t fly_sweep_column_count(const fly_sweep *sweep) {
  size_t count = sweep->follow != 0;
  for (size_t output = 0; fly_sweep_output(sweep, output); output++) {
    count += width_of(sweep, fly_sweep_output(sweep, output));
  }
  return count;
}

/* Finds a column's output, and leaves its place among that output's values. */
static size_t find_output(const fly_sweep *sweep, size_t *column) {
  size_t output = 0;
  for (; fly_sweep_output(sweep, output) && *column >= width_of(sweep, fly_sweep_output(sweep, output));
       output++) {
    *column -= width_of(sweep, fly_sweep_output(sweep, output));
  }
  return output;
}

fly_sweep_column fly_sweep_column_at(const fly_sweep *sweep, size_t column) {
  const fly_probe_output *output = fly_sweep_output(sweep, find_output(sweep, &column));
  fly_sweep_column found = {.has_words = !output || output->shape == FLY_GIVES_WORD};
  if (output == fly_errors_probe.outputs) {
    fly_format(found.name, sizeof found.name, "se%zu", column + 1);
  } else {
    fly_format(found.name, sizeof found.name, "%s", output ? output->name : "direction");
  }
  return found;
}

fly_sweep_cell fly_sweep_cell_at(const fly_sweep *sweep, size_t point, size_t column) {
  const size_t index = find_output(sweep, &column);
  const fly_probe_output *output = fly_sweep_output(sweep, index);
  if (!output) {
    return (fly_sweep_cell){NAN, fly_option_word(FLY_OPTION_FOLLOW, fly_sweep_direction(sweep, point))};
  }
  const fly_values given = fly_sweep_values(sweep, point, index);
  if (output->shape != FLY_GIVES_WORD) {
    return (fly_sweep_cell){column < given.count ? given.values[column] : NAN, NULL};
  }
  const char *word = fly_probe_word(output, given);
  if (!*word && strcmp(output->name, "regime") == 0) {
    word = fly_sweep_status(sweep, point) == FLY_ERROR_DIVERGED ? "diverged" : "undecided";
  }
  return (fly_sweep_cell){NAN, word};
}

fly_sweep_cell fly_sweep_cell_named(const fly_sweep *sweep, size_t point, const char *name) {
  for (size_t column = 0, count = fly_sweep_column_count(sweep); column < count; column++) {
    size_t place = column;
    const fly_probe_output *output = fly_sweep_output(sweep, find_output(sweep, &place));
    const bool is_plain = output && output->shape != FLY_GIVES_LIST;
    if (strcmp(is_plain ? output->name : fly_sweep_column_at(sweep, column).name, name) == 0) {
      return fly_sweep_cell_at(sweep, point, column);
    }
  }
  return (fly_sweep_cell){NAN, NULL};
}
