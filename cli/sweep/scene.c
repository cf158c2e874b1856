#include "sweep/scene.h"

#include "frame/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int compare_stops(const void *a, const void *b) {
  const double left = ((const axis_stop *)a)->value, right = ((const axis_stop *)b)->value;
  return (left > right) - (left < right);
}

static sorted_axis sort_axis(const fly_sweep *grid, size_t axis) {
  size_t stride = 1;
  for (size_t later = axis + 1; later < fly_sweep_axis_count(grid); later++) {
    stride *= fly_sweep_axis_size(grid, later);
  }
  sorted_axis sorted = {fly_sweep_axis_name(grid, axis), fly_sweep_axis_size(grid, axis), NULL};
  sorted.stops = malloc(sorted.count * sizeof *sorted.stops);
  if (sorted.stops) {
    for (size_t i = 0; i < sorted.count; i++) {
      sorted.stops[i] = (axis_stop){grid->axes[axis].values[i], i * stride};
    }
    qsort(sorted.stops, sorted.count, sizeof *sorted.stops, compare_stops);
  }
  return sorted;
}

static sorted_axis no_axis(void) { return (sorted_axis){NULL, 1, calloc(1, sizeof(axis_stop))}; }

/* Whether an axis was typed as a list that is short enough for colours. Beside another that is no longer,
 * only a bifurcation diagram is worth drawing so. */
static bool is_few(const sweep_scene *scene, size_t axis, size_t other) {
  const sweep_setup *setup = scene->setup;
  const size_t size = fly_sweep_axis_size(setup->grid, axis),
               other_size = fly_sweep_axis_size(setup->grid, other);
  return !strchr(argument_nth(scene->arguments, "vary", axis), ':') &&
         size * scene->ways <= FIGURE_COLOUR_COUNT &&
         (other_size > size || (setup->maxima && other_size == size));
}

static bool prepare_map(sweep_scene *scene) {
  const size_t x_count = scene->across.count, y_count = scene->second.count;
  scene->x = malloc((x_count + y_count + x_count * y_count) * sizeof *scene->x);
  if (!scene->x) {
    return false;
  }
  scene->y = scene->x + x_count;
  scene->cells = scene->y + y_count;
  for (size_t i = 0; i < x_count; i++) {
    scene->x[i] = scene->across.stops[i].value;
  }
  for (size_t j = 0; j < y_count; j++) {
    scene->y[j] = scene->second.stops[j].value;
  }
  return true;
}

fly_status scene_make(sweep_scene *scene, const sweep_setup *setup, const cli_arguments *arguments) {
  const fly_sweep *grid = setup->grid;
  *scene = (sweep_scene){.setup = setup,
                         .arguments = arguments,
                         .truest = setup->state->sweeps[setup->modes - 1],
                         .ways = grid->follow == FLY_BOTH_WAYS ? 2 : 1};
  size_t axes[2] = {0, 0}, count = 0;
  for (size_t axis = 0; axis < grid->axis_count; axis++) {
    if (grid->axes[axis].size > 1 && !grid->axes[axis].is_label && count++ < 2) {
      axes[count - 1] = axis;
    }
  }
  if (count > 2) {
    return report_error(FLY_ERROR_ARGUMENT,
                        "--plot draws a sweep of one or two values, and this one varies %zu", count);
  }
  const bool has_classes = setup->state->basins || (argument_given(arguments, "classify") && !setup->maxima);
  const bool may_overlay = count == 2 && !has_classes;
  const bool second_is_few = may_overlay && is_few(scene, axes[1], axes[0]);
  const bool first_is_few = may_overlay && !second_is_few && is_few(scene, axes[0], axes[1]);
  scene->is_map = count == 2 && !first_is_few && !second_is_few;
  scene->across = sort_axis(grid, axes[first_is_few]);
  scene->second = count == 2 ? sort_axis(grid, axes[!first_is_few]) : no_axis();
  return scene->across.stops && scene->second.stops && (!scene->is_map || prepare_map(scene))
             ? FLY_OK
             : report_no_memory();
}

void scene_free(sweep_scene *scene) {
  free(scene->across.stops);
  free(scene->second.stops);
  free(scene->x);
}

size_t scene_largest(const fly_sweep *sweep, size_t point) {
  const double *exponents = fly_sweep_exponents(sweep, point);
  size_t largest = 0;
  for (size_t i = 1; i < fly_sweep_exponent_count(sweep); i++) {
    largest = exponents[i] > exponents[largest] ? i : largest;
  }
  return largest;
}
