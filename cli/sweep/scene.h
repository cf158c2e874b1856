/* How a sweep's grid is laid onto a figure. An axis with a single value does not count. */
#ifndef CLI_SWEEP_SCENE_H
#define CLI_SWEEP_SCENE_H

#include "plot/figure.h"
#include "sweep/setup.h"

typedef struct {
  double value;
  size_t offset; /* its share of a point's number */
} axis_stop;

/* An axis in ascending order, which a list need not have. */
typedef struct {
  const char *name;
  size_t count;
  axis_stop *stops;
} sorted_axis;

typedef struct {
  const sweep_setup *setup;
  const cli_arguments *arguments;
  const fly_sweep *truest; /* that of full memory, if there is one */
  sorted_axis across;
  sorted_axis
      second;  /* upwards in a map, and otherwise in colours; without one, a single stop with no name */
  size_t ways; /* 2 with --follow both: a point's way down then comes right after its way up */
  bool is_map;
  double *x, *y, *cells; /* of a map, as figure_add_map takes them; the cells are for the drawer to fill */
} sweep_scene;

/* Refuses more than two axes. Call scene_free, after a failure too. */
fly_status scene_make(sweep_scene *scene, const sweep_setup *setup, const cli_arguments *arguments);
void scene_free(sweep_scene *scene);

static inline size_t scene_point(const sweep_scene *scene, size_t across, size_t second, size_t way) {
  return scene->across.stops[across].offset + scene->second.stops[second].offset + way;
}

/* Which of a point's exponents is the largest, since QR order need not descend. */
size_t scene_largest(const fly_sweep *sweep, size_t point);

void scene_draw_curves(figure *fig, const sweep_scene *scene);
void scene_draw_maps(figure *fig, const sweep_scene *scene);
fly_status scene_draw_basins(figure *fig, const sweep_scene *scene);

#endif
