#include "sweep/basins.h"

#include "frame/progress.h"
#include "frame/result.h"
#include "task/basins.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_STATES_SHOWN = 6 };

fly_status basins_group(const sweep_setup *setup) {
  const fly_status status = fly_basins_task_group(setup->task, progress_report, NULL);
  progress_clear();
  setup_report_warnings(setup);
  return report_status(status, fly_task_message(setup->task));
}

static void describe(output *out, const fly_result *attractor) {
  const fly_result *state = fly_result_find(attractor, "state");
  const double hidden = number_at(attractor, "hidden");
  const char *regime = text_at(attractor, "regime");
  const bool rests = strcmp(regime, "equilibrium") == 0;
  char place[MOST_STATES_SHOWN * 16 + 8] = "";
  for (size_t j = 0, used = 0; j < fly_result_extent(state, 0) && j <= MOST_STATES_SHOWN; j++) {
    used += (size_t)(j == MOST_STATES_SHOWN ? snprintf(place + used, sizeof place - used, ", ...")
                                            : snprintf(place + used, sizeof place - used, "%s%.4g",
                                                       j ? ", " : "", fly_result_values(state)[j]));
  }
  output_line(out, "Attractor %.0f, from %.3g%% of the starts: %s %s (%s)%s", number_at(attractor, "id"),
              100 * number_at(attractor, "fraction"), regime, rests ? "at" : "through", place,
              rests || isnan(hidden) ? ""
              : hidden == 1          ? ", hidden"
                                     : ", self-excited");
}

fly_status basins_write(output *out, const cli_arguments *arguments, const sweep_setup *setup) {
  const fly_result *result = fly_task_result(setup->task);
  if (!result) {
    return report_no_memory();
  }
  const fly_result *attractors = fly_result_find(result, "attractors");
  json_settings(out, arguments, result);
  output_table(out, fly_result_find(result, "rows"));
  json_result(out, "attractors", attractors);
  output_blank_line(out);
  for (size_t i = 0; i < fly_result_count(attractors); i++) {
    describe(out, fly_result_item(attractors, i));
  }
  return FLY_OK;
}
