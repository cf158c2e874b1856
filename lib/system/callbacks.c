/* Defining a system by callbacks. */
#include "base/alloc.h"
#include "system/definition.h"
#include "system/spelling.h"

#include <math.h>
#include <string.h>

/* Each lag is a parameter, and has a tap for every state. */
static fly_tap tap_of(const fly_system *system, size_t index) {
  return (fly_tap){.kind = FLY_TAP_DELAY,
                   .state = index % system->dimension,
                   .amount = fly_system_parameter_values(system)[index / system->dimension]};
}

static const fly_definition_operations callback_operations = {.create_field = fly_callback_field_create,
                                                              .tap = tap_of};

static bool name_states(fly_names *states, size_t dimension) {
  for (size_t i = 0; i < dimension; i++) {
    char name[32];
    fly_format(name, sizeof name, "x%zu", i + 1);
    if (fly_names_add(states, name, strlen(name)) == FLY_NOT_FOUND) {
      return false;
    }
  }
  return true;
}

static fly_status define(fly_system *system, size_t dimension, fly_callbacks callbacks) {
  if (!system) {
    return FLY_ERROR_ARGUMENT;
  }
  if (!callbacks.field) {
    return fly_fail(&system->message, FLY_ERROR_ARGUMENT, "the function is NULL");
  }
  if (dimension == 0 || dimension > FLY_MAX_DIMENSION) {
    return fly_fail(&system->message, dimension == 0 ? FLY_ERROR_ARGUMENT : FLY_ERROR_LIMIT,
                    "the dimension is %zu, but must be from 1 to %d", dimension, FLY_MAX_DIMENSION);
  }
  fly_definition *definition = fly_definition_create(sizeof *definition, &callback_operations);
  if (!definition || !name_states(&definition->states, dimension)) {
    fly_definition_release(definition);
    return fly_fail_no_memory(&system->message);
  }
  FLY_TRY(fly_system_adopt(system, definition));
  system->callbacks = callbacks;
  return FLY_OK;
}

fly_status fly_system_define(fly_system *system, size_t dimension, fly_field_fn field, void *user) {
  return define(system, dimension, (fly_callbacks){.field = field, .user = user});
}

fly_status fly_system_define_extended(fly_system *system, size_t dimension, fly_field_fn extended,
                                      void *user) {
  return define(system, dimension, (fly_callbacks){.field = extended, .is_extended = true, .user = user});
}

fly_status fly_system_define_map(fly_system *system, size_t dimension, fly_field_fn field, void *user) {
  FLY_TRY(fly_system_define(system, dimension, field, user));
  system->definition->is_map = true;
  return FLY_OK;
}

static fly_status add_lags(fly_system *system, size_t count, const double *lags) {
  const size_t most = FLY_MAX_DIMENSION / system->dimension;
  if (!lags || count == 0 || count > most) {
    return fly_fail(&system->message, count > most ? FLY_ERROR_LIMIT : FLY_ERROR_ARGUMENT,
                    "`lags` must hold from 1 to %zu lags, not %zu", most, lags ? count : 0);
  }
  for (size_t i = 0; i < count; i++) {
    char name[32];
    fly_format(name, sizeof name, "tau%zu", i + 1);
    if (!(lags[i] >= 0)) {
      return fly_fail(&system->message, FLY_ERROR_ARGUMENT, "the lag %s is %s, but must be at least 0", name,
                      fly_number(lags[i]).text);
    }
    FLY_TRY(fly_system_add_parameter(system, name, lags[i]));
  }
  system->definition->tap_count = count * system->dimension;
  return FLY_OK;
}

/* It is made aside, so that a failure leaves the system as it was. */
fly_status fly_system_define_delayed(fly_system *system, size_t dimension, size_t lag_count,
                                     const double *lags, fly_field_fn field, void *user) {
  fly_system *made = system ? fly_system_create() : NULL;
  if (!made) {
    return system ? fly_fail_no_memory(&system->message) : FLY_ERROR_ARGUMENT;
  }
  fly_status status = fly_system_define(made, dimension, field, user);
  status = status == FLY_OK ? add_lags(made, lag_count, lags) : status;
  if (status == FLY_OK) {
    fly_system_move(system, made);
  } else {
    system->message = made->message;
  }
  fly_system_destroy(made);
  return status;
}

fly_status fly_system_set_extra_calls(fly_system *system, bool allowed) {
  if (!system) {
    return FLY_ERROR_ARGUMENT;
  }
  if (!system->callbacks.field) {
    return fly_fail(&system->message, FLY_ERROR_STATE,
                    "extra calls can be set only for a system of callbacks");
  }
  system->callbacks.bars_extra_calls = !allowed;
  return FLY_OK;
}

fly_status fly_system_set_past(fly_system *system, fly_past_fn past) {
  if (!system) {
    return FLY_ERROR_ARGUMENT;
  }
  if (!system->callbacks.field || fly_system_tap_count(system) == 0) {
    return fly_fail(&system->message, FLY_ERROR_STATE,
                    "a past can be set only after fly_system_define_delayed");
  }
  system->callbacks.past = past;
  return FLY_OK;
}

static fly_status refuse_delays(fly_system *system, const char *what) {
  return fly_system_tap_count(system) > 0
             ? fly_fail(&system->message, FLY_ERROR_STATE, "a delayed system takes no %s", what)
             : FLY_OK;
}

static fly_status prepare_for_new_tangents(fly_system *system) {
  if (!system) {
    return FLY_ERROR_ARGUMENT;
  }
  if (!system->callbacks.field || system->callbacks.is_extended) {
    return fly_fail(&system->message, FLY_ERROR_STATE,
                    "a Jacobian or a Jacobian product can be set only after fly_system_define");
  }
  fly_system_drop_fields(system);
  return FLY_OK;
}

fly_status fly_system_set_jacobian(fly_system *system, fly_jacobian_fn jacobian) {
  FLY_TRY(prepare_for_new_tangents(system));
  system->callbacks.jacobian = jacobian;
  return FLY_OK;
}

fly_status fly_system_set_jacobian_product(fly_system *system, fly_jacobian_product_fn product) {
  FLY_TRY(prepare_for_new_tangents(system));
  system->callbacks.product = product;
  return FLY_OK;
}

fly_status fly_system_set_sparse_jacobian(fly_system *system, const size_t *column_starts, const size_t *rows,
                                          fly_sparse_jacobian_fn jacobian) {
  FLY_TRY(prepare_for_new_tangents(system));
  FLY_TRY(refuse_delays(system, "sparse Jacobian"));
  if (!column_starts && (rows || jacobian)) {
    return fly_fail(&system->message, FLY_ERROR_ARGUMENT, "`column_starts` is NULL");
  }
  fly_sparsity *sparsity = NULL;
  FLY_TRY(column_starts ? fly_sparsity_create(system->dimension, column_starts, rows, !jacobian, &sparsity,
                                              &system->message)
                        : FLY_OK);
  fly_sparsity_release(system->sparsity);
  system->sparsity = sparsity;
  system->callbacks.sparse_jacobian = jacobian;
  return FLY_OK;
}

fly_status fly_system_set_linear_solver(fly_system *system, fly_linear_fn solver) {
  if (!system) {
    return FLY_ERROR_ARGUMENT;
  }
  if (!system->callbacks.field) {
    return fly_fail(&system->message, FLY_ERROR_STATE,
                    "a linear solver can be set only on a system defined by callbacks");
  }
  FLY_TRY(refuse_delays(system, "linear solver"));
  system->callbacks.solver = solver;
  return FLY_OK;
}

static fly_status check_new_parameter(fly_system *system, const char *name, fly_spelling *spelling) {
  fly_message *message = &system->message;
  if (!system->callbacks.field) {
    return fly_fail(message, FLY_ERROR_STATE,
                    "parameters can be added only to a system defined by callbacks");
  }
  if (name[fly_spell_name(name, spelling)] != '\0' || spelling->length == 0 ||
      spelling->length > FLY_MAX_NAME_BYTES) {
    return fly_fail(message, FLY_ERROR_ARGUMENT,
                    "'%s' is not a name: use up to %d letters, digits and _, and start with no digit", name,
                    FLY_MAX_NAME_BYTES);
  }
  if (fly_system_find(system, name).kind != FLY_QUANTITY_NONE) {
    return fly_fail(message, FLY_ERROR_ARGUMENT, "the name '%s' is already in use", name);
  }
  return FLY_OK;
}

fly_status fly_system_add_parameter(fly_system *system, const char *name, double value) {
  if (!system) {
    return FLY_ERROR_ARGUMENT;
  }
  fly_spelling spelling;
  FLY_TRY(check_new_parameter(system, name ? name : "", &spelling));
  if (!isfinite(value)) {
    return fly_fail(&system->message, FLY_ERROR_ARGUMENT, "%s must be a finite number", spelling.text);
  }
  fly_system_drop_fields(system);
  const size_t entry = fly_system_entry_count(system);
  double *values = fly_resize(system->values, entry + 1, sizeof *values);
  system->values = values ? values : system->values;
  bool *pinned = fly_resize(system->pinned, entry + 1, sizeof *pinned);
  system->pinned = pinned ? pinned : system->pinned;
  if (!values || !pinned ||
      fly_names_add(&system->added_parameters, spelling.text, spelling.length) == FLY_NOT_FOUND) {
    return fly_fail_no_memory(&system->message);
  }
  values[entry] = value;
  return FLY_OK;
}
