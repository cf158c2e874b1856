#include "sweep/values.h"

#include "base/digest.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char PRIMES[] = "'''''''''";
enum { DEGREES = sizeof PRIMES };

static bool add_value(grid_values *list, const fly_system *system, const char *name) {
  grid_value *value = &list->values[list->count++];
  *value =
      (grid_value){.name = strdup(name), .first = fly_system_get(system, name), .digest = FLY_DIGEST_START};
  return value->name != NULL;
}

static bool add_state(grid_values *list, const fly_system *system, const char *state) {
  const size_t size = strlen(state) + sizeof PRIMES + sizeof "order()";
  char *name = malloc(size);
  if (!name) {
    return false;
  }
  snprintf(name, size, "order(%s)", state);
  bool complete = add_value(list, system, name);
  for (int degree = 0; complete && degree < DEGREES; degree++) {
    snprintf(name, size, "%s%.*s(0)", state, degree, PRIMES);
    complete = isnan(fly_system_get(system, name)) || add_value(list, system, name);
  }
  free(name);
  return complete;
}

static void note_value(grid_value *value, double number) {
  value->last = number;
  value->varies |= number != value->first && !(isnan(number) && isnan(value->first));
  uint64_t bits = UINT64_MAX; /* for any NaN, whose sign differs between CPUs */
  if (!isnan(number)) {
    memcpy(&bits, &number, sizeof bits);
  }
  value->digest = fly_digest_add_word(value->digest, bits);
}

bool grid_values_follow(grid_values *list, const fly_system *system, const fly_sweep *grid) {
  const size_t parameters = fly_system_parameter_count(system), states = fly_system_dimension(system);
  *list = (grid_values){.parameter_count = parameters,
                        .values = calloc(parameters + states * (1 + DEGREES), sizeof *list->values)};
  fly_system *placed = fly_system_clone(system);
  bool complete = placed && list->values;
  fly_message ignored; /* the sweep's start has placed every point */
  if (complete) {
    (void)fly_sweep_place(grid, 0, placed, &ignored);
  }
  for (size_t i = 0; complete && i < parameters; i++) {
    complete = add_value(list, placed, fly_system_parameter_name(system, i));
  }
  for (size_t i = 0; complete && i < states; i++) {
    complete = add_state(list, placed, fly_system_state_name(system, i));
  }
  for (size_t point = 0; complete && point < fly_sweep_point_count(grid); point++) {
    (void)fly_sweep_place(grid, point, placed, &ignored);
    for (size_t i = 0; i < list->count; i++) {
      note_value(&list->values[i], fly_system_get(placed, list->values[i].name));
    }
  }
  fly_system_destroy(placed);
  return complete;
}

void grid_values_free(grid_values *list) {
  for (size_t i = 0; i < list->count; i++) {
    free(list->values[i].name);
  }
  free(list->values);
}
