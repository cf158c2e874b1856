/* Panels along one axis. Each value of a second axis, and each way of following, is a layer with its colour.
 */
#include "plot/runs.h"
#include "sweep/scene.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { LABEL_SIZE = 256 };

static size_t count_layers(const sweep_scene *scene) { return scene->second.count * scene->ways; }

static size_t point_of(const sweep_scene *scene, size_t layer, size_t stop) {
  return scene_point(scene, stop, layer / scene->ways, layer % scene->ways);
}

/* Only the top panel needs the legend. */
static figure_series *add_layer(figure_panel *panel, const sweep_scene *scene, size_t layer,
                                figure_style style, bool is_top) {
  const sorted_axis *second = &scene->second;
  char label[LABEL_SIZE] = "";
  if (second->name) {
    snprintf(label, sizeof label, "%s = %.8g%s", second->name, second->stops[layer / scene->ways].value,
             scene->ways == 2 ? ", " : "");
  }
  if (scene->ways == 2) {
    snprintf(label + strlen(label), sizeof label - strlen(label), "%s %s", scene->across.name,
             layer % 2 == 0 ? "rising" : "falling");
  }
  return figure_add_series(panel, style, is_top && *label ? label : NULL);
}

static void add_error(figure_series *curve, const fly_sweep *sweep, size_t point, size_t exponent, double x) {
  const fly_values errors = fly_sweep_values_named(sweep, point, "standard_errors");
  const double value = fly_sweep_exponents(sweep, point)[exponent];
  const double error = exponent < errors.count ? errors.values[exponent] : NAN;
  figure_add_band(curve, x, value - error, value + error);
}

/* Colours tell either the exponents apart or the layers, so with layers only the largest is shown. */
static void draw_exponents(figure *fig, const sweep_scene *scene, size_t mode) {
  const fly_sweep *sweep = scene->setup->state->sweeps[mode];
  const fly_memory memory = scene->setup->state->memory.modes[mode];
  const bool has_errors = argument_given(scene->arguments, "standard-errors"),
             layered = count_layers(scene) > 1;
  exponent_plot plot = {.count = 1};
  figure_panel *panel = NULL;
  if (layered) {
    panel = figure_add_panel(fig, plot_memory_title(memory), scene->across.name, "largest exponent");
    figure_add_zero_line(panel);
  } else {
    plot = exponent_plot_start(fig, memory, fly_sweep_exponent_count(sweep), scene->across.name);
  }
  for (size_t layer = 0; layer < count_layers(scene); layer++) {
    plot.curves[0] = layered ? add_layer(panel, scene, layer, FIGURE_LINE, mode == 0) : plot.curves[0];
    for (size_t i = 0; i < scene->across.count; i++) {
      const size_t point = point_of(scene, layer, i), first = layered ? scene_largest(sweep, point) : 0;
      exponent_plot_add(&plot, scene->across.stops[i].value, fly_sweep_exponents(sweep, point) + first);
      for (size_t k = 0; has_errors && k < plot.count; k++) {
        add_error(plot.curves[k], sweep, point, first + k, scene->across.stops[i].value);
      }
    }
  }
}

static void draw_diagram(figure *fig, const sweep_scene *scene, const char *title, bool is_top) {
  const sweep_setup *setup = scene->setup;
  char label[LABEL_SIZE];
  snprintf(label, sizeof label,
           argument_given(scene->arguments, "section") ? "%s on the section"
           : fly_system_is_map(setup->model.system)    ? "iterates of %s"
                                                       : "maxima of %s",
           setup->maxima);
  figure_panel *panel = figure_add_panel(fig, title, scene->across.name, label);
  for (size_t layer = 0; layer < count_layers(scene); layer++) {
    figure_series *dots = add_layer(panel, scene, layer, FIGURE_DOTS, is_top);
    for (size_t i = 0; i < scene->across.count; i++) {
      size_t count = 0;
      const double *found = fly_sweep_maxima(scene->truest, point_of(scene, layer, i), &count);
      for (size_t j = 0; j < count; j++) {
        figure_add_point(dots, scene->across.stops[i].value, found[j]);
      }
    }
  }
}

static void draw_column(figure_panel *panel, const sweep_scene *scene, const char *name, figure_style style,
                        bool is_top) {
  for (size_t layer = 0; layer < count_layers(scene); layer++) {
    figure_series *series = add_layer(panel, scene, layer, style, is_top);
    for (size_t i = 0; i < scene->across.count; i++) {
      figure_add_point(series, scene->across.stops[i].value,
                       fly_sweep_cell_named(scene->truest, point_of(scene, layer, i), name).number);
    }
  }
}

/* Periods, and with one layer the other regimes along 0. */
static void draw_regimes(figure *fig, const sweep_scene *scene, bool is_top) {
  static const char *const regimes[] = {"equilibrium", "chaotic", "hyperchaotic", "diverged", "undecided"};
  const unsigned colours[] = {figure_colour(2), figure_colour(1), figure_colour(3), FIGURE_FAILED_COLOUR,
                              FIGURE_UNKNOWN_COLOUR};
  figure_panel *panel = figure_add_panel(fig, NULL, scene->across.name, "period");
  figure_add_zero_line(panel);
  draw_column(panel, scene, "period", FIGURE_MARKERS, is_top);
  for (size_t kind = 0; count_layers(scene) == 1 && kind < sizeof regimes / sizeof *regimes; kind++) {
    figure_series *markers = NULL;
    for (size_t i = 0; i < scene->across.count; i++) {
      const char *word = fly_sweep_cell_named(scene->truest, point_of(scene, 0, i), "regime").word;
      if (word && strcmp(word, regimes[kind]) == 0) {
        markers = markers ? markers : figure_add_series(panel, FIGURE_MARKERS, regimes[kind]);
        figure_add_point(markers, scene->across.stops[i].value, 0);
      }
    }
    figure_set_colour(markers, colours[kind]);
  }
}

void scene_draw_curves(figure *fig, const sweep_scene *scene) {
  const sweep_setup *setup = scene->setup;
  size_t panels = 0;
  for (; setup->shape.exponent_count > 0 && panels < setup->modes; panels++) {
    draw_exponents(fig, scene, panels);
  }
  /* The rest lies under the title of the last mode, which is full if there are two. */
  const char *title = plot_memory_title(setup->state->memory.modes[setup->modes - 1]);
  if (setup->maxima) {
    draw_diagram(fig, scene, panels == 0 ? title : NULL, panels == 0);
    panels++;
  }
  const char *name = NULL;
  for (size_t index = 0; (name = fly_sweep_measure_name(scene->setup->state, index)); index++, panels++) {
    char label[LABEL_SIZE];
    snprintf(label, sizeof label, "%s of %s", name, argument_text(scene->arguments, "of"));
    draw_column(figure_add_panel(fig, panels == 0 ? title : NULL, scene->across.name, label), scene, name,
                FIGURE_LINE, panels == 0);
  }
  if (argument_given(scene->arguments, "classify")) {
    draw_regimes(fig, scene, panels == 0);
  }
}
