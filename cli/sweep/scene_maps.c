/* Maps over two axes: of regimes or the largest exponent, and of each measure. */
#include "plot/runs.h"
#include "sweep/scene.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { LABEL_SIZE = 256, MOST_COLUMNS = 3, LONGEST_PERIOD = 8 };

/* Periods 1 to LONGEST_PERIOD are at their own index. Doublings darken through blue, others are green
 * or purple, and only chaos is warm. */
static const figure_class REGIMES[] = {{"equilibrium", 0xFFF7D6},
                                       {"period 1", 0xC6DBEF},
                                       {"period 2", 0x6BAED6},
                                       {"period 3", 0x009E73},
                                       {"period 4", 0x2171B5},
                                       {"period 5", 0xCC79A7},
                                       {"period 6", 0xA1D99B},
                                       {"period 7", 0x17BECF},
                                       {"period 8", 0x08306B},
                                       {"period > 8", 0x6A3D9A},
                                       {"chaotic", 0xE69F00},
                                       {"hyperchaotic", 0xB2182B},
                                       {"diverged", FIGURE_FAILED_COLOUR},
                                       {"undecided", 0xA0A0A0}};
enum { REGIME_COUNT = sizeof REGIMES / sizeof *REGIMES };

static double regime_at(const fly_sweep *sweep, size_t point, const char *name) {
  const char *word = fly_sweep_cell_named(sweep, point, name).word;
  const double period = fly_sweep_cell_named(sweep, point, "period").number;
  if (period >= 1) {
    return fmin(period, LONGEST_PERIOD + 1);
  }
  size_t index = 0;
  while (index + 1 < REGIME_COUNT && !(word && strcmp(word, REGIMES[index].label) == 0)) {
    index++;
  }
  return (double)index;
}

static double exponent_at(const fly_sweep *sweep, size_t point, const char *name) {
  (void)name;
  return fly_sweep_exponents(sweep, point)[scene_largest(sweep, point)];
}

static double measure_at(const fly_sweep *sweep, size_t point, const char *name) {
  return fly_sweep_cell_named(sweep, point, name).number;
}

typedef struct {
  double (*read)(const fly_sweep *sweep, size_t point, const char *name);
  const char *name;
  size_t mode;
} map_source;

static void draw_map(figure *fig, const sweep_scene *scene, map_source source, size_t way) {
  const fly_sweep_state *state = scene->setup->state;
  const size_t x_count = scene->across.count, y_count = scene->second.count;
  for (size_t i = 0; i < x_count; i++) {
    for (size_t j = 0; j < y_count; j++) {
      scene->cells[i * y_count + j] =
          source.read(state->sweeps[source.mode], scene_point(scene, i, j, way), source.name);
    }
  }
  char text[LABEL_SIZE];
  snprintf(text, sizeof text, "%s%s", plot_memory_title(state->memory.modes[source.mode]),
           scene->ways == 1 ? ""
           : way == 0       ? ", followed up"
                            : ", followed down");
  figure_panel *panel = figure_add_panel(fig, text, scene->across.name, scene->second.name);
  if (source.read == regime_at) {
    figure_add_class_map(panel, REGIME_COUNT, REGIMES, x_count, scene->x, y_count, scene->y, scene->cells);
  } else if (source.read == exponent_at) {
    figure_add_map(panel, "largest Lyapunov exponent", x_count, scene->x, y_count, scene->y, scene->cells);
  } else {
    snprintf(text, sizeof text, "%s of %s", source.name, argument_text(scene->arguments, "of"));
    figure_add_map(panel, text, x_count, scene->x, y_count, scene->y, scene->cells);
    figure_make_map_sequential(panel);
  }
}

void scene_draw_maps(figure *fig, const sweep_scene *scene) {
  const sweep_setup *setup = scene->setup;
  const bool classifies = argument_given(scene->arguments, "classify");
  const size_t leading = classifies ? 1 : setup->shape.exponent_count > 0 ? setup->modes : 0;
  size_t count = leading;
  while (fly_sweep_measure_name(setup->state, count - leading)) {
    count++;
  }
  count *= scene->ways;
  const size_t rows = (count + MOST_COLUMNS - 1) / MOST_COLUMNS;
  for (size_t index = 0; index < count; index++) {
    const size_t which = index / scene->ways, last = setup->modes - 1;
    if (index % rows == 0) {
      figure_add_column(fig);
    }
    draw_map(fig, scene,
             which >= leading
                 ? (map_source){measure_at, fly_sweep_measure_name(setup->state, which - leading), last}
             : classifies ? (map_source){regime_at, "regime", last}
                          : (map_source){exponent_at, NULL, which},
             index % scene->ways);
  }
}
