#include "system/lowering.h"

#include "base/alloc.h"
#include "system/definition.h"

#include <math.h>
#include <string.h>

typedef struct {
  fly_definition base;
  const fly_system *original;
  fly_wiring wiring;
} lowering;

fly_wiring *fly_wiring_of(const fly_system *lowered) { return &((lowering *)lowered->definition)->wiring; }

const fly_system *fly_original_of(const fly_system *lowered) {
  const bool is_lowered = lowered->definition->operations->create_field == fly_lowered_field_create;
  return is_lowered ? ((const lowering *)lowered->definition)->original : lowered;
}

/* ---- What a system needs ---- */

static size_t derivatives_of(const fly_system *system, size_t state) {
  const double order = fly_system_orders(system)[state];
  return order > 1 && order <= FLY_MAX_ORDER ? (size_t)ceil(order) - 1 : 0;
}

static bool is_hidden(const fly_system *system, fly_tap tap) {
  return tap.kind == FLY_TAP_DERIVATIVE && tap.amount != floor(tap.amount) &&
         !fly_tap_is_right_hand_side(system, tap);
}

static bool is_driven_by_equation(const fly_system *system, fly_tap tap) {
  return is_hidden(system, tap) && tap.amount > (double)derivatives_of(system, tap.state);
}

static bool may_be_hidden(const fly_system *system, fly_tap tap) {
  return is_hidden(system, tap) || (tap.kind == FLY_TAP_DERIVATIVE && !tap.is_fixed);
}

static size_t count_taps(const fly_system *system, bool (*test)(const fly_system *, fly_tap)) {
  size_t count = 0;
  for (size_t i = 0; i < fly_system_tap_count(system); i++) {
    count += test(system, fly_system_tap(system, i));
  }
  return count;
}

bool fly_system_hides_states(const fly_system *system) { return count_taps(system, is_hidden) > 0; }

bool fly_system_may_hide_states(const fly_system *system) { return count_taps(system, may_be_hidden) > 0; }

bool fly_system_drives_hidden_states(const fly_system *system) {
  return count_taps(system, is_driven_by_equation) > 0;
}

size_t fly_system_initial_value_count(const fly_system *system) {
  size_t rows = fly_system_dimension(system);
  for (size_t i = 0; i < fly_system_dimension(system); i++) {
    rows += derivatives_of(system, i);
  }
  return rows;
}

size_t fly_system_lowered_dimension(const fly_system *system) {
  return fly_system_initial_value_count(system) + count_taps(system, is_hidden);
}

bool fly_system_is_fractional(const fly_system *system) {
  for (size_t i = 0; i < system->dimension; i++) {
    if (fly_system_orders(system)[i] != floor(fly_system_orders(system)[i])) {
      return true;
    }
  }
  return fly_system_hides_states(system);
}

double fly_system_longest_lag(const fly_system *system) {
  double longest = 0;
  for (size_t i = 0; i < fly_system_tap_count(system); i++) {
    const fly_tap tap = fly_system_tap(system, i);
    longest = tap.kind == FLY_TAP_DELAY ? fmax(longest, tap.amount) : longest;
  }
  return longest;
}

uint64_t fly_system_shape(const fly_system *system) {
  const uint64_t mixer = UINT64_C(0x9E3779B97F4A7C15);
  uint64_t shape = 0;
  for (size_t i = 0; i < system->dimension; i++) {
    shape = (shape + derivatives_of(system, i)) * mixer;
  }
  for (size_t i = 0; i < fly_system_tap_count(system); i++) {
    const fly_tap tap = fly_system_tap(system, i);
    const double place = tap.kind == FLY_TAP_DELAY                 ? tap.amount > 0
                         : fly_tap_is_right_hand_side(system, tap) ? 2 * FLY_MAX_ORDER + 1
                                                                   : floor(tap.amount) + ceil(tap.amount);
    shape = (shape + (uint64_t)place) * mixer;
  }
  return shape;
}

void fly_system_start_from(fly_system *system, const fly_system *source, size_t count, const double *rows) {
  const size_t n = system->dimension;
  for (size_t i = 0, next = n; i < n; i++) {
    for (size_t degree = 0; degree <= derivatives_of(source, i); degree++) {
      const size_t row = degree == 0 ? i : next++, entry = fly_initial_entry(n, degree, i);
      if (row < count) {
        system->values[entry] = rows[row];
        system->pinned[entry] = true;
      }
    }
  }
  system->has_constant_past = true;
}

/* ---- Lowering ---- */

typedef struct {
  const fly_system *system;
  fly_wiring *wiring;
  fly_system *lowered;
} builder;

static fly_supply from_row(size_t row) { return (fly_supply){FLY_FROM_ROW, (uint32_t)row}; }

/* The derivative of a whole degree, up to the equation's own. */
static fly_supply derivative_of(const fly_wiring *wiring, size_t state, double degree) {
  fly_supply supply = from_row(state);
  for (int d = 0; d < degree; d++) {
    supply = wiring->drives[supply.index];
  }
  return supply;
}

static void set_row(const builder *b, size_t row, double order, double start, fly_supply drive) {
  b->lowered->values[row] = order;
  b->lowered->values[fly_initial_entry(b->lowered->dimension, 0, row)] = start;
  b->wiring->drives[row] = drive;
}

static void link_chains(const builder *b) {
  const fly_system *system = b->system;
  for (size_t i = 0, next = system->dimension; i < system->dimension; i++) {
    const size_t top = derivatives_of(system, i);
    size_t row = i;
    for (size_t degree = 0; degree < top; degree++, row = next++) {
      set_row(b, row, 1, fly_system_initial_derivatives(system, degree)[i], from_row(next));
    }
    set_row(b, row, fly_system_orders(system)[i] - (double)top,
            fly_system_initial_derivatives(system, top)[i], (fly_supply){FLY_FROM_EQUATION, (uint32_t)i});
  }
}

static void link_taps(const builder *b) {
  const fly_system *system = b->system;
  for (size_t i = 0, next = fly_system_initial_value_count(system); i < fly_system_tap_count(system); i++) {
    const fly_tap tap = fly_system_tap(system, i);
    fly_supply *supply = b->wiring->supplies + i;
    if (tap.kind == FLY_TAP_DELAY) {
      *supply = (fly_supply){tap.amount > 0 ? FLY_FROM_THE_PAST : FLY_FROM_ROW, (uint32_t)tap.state};
      continue;
    }
    *supply = derivative_of(b->wiring, tap.state, ceil(tap.amount));
    if (is_hidden(system, tap)) {
      set_row(b, next, fmin(ceil(tap.amount), fly_system_orders(system)[tap.state]) - tap.amount, 0, *supply);
      *supply = from_row(next++);
    }
  }
}

static bool add_name(fly_names *names, fly_place_text name) {
  /* Two taps may have the same order by chance. */
  while (fly_names_find(names, name.text, strlen(name.text)) != FLY_NOT_FOUND) {
    const fly_place_text taken = name;
    fly_format(name.text, sizeof name.text, "%.400s (%zu)", taken.text, names->count);
  }
  return fly_names_add(names, name.text, strlen(name.text)) != FLY_NOT_FOUND;
}

static bool name_rows(fly_names *names, const fly_system *system) {
  bool named = fly_names_add_all(names, &system->definition->states);
  fly_place_text name;
  for (size_t i = 0; i < system->dimension; i++) {
    for (size_t degree = 1; named && degree <= derivatives_of(system, i); degree++) {
      fly_format(name.text, sizeof name.text, "%s%.*s", fly_system_state_name(system, i), (int)degree,
                 "'''''''''");
      named = add_name(names, name);
    }
  }
  for (size_t i = 0; named && i < fly_system_tap_count(system); i++) {
    const fly_tap tap = fly_system_tap(system, i);
    if (is_hidden(system, tap)) {
      fly_format(name.text, sizeof name.text, "D^%g %s", tap.amount,
                 fly_system_state_name(system, tap.state));
      named = add_name(names, name);
    }
  }
  return named;
}

static void clear(fly_definition *definition) { fly_free(((lowering *)definition)->wiring.drives); }

static bool blame_data(const fly_system *system, double t, fly_message *message) {
  return fly_system_blame_data(fly_original_of(system), t, message);
}

static const fly_definition_operations operations = {
    .create_field = fly_lowered_field_create, .clear = clear, .blame_data = blame_data};

static bool describe(lowering *made, const fly_system *system) {
  const size_t rows = fly_system_lowered_dimension(system), taps = fly_system_tap_count(system);
  const bool is_dense = system->callbacks.field && !system->sparsity;
  size_t culprit = 0;
  made->original = system;
  made->wiring =
      (fly_wiring){.rows = rows, .drives = fly_alloc(rows + taps, sizeof(fly_supply)), .passes = 1};
  made->wiring.supplies = made->wiring.drives ? made->wiring.drives + rows : NULL;
  made->base.is_map = fly_system_is_map(system);
  made->base.has_jumps = fly_system_has_jumps(system);
  made->base.time_dependence = fly_system_time_dependence(system);
  made->base.jacobian_size = is_dense ? 0 : (size_t)fly_system_jacobian_size(system) + rows + taps;
  return made->wiring.drives && name_rows(&made->base.states, system) &&
         (!fly_system_has_taps_of(system, FLY_TAP_DERIVATIVE) ||
          system->definition->operations->count_passes(system, &made->wiring.passes, &culprit));
}

fly_status fly_system_lower(const fly_system *system, fly_system **lowered, fly_message *message) {
  lowering *definition = (lowering *)fly_definition_create(sizeof *definition, &operations);
  fly_system *made = definition && describe(definition, system) ? fly_system_create() : NULL;
  if (!made || fly_system_adopt(made, &definition->base) != FLY_OK) {
    fly_definition_release(made ? NULL : (fly_definition *)definition);
    fly_system_destroy(made);
    return fly_fail_no_memory(message);
  }
  made->callbacks = system->callbacks; /* they tell what its field can do */
  link_chains(&(builder){system, &definition->wiring, made});
  link_taps(&(builder){system, &definition->wiring, made});
  *lowered = made;
  return FLY_OK;
}
