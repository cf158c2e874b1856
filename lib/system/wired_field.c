/* A field that wires the open field of a system to rows of its own: those of the lowered system, or just the
 * states, with the taps at rest. */
#include "base/alloc.h"
#include "system/definition.h"
#include "system/lowering.h"

#include <string.h>

typedef struct {
  fly_field base;
  const fly_wiring *wiring;
  fly_wiring at_rest;
  const fly_system *system; /* the original of the first lane */
  size_t n, taps, width;    /* of the open field; its width is their sum */
  size_t rows, columns, lanes;
  const double *lane_times;
  double *inputs, *outputs; /* of the open field */
  double *matrix;           /* its whole Jacobian, if that is needed */
  fly_pattern pattern;
} wired_field;

/* The inner field counts from 0 at each call. */
static int take_work(wired_field *self, int code) {
  self->base.work.evaluations += self->base.inner->work.evaluations;
  self->base.work.jacobians += self->base.inner->work.jacobians;
  self->base.inner->work = (fly_work){0};
  return code;
}

/* ---- Values ---- */

/* Writes what supplies `count` places, in each column. Those from the past are left alone. */
static inline void supply(const wired_field *self, size_t columns, const double *x,
                          const fly_supply *supplies, size_t count, double *to, size_t stride) {
  const size_t lanes = self->lanes;
  for (size_t i = 0; i < count; i++) {
    const fly_supply from = supplies[i];
    const double *source = (from.kind == FLY_FROM_ROW ? x : self->outputs) + from.index * lanes;
    const size_t source_stride = (from.kind == FLY_FROM_ROW ? self->rows : self->width) * lanes;
    for (size_t c = 0; from.kind != FLY_FROM_THE_PAST && c < columns; c++) {
      double *target = to + c * stride + i * lanes;
      if (from.kind == FLY_FROM_NOTHING) {
        memset(target, 0, lanes * sizeof *target);
      } else if (lanes == 1) {
        *target = source[c * source_stride];
      } else {
        memcpy(target, source + c * source_stride, sizeof(double[FLY_LANES]));
      }
    }
  }
}

static inline void supply_taps(const wired_field *self, size_t columns, const double *x) {
  supply(self, columns, x, self->wiring->supplies, self->taps, self->inputs + self->n * self->lanes,
         self->width * self->lanes);
}

static int call_inner(wired_field *self, size_t columns, double t) {
  fly_field *inner = self->base.inner;
  return (columns == self->columns ? inner->evaluate : inner->evaluate_state)(inner, t, self->inputs,
                                                                              self->outputs);
}

/* Fills the inputs, of which those that are right-hand sides take `passes` calls. */
static int fill_inputs(wired_field *self, size_t columns, size_t passes, double t, const double *x) {
  const size_t lanes = self->lanes, states = self->n * lanes, stride = self->width * lanes;
  fly_delays *delays = self->wiring->delays;
  const fly_tap_frame frame = {columns, lanes, x, self->rows * lanes, self->inputs + states, stride};
  int code = 0;
  for (size_t c = 0; c < columns; c++) {
    for (size_t i = 0; i < states; i++) {
      self->inputs[c * stride + i] = x[c * frame.x_stride + i];
    }
  }
  for (size_t lane = 0; delays && code == 0 && lane < lanes; lane++) {
    code = delays->read(delays, self->lane_times ? self->lane_times[lane] : t, lane, &frame);
  }
  supply_taps(self, columns, x);
  for (size_t pass = 0; code == 0 && pass < passes; pass++) {
    code = call_inner(self, columns, t);
    supply_taps(self, columns, x);
  }
  return code;
}

static int evaluate_columns(wired_field *self, size_t columns, double t, const double *x, double *f) {
  int code = fill_inputs(self, columns, self->wiring->passes - 1, t, x);
  code = code ? code : call_inner(self, columns, t);
  supply(self, columns, x, self->wiring->drives, self->rows, f, self->rows * self->lanes);
  return take_work(self, code);
}

static int evaluate(fly_field *field, double t, const double *x, double *f) {
  return evaluate_columns((wired_field *)field, ((wired_field *)field)->columns, t, x, f);
}

static int evaluate_state(fly_field *field, double t, const double *x, double *f) {
  return evaluate_columns((wired_field *)field, 1, t, x, f);
}

/* A helper may read a right-hand side that no equation does. */
static void observe(fly_field *field, double t, const double *x, double *values) {
  wired_field *self = (wired_field *)field;
  size_t passes = 0;
  for (size_t i = 0; i < self->taps; i++) {
    passes = self->wiring->supplies[i].kind == FLY_FROM_EQUATION ? self->wiring->passes : passes;
  }
  (void)fill_inputs(self, 1, passes, t, x);
  field->inner->observe(field->inner, t, self->inputs, values);
}

/* ---- Slopes ---- */

static double share_of(const wired_field *self, size_t tap) {
  const fly_delays *delays = self->wiring->delays;
  return delays && delays->shares ? delays->shares[tap] : 0;
}

/* The slope of what `from` supplies by a row, given those of the equations. */
static double slope_of(fly_supply from, double share, size_t row, const double *equations) {
  return from.kind == FLY_FROM_EQUATION                       ? equations[from.index]
         : from.kind == FLY_FROM_NOTHING || from.index != row ? 0
         : from.kind == FLY_FROM_ROW                          ? 1
                                                              : share;
}

/* Leaves the slopes of the equations by one row in `outputs`. */
static void find_slopes(wired_field *self, size_t row) {
  double *taps = self->inputs, *slopes = memset(self->outputs, 0, self->n * sizeof(double));
  for (size_t pass = 0; pass < self->wiring->passes; pass++) {
    for (size_t j = 0; j < self->taps; j++) {
      taps[j] = slope_of(self->wiring->supplies[j], share_of(self, j), row, slopes);
    }
    for (size_t i = 0; i < self->n; i++) {
      slopes[i] = row < self->n ? self->matrix[i + row * self->width] : 0;
    }
    for (size_t j = 0; j < self->taps; j++) {
      for (size_t i = 0; taps[j] != 0 && i < self->n; i++) {
        slopes[i] += taps[j] * self->matrix[i + (self->n + j) * self->width];
      }
    }
  }
}

static int whole_jacobian(fly_field *field, double t, const double *x, double *jacobian) {
  wired_field *self = (wired_field *)field;
  int code = fill_inputs(self, 1, self->wiring->passes - 1, t, x);
  code = code ? code : field->inner->jacobian(field->inner, t, self->inputs, self->matrix);
  for (size_t j = 0; code == 0 && j < self->rows; j++) {
    find_slopes(self, j);
    for (size_t row = 0; row < self->rows; row++) {
      jacobian[row + j * self->rows] = slope_of(self->wiring->drives[row], 0, j, self->outputs);
    }
  }
  return take_work(self, code);
}

/* The open field's entries come first, with its equations and taps as intermediate unknowns; then one for
 * each row, and one for each tap. */
static bool list_entries(wired_field *self) {
  const fly_pattern *inner = self->base.inner->pattern;
  fly_pattern *pattern = &self->pattern;
  const uint32_t rows = (uint32_t)self->rows;
  if (!fly_pattern_init(pattern, rows + inner->size, inner->count + rows + self->taps)) {
    return false;
  }
  for (size_t entry = 0; entry < inner->count; entry++) {
    pattern->rows[entry] = rows + inner->rows[entry];
    pattern->columns[entry] = inner->columns[entry] + (inner->columns[entry] < self->n ? 0 : rows);
  }
  for (uint32_t i = 0; i < rows + self->taps; i++) {
    const fly_supply from = i < rows ? self->wiring->drives[i] : self->wiring->supplies[i - rows];
    pattern->rows[inner->count + i] = i < rows ? i : i + (uint32_t)self->n;
    pattern->columns[inner->count + i] = from.index + (from.kind == FLY_FROM_EQUATION ? rows : 0);
  }
  self->base.pattern = pattern;
  return true;
}

static int jacobian_entries(fly_field *field, double t, const double *x, double *values) {
  wired_field *self = (wired_field *)field;
  double *own = values + field->inner->pattern->count;
  for (size_t row = 0; row < self->rows; row++) {
    own[row] = 1;
  }
  for (size_t j = 0; j < self->taps; j++) {
    const fly_supply from = self->wiring->supplies[j];
    own[self->rows + j] = from.kind == FLY_FROM_THE_PAST ? share_of(self, j) : from.kind != FLY_FROM_NOTHING;
  }
  const int code = fill_inputs(self, 1, self->wiring->passes - 1, t, x);
  return take_work(self, code ? code : field->inner->entries(field->inner, t, self->inputs, values));
}

/* Each chain is eliminated, which leaves the host's own system with the product of the chain's gains. Such a
 * system has no taps. */
static int solve_column(wired_field *self, double t, const double *x, const double *gain, double *b) {
  const fly_supply *drives = self->wiring->drives;
  double *gains = self->inputs, *moves = self->outputs;
  for (size_t i = 0; i < self->n; i++) {
    gains[i] = gain[i];
    moves[i] = b[i];
    for (fly_supply next = drives[i]; next.kind == FLY_FROM_ROW; next = drives[next.index]) {
      moves[i] += gains[i] * b[next.index];
      gains[i] *= gain[next.index];
    }
  }
  const int code = self->base.inner->solve(self->base.inner, t, x, gains, 1, moves);
  for (size_t i = 0; i < self->n; i++) {
    size_t row = i;
    for (; drives[row].kind == FLY_FROM_ROW; row = drives[row].index) {
      const double next = (moves[i] - b[row]) / gain[row];
      b[row] = moves[i];
      moves[i] = next;
    }
    b[row] = moves[i];
  }
  return code;
}

static int solve(fly_field *field, double t, const double *x, const double *gain, size_t count, double *b) {
  wired_field *self = (wired_field *)field;
  int code = 0;
  for (size_t c = 0; code == 0 && c < count; c++) {
    code = solve_column(self, t, x, gain, b + c * self->rows);
  }
  return code;
}

/* ---- Its life ---- */

static uint64_t regime(fly_field *field, double t) {
  fly_field *inner = field->inner;
  return inner->regime(inner, t);
}

static void refresh(fly_field *field) {
  wired_field *self = (wired_field *)field;
  for (size_t j = 0; self->at_rest.supplies && j < self->taps; j++) {
    const fly_tap tap = fly_system_tap(self->system, j);
    const bool is_state = fly_tap_rests_at_state(tap);
    self->at_rest.supplies[j] = (fly_supply){is_state ? FLY_FROM_ROW : FLY_FROM_NOTHING, (uint32_t)tap.state};
  }
  field->inner->refresh(field->inner);
}

static void destroy(fly_field *field) {
  wired_field *self = (wired_field *)field;
  fly_field_destroy(self->base.inner);
  fly_pattern_release(&self->pattern);
  fly_free(self->at_rest.drives);
  fly_free(self->inputs);
  fly_free(self->outputs);
  fly_free(self->matrix);
  fly_free(self);
}

static bool wire_at_rest(wired_field *self) {
  fly_supply *drives = fly_alloc(self->width, sizeof *drives);
  if (!drives) {
    return false;
  }
  for (uint32_t i = 0; i < self->n; i++) {
    drives[i] = (fly_supply){FLY_FROM_EQUATION, i};
  }
  self->at_rest = (fly_wiring){.rows = self->n, .drives = drives, .supplies = drives + self->n, .passes = 1};
  self->wiring = &self->at_rest;
  refresh(&self->base);
  return true;
}

static fly_status set_up(wired_field *self, const fly_field_request *request,
                         const fly_system *const *originals, fly_message *message) {
  fly_field_request open = *request;
  open.systems = originals;
  open.is_open = true;
  FLY_TRY(fly_field_create(&open, &self->base.inner, message));
  const bool is_dense =
      request->needs_jacobian && (!self->wiring || !fly_system_suits_sparse_factors(request->systems[0]));
  const bool lists = request->needs_jacobian && self->base.inner->pattern;
  self->base.regime = self->base.inner->regime ? regime : NULL;
  self->inputs = fly_alloc(self->width * self->columns, self->lanes * sizeof(double));
  self->outputs = fly_alloc(self->width * self->columns, self->lanes * sizeof(double));
  self->matrix = fly_alloc(is_dense ? self->width : 0, self->width * sizeof(double));
  return self->inputs && self->outputs && self->matrix && (self->wiring || wire_at_rest(self)) &&
                 (!lists || list_entries(self))
             ? FLY_OK
             : fly_fail_no_memory(message);
}

/* Without a wiring, it is at rest. */
static fly_status create(const fly_field_request *request, const fly_system *const *originals,
                         const fly_wiring *wiring, fly_field **field, fly_message *message) {
  const size_t n = originals[0]->dimension, taps = fly_system_tap_count(originals[0]);
  wired_field *self = fly_alloc(1, sizeof *self);
  if (!self) {
    return fly_fail_no_memory(message);
  }
  *self = (wired_field){.base = {.evaluate = evaluate,
                                 .evaluate_state = evaluate_state,
                                 .jacobian = whole_jacobian,
                                 .entries = jacobian_entries,
                                 .solve = solve,
                                 .observe = observe,
                                 .refresh = refresh,
                                 .destroy = destroy},
                        .wiring = wiring,
                        .system = originals[0],
                        .n = n,
                        .taps = taps,
                        .width = n + taps,
                        .rows = request->systems[0]->dimension,
                        .columns = 1 + request->tangents,
                        .lanes = request->lanes,
                        .lane_times = request->lane_times};
  const fly_status status = set_up(self, request, originals, message);
  if (status != FLY_OK) {
    destroy(&self->base);
    return status;
  }
  *field = &self->base;
  return FLY_OK;
}

fly_status fly_lowered_field_create(const fly_field_request *request, fly_field **field,
                                    fly_message *message) {
  const fly_system *originals[FLY_LANES];
  for (size_t lane = 0; lane < FLY_LANES; lane++) {
    originals[lane] = fly_original_of(request->systems[lane % request->lanes]);
  }
  return create(request, originals, fly_wiring_of(request->systems[0]), field, message);
}

fly_status fly_resting_field_create(const fly_field_request *request, fly_field **field,
                                    fly_message *message) {
  return create(request, request->systems, NULL, field, message);
}
