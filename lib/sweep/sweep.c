/* Describing and starting a sweep. */
#include "sweep/sweep.h"

#include "base/alloc.h"

#include <math.h>
#include <string.h>

/* A larger system fills the vectors by itself, and lanes would only crowd the cache. */
enum { MOST_COMPONENTS_IN_LANES = 512 };

fly_sweep *fly_sweep_create(void) { return fly_alloc(1, sizeof(fly_sweep)); }

static void drop_results(fly_sweep *sweep) {
  for (size_t point = 0; sweep->points && point < sweep->point_count; point++) {
    fly_free(sweep->points[point].values);
  }
  fly_free(sweep->points);
  fly_free(sweep->exponents);
  fly_system_destroy(sweep->system);
  fly_plan_release(&sweep->plan);
  sweep->points = NULL;
  sweep->exponents = NULL;
  sweep->system = NULL;
  memset(sweep->warned_at, 0, sizeof sweep->warned_at);
}

void fly_sweep_destroy(fly_sweep *sweep) {
  if (!sweep) {
    return;
  }
  drop_results(sweep);
  for (size_t axis = 0; axis < sweep->axis_count; axis++) {
    fly_free(sweep->axes[axis].name);
    fly_free(sweep->axes[axis].values);
  }
  for (size_t i = 0; i < sweep->probe_count; i++) {
    fly_free((char *)sweep->probes[i].of);
    fly_free((char *)sweep->probes[i].section);
  }
  fly_free(sweep);
}

const char *fly_sweep_message(const fly_sweep *sweep) {
  return sweep ? sweep->message.text : "the sweep is NULL";
}

static fly_status require_open(fly_sweep *sweep, const char *name) {
  if (!sweep) {
    return FLY_ERROR_ARGUMENT;
  }
  if (sweep->points) {
    return fly_fail(&sweep->message, FLY_ERROR_STATE, "the sweep has started, and can no longer be changed");
  }
  return name && *name ? FLY_OK : fly_fail(&sweep->message, FLY_ERROR_ARGUMENT, "the name is empty");
}

static fly_status check_axis(fly_sweep *sweep, const char *name, size_t count) {
  FLY_TRY(require_open(sweep, name));
  for (size_t axis = 0; axis < sweep->axis_count; axis++) {
    if (strcmp(name, sweep->axes[axis].name) == 0) {
      return fly_fail(&sweep->message, FLY_ERROR_ARGUMENT, "%s is varied twice", name);
    }
  }
  if (count == 0) {
    return fly_fail(&sweep->message, FLY_ERROR_ARGUMENT,
                    "the count of values for %s is 0; it must be 1 or more", name);
  }
  if (sweep->axis_count == FLY_MAX_AXES) {
    return fly_fail(&sweep->message, FLY_ERROR_LIMIT, "%s is past the limit of %d axes", name, FLY_MAX_AXES);
  }
  const double points = (double)count * fmax(1, (double)sweep->point_count);
  if (points > FLY_MAX_POINTS) {
    return fly_fail(&sweep->message, FLY_ERROR_LIMIT, "with %s the grid has %.0f points, and the limit is %d",
                    name, points, FLY_MAX_POINTS);
  }
  return FLY_OK;
}

/* Takes over `values`, which is NULL if its allocation failed. */
static fly_status add_axis(fly_sweep *sweep, const char *name, size_t count, double *values) {
  for (size_t i = 0; values && i < count; i++) {
    if (!isfinite(values[i])) {
      fly_free(values);
      return fly_fail(&sweep->message, FLY_ERROR_ARGUMENT, "value %zu of %s is not finite", i + 1, name);
    }
  }
  char *own_name = values ? fly_duplicate_text(name) : NULL;
  if (!own_name) {
    fly_free(values);
    return fly_fail_no_memory(&sweep->message);
  }
  sweep->point_count = sweep->axis_count > 0 ? sweep->point_count * count : count;
  sweep->axes[sweep->axis_count++] = (fly_axis){.name = own_name, .size = count, .values = values};
  return FLY_OK;
}

fly_status fly_sweep_vary(fly_sweep *sweep, const char *name, size_t count, const double *values) {
  FLY_TRY(check_axis(sweep, name, values ? count : 0));
  return add_axis(sweep, name, count, fly_duplicate(values, count, sizeof *values));
}

/* The short decimal that a value is within rounding of, if any: 0.93, not 0.9299999999999999. */
static double tidy(double value, double size) {
  const double scale = pow(10, 13 - ceil(log10(size))), rounded = round(value * scale) / scale;
  return fabs(rounded - value) <= 4e-16 * size ? rounded + 0.0 : value;
}

fly_status fly_sweep_vary_range(fly_sweep *sweep, const char *name, double first, double last, size_t count) {
  FLY_TRY(check_axis(sweep, name, count));
  if (!isfinite(last - first)) {
    return fly_fail(&sweep->message, FLY_ERROR_ARGUMENT, "the range of %s is not finite", name);
  }
  double *values = fly_alloc(count, sizeof *values);
  for (size_t i = 0; values && i < count; i++) {
    const double between = first + (last - first) * ((double)i / fmax(1, (double)count - 1));
    values[i] = i == 0 ? first : i == count - 1 ? last : tidy(between, fmax(fabs(first), fabs(last)));
  }
  return add_axis(sweep, name, count, values);
}

fly_status fly_sweep_add_probe(fly_sweep *sweep, fly_probe_spec spec) {
  FLY_TRY(require_open(sweep, spec.of ? spec.of : spec.type->name));
  size_t place = 0;
  while (place < sweep->probe_count && sweep->probes[place].type != spec.type) {
    place++;
  }
  if (place == FLY_MAX_PROBES) {
    return fly_fail(&sweep->message, FLY_ERROR_LIMIT, "a sweep has at most %d probes", FLY_MAX_PROBES);
  }
  if (spec.of && !(spec.of = fly_duplicate_text(spec.of))) {
    return fly_fail_no_memory(&sweep->message);
  }
  if (spec.section && !(spec.section = fly_duplicate_text(spec.section))) {
    fly_free((char *)spec.of);
    return fly_fail_no_memory(&sweep->message);
  }
  fly_free((char *)sweep->probes[place].of);
  fly_free((char *)sweep->probes[place].section);
  sweep->probes[place] = spec;
  sweep->probe_count += place == sweep->probe_count;
  return FLY_OK;
}

fly_status fly_sweep_set_maxima(fly_sweep *sweep, const char *name, size_t limit) {
  FLY_TRY(require_open(sweep, name));
  if (limit == 0 || limit > FLY_MAX_MAXIMA) {
    return fly_fail(&sweep->message, FLY_ERROR_ARGUMENT, "the limit on maxima must be from 1 to %d, not %zu",
                    FLY_MAX_MAXIMA, limit);
  }
  return fly_sweep_add_probe(sweep, (fly_probe_spec){.type = &fly_maxima_probe, .of = name, .limit = limit});
}

fly_status fly_sweep_set_point_callback(fly_sweep *sweep, fly_point_fn on_point, void *user) {
  if (!sweep) {
    return FLY_ERROR_ARGUMENT;
  }
  sweep->on_point = on_point;
  sweep->user = user;
  return FLY_OK;
}

void fly_sweep_blame(const fly_sweep *sweep, size_t point, const fly_message *cause, fly_message *message) {
  fly_message place = {"at "};
  for (size_t axis = 0; axis < sweep->axis_count; axis++) {
    const size_t used = strlen(place.text);
    const bool is_direction = axis == fly_sweep_varied_count(sweep);
    fly_format(place.text + used, sizeof place.text - used, "%s%s = %s", axis > 0 ? ", " : "",
               sweep->axes[axis].name,
               is_direction ? fly_option_word(FLY_OPTION_FOLLOW, fly_sweep_direction(sweep, point))
                            : fly_number(fly_sweep_value(sweep, point, axis)).text);
  }
  const fly_message copy = *cause;
  fly_format(message->text, sizeof message->text, "%s: %s", place.text, copy.text);
}

fly_status fly_sweep_place(const fly_sweep *sweep, size_t point, fly_system *system, fly_message *message) {
  for (size_t axis = 0; axis < sweep->axis_count; axis++) {
    const fly_status status =
        sweep->axes[axis].is_label
            ? FLY_OK
            : fly_system_set(system, sweep->axes[axis].name, fly_sweep_value(sweep, point, axis));
    if (status != FLY_OK) {
      return fly_fail(message, status, "%s", fly_system_message(system));
    }
  }
  return FLY_OK;
}

size_t fly_sweep_workers(const fly_sweep *sweep, size_t count) {
  const size_t threads =
      sweep->launch || fly_has_feature("openmp") ? (size_t)sweep->plan.options->value[FLY_OPTION_THREADS] : 1;
  return threads < count ? threads : count;
}

/* Whether an order is exactly 1, and how many orders differ, both change the memory; so the worst case is
 * a system whose orders all differ. */
static fly_status check_memory(fly_sweep *sweep, fly_system *scratch) {
  const fly_plan *plan = &sweep->plan;
  const size_t n = plan->stepper.dimension;
  double *orders = fly_alloc(n, sizeof *orders);
  for (size_t i = 0; orders && i < n; i++) {
    orders[i] = (double)(i + 1) / (double)(n + 1);
  }
  const bool is_plain = fly_system_tap_count(scratch) == 0 && fly_system_initial_value_count(scratch) == n;
  const bool ready =
      orders && (!sweep->orders_vary || !is_plain || fly_system_set_orders(scratch, orders) == FLY_OK);
  fly_free(orders);
  if (!ready) {
    return fly_fail_no_memory(&sweep->message);
  }
  const fly_system *systems[FLY_LANES];
  for (size_t lane = 0; lane < FLY_LANES; lane++) {
    systems[lane] = scratch;
  }
  double each = 0;
  FLY_TRY(fly_plan_bytes(plan, systems, sweep->lanes, plan->planned_steps, &each, &sweep->message));
  const fly_watched run = fly_sweep_watched(sweep, systems, sweep->lanes);
  for (const fly_probe_spec *spec = sweep->probes; spec < sweep->probes + sweep->probe_count; spec++) {
    each += spec->type->working_bytes ? spec->type->working_bytes(spec, &run) : 0;
  }
  const double probed = 8 * (double)fly_sweep_most_values(sweep);
  const double results =
      (double)sweep->point_count * (sizeof(fly_point) + 8 * (double)plan->stepper.tangents + probed);
  const size_t workers = fly_sweep_workers(sweep, sweep->point_count);
  const fly_status status = fly_plan_check_budget(
      plan, plan->planned_steps, (double)workers * (each + probed * (double)sweep->lanes) + results, 0,
      &sweep->message);
  if (status != FLY_OK) {
    const fly_message cause = sweep->message;
    return fly_fail(&sweep->message, status, "counting the results and %zu thread%s, %s", workers,
                    workers == 1 ? "" : "s", cause.text);
  }
  return FLY_OK;
}

/* `placed` is at any point of the grid. */
static fly_status warn_of_idle_axes(fly_sweep *sweep, const fly_system *placed) {
  fly_message names = {""};
  for (size_t axis = 0; axis < sweep->axis_count; axis++) {
    const char *name = sweep->axes[axis].name;
    bool is_used = true;
    FLY_TRY(sweep->axes[axis].is_label ? FLY_OK
                                       : fly_system_uses(placed, name, NULL, &is_used, &sweep->message));
    for (size_t i = 0; !is_used && i < sweep->probe_count; i++) {
      FLY_TRY(fly_system_uses(placed, name, sweep->probes[i].of, &is_used, &sweep->message));
      is_used |= sweep->probes[i].section != NULL; /* which may read any parameter */
    }
    const size_t length = strlen(names.text);
    if (!is_used) {
      fly_format(names.text + length, sizeof names.text - length, "%s%s", length ? " or " : "", name);
    }
  }
  if (*names.text) {
    fly_message *warning = &sweep->warnings[FLY_WARNING_UNUSED];
    sweep->warned_at[FLY_WARNING_UNUSED] = 1;
    fly_format(
        warning->text, sizeof warning->text,
        "varying %.200s changes nothing, since no equation, order or start uses it; a value that is set or "
        "varied no longer follows its formula",
        names.text);
  }
  return FLY_OK;
}

static fly_status check_points(fly_sweep *sweep, fly_system *scratch) {
  const size_t n = sweep->plan.stepper.dimension;
  bool has_all_exponents = false;
  double most = -1;
  size_t largest = 0; /* the point that needs the most memory */
  sweep->orders_vary = sweep->is_fractional = false;
  sweep->most_rows = 0;
  for (size_t point = 0; point < sweep->point_count; point++) {
    FLY_TRY(fly_sweep_place(sweep, point, scratch, &sweep->message));
    const fly_status status = fly_plan_check_values(&sweep->plan, scratch, &sweep->message);
    if (status != FLY_OK) {
      fly_sweep_blame(sweep, point, &sweep->message, &sweep->message);
      return status;
    }
    sweep->orders_vary |=
        memcmp(fly_system_orders(scratch), fly_system_orders(sweep->system), n * sizeof(double)) != 0;
    sweep->is_fractional |= fly_system_is_fractional(scratch);
    has_all_exponents =
        has_all_exponents || fly_plan_check_exponents(&sweep->plan, scratch, &sweep->message) == FLY_OK;
    const size_t rows = fly_system_lowered_dimension(scratch);
    sweep->most_rows = rows > sweep->most_rows ? rows : sweep->most_rows;
    const double size = (double)rows + fly_system_longest_lag(scratch);
    largest = size >= most ? point : largest;
    most = fmax(most, size);
  }
  FLY_TRY(fly_sweep_place(sweep, largest, scratch, &sweep->message));
  FLY_TRY(has_all_exponents ? FLY_OK : fly_plan_check_exponents(&sweep->plan, scratch, &sweep->message));
  for (size_t i = 0; i < sweep->probe_count; i++) {
    FLY_TRY(fly_probe_check(sweep->probes + i, scratch, &sweep->message));
  }
  FLY_TRY(warn_of_idle_axes(sweep, scratch));
  const fly_status status = check_memory(sweep, scratch);
  if (status != FLY_ERROR_LIMIT || sweep->lanes == 1) {
    return status;
  }
  sweep->lanes = 1; /* slower, but it may fit */
  return check_memory(sweep, scratch);
}

/* Long direct sums already fill the vectors, along the time. A delay line has one lane. */
static bool suits_lanes(const fly_plan *plan, const fly_system *system) {
  const fly_stepper_spec *spec = &plan->stepper;
  return !plan->is_adaptive && fly_system_has_lanes(system) &&
         !fly_system_has_taps_of(system, FLY_TAP_DELAY) &&
         (fly_plan_is_short(plan) || spec->engine != FLY_ENGINE_DIRECT) && !spec->scheme.converge &&
         spec->dimension * (1 + spec->tangents) <= MOST_COMPONENTS_IN_LANES;
}

static fly_status prepare(fly_sweep *sweep, const fly_system *system, const fly_options *options,
                          fly_memory memory) {
  fly_plan *plan = &sweep->plan;
  FLY_TRY(fly_plan_check_memory(memory, &sweep->message));
  if (sweep->axis_count == 0) {
    return fly_fail(&sweep->message, FLY_ERROR_ARGUMENT, "the sweep varies nothing: add an axis first");
  }
  for (size_t axis = 0; system && axis < sweep->axis_count; axis++) {
    FLY_TRY(sweep->axes[axis].is_label
                ? FLY_OK
                : fly_system_check_variable(system, sweep->axes[axis].name, &sweep->message));
  }
  FLY_TRY(fly_plan_init(plan, system, options, memory, &sweep->message));
  FLY_TRY(fly_plan_require_end(plan, &sweep->message));
  plan->stepper.threads = 1;
  plan->spectrum.singular_values = false;
  sweep->lanes = suits_lanes(plan, system) ? FLY_LANES : 1;
  sweep->system = fly_system_clone(system);
  fly_system *scratch = sweep->system ? fly_system_clone(system) : NULL;
  const fly_status status = scratch ? check_points(sweep, scratch) : fly_fail_no_memory(&sweep->message);
  fly_system_destroy(scratch);
  FLY_TRY(status);
  const size_t values = sweep->point_count * plan->stepper.tangents;
  sweep->exponents = fly_alloc(values, sizeof *sweep->exponents);
  for (size_t i = 0; sweep->exponents && i < values; i++) {
    sweep->exponents[i] = NAN;
  }
  sweep->points = sweep->exponents ? fly_alloc(sweep->point_count, sizeof *sweep->points) : NULL;
  return sweep->points ? FLY_OK : fly_fail_no_memory(&sweep->message);
}

fly_status fly_sweep_start(fly_sweep *sweep, const fly_system *system, const fly_options *options,
                           fly_memory memory) {
  if (!sweep) {
    return FLY_ERROR_ARGUMENT;
  }
  /* The options may be this sweep's own, from fly_sweep_options. */
  fly_options *old_options = sweep->plan.options;
  sweep->plan.options = NULL;
  drop_results(sweep);
  const fly_status status = prepare(sweep, system, options, memory);
  fly_options_destroy(old_options);
  if (status != FLY_OK) {
    drop_results(sweep);
  }
  return status;
}
