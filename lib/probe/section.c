#include "probe/section.h"

#include "base/alloc.h"
#include "probe/expression.h"
#include "probe/ring.h"
#include "probe/trail.h"

#include <math.h>
#include <string.h>

/* False position, in the Illinois variant. Every fourth pass bisects, for an expression that jumps. */
double fly_find_crossing(double (*value)(void *user, double t), void *user, double early, double before,
                         double late, double after) {
  for (int pass = 1, side = 0; after != 0 && pass < 250; pass++) {
    double t = early + (late - early) * (before / (before - after));
    t = pass % 4 != 0 && early < t && t < late ? t : early + (late - early) / 2;
    if (!(early < t && t < late)) {
      break;
    }
    const double found = value(user, t);
    if (found != 0 && (found < 0) == (before < 0)) {
      early = t;
      before = found;
      after /= side < 0 ? 2 : 1;
      side = -1;
    } else {
      late = t;
      after = found;
      before /= side > 0 ? 2 : 1;
      side = 1;
    }
  }
  return late;
}

/* Three changes in eight samples are over a cycle in half a step, which no orbit makes. */
void fly_pace_add(fly_pace *pace, double t, double before, double after) {
  pace->changes = (pace->changes << 1U | fly_crosses(before, after, FLY_BOTH_WAYS)) & 0xFFU;
  if (!pace->is_outrun && __builtin_popcount(pace->changes) >= 3) {
    pace->is_outrun = true;
    pace->time = t;
  }
}

void fly_pace_doubt(const fly_pace *pace, fly_message *doubt) {
  if (pace->is_outrun) {
    fly_format(
        doubt->text, sizeof doubt->text,
        "near t = %g the section changes sign several times within a step, so crossings may be missing; "
        "unless the orbit rests on it, give a max_step no longer than the time between two",
        pace->time);
  }
}

/* The first lane's state serves for all. */
typedef struct {
  fly_reading reading;
  fly_field *observer; /* the probe's own, which it has taken over, since it needs the whole state */
  uint64_t step;
  double heights[FLY_LANES], values[FLY_LANES]; /* of the expression and the quantity, at the last step */
  fly_ring rings[FLY_LANES];
  fly_trail height_trail, value_trail; /* of an adaptive run */
  size_t waiting;                      /* their latest samples, which have not been judged */
  fly_pace pace;
} watcher;

static size_t most_values(const fly_probe_spec *spec, const fly_watched *run) {
  return run->is_adaptive || spec->limit < run->last_step ? spec->limit : (size_t)run->last_step + 1;
}

static fly_status begin(fly_probe *probe, fly_message *message) {
  watcher *self = probe->state;
  const size_t room = most_values(&probe->spec, &probe->run);
  double *values = fly_alloc(probe->run.lanes * room, sizeof *values);
  self->observer = probe->observer;
  probe->observer = NULL;
  self->step = probe->run.first_step;
  for (size_t lane = 0; values && lane < probe->run.lanes; lane++) {
    self->rings[lane] = (fly_ring){.room = room, .values = values + lane * room};
  }
  return values ? fly_reading_init(&self->reading, probe->spec.section, probe->run.systems, probe->run.lanes,
                                   message)
                : fly_fail_no_memory(message);
}

/* A straight line between two steps is as accurate as they are. A map has nothing between them. */
static void step(fly_probe *probe, const double *x) {
  watcher *self = probe->state;
  const double t = probe->run.t_start + (double)self->step++ * probe->run.h;
  const double *heights = fly_read(&self->reading, t, x);
  double values[FLY_LANES];
  self->observer->observe(self->observer, t, x, values);
  for (size_t lane = 0; lane < probe->run.lanes; lane++) {
    if (fly_crosses(self->heights[lane], heights[lane], probe->spec.direction)) {
      const double back = fly_system_is_map(probe->run.systems[0])
                              ? 0
                              : heights[lane] / (heights[lane] - self->heights[lane]);
      fly_ring_add(self->rings + lane, values[lane] + back * (self->values[lane] - values[lane]));
    }
    self->heights[lane] = heights[lane];
    self->values[lane] = values[lane];
  }
}

static double height_at(void *trail, double t) { return fly_trail_at(trail, t); }

/* Judges the gaps before the samples of the trail, until only so many are waiting. */
static void judge(const fly_probe *probe, watcher *self, size_t left) {
  fly_trail *trail = &self->height_trail;
  for (; self->waiting > left; self->waiting--) {
    const size_t at = trail->count - self->waiting;
    if (at > 0 && trail->times[at] >= fly_watched_transient_end(&probe->run)) {
      fly_pace_add(&self->pace, trail->times[at], trail->values[at - 1], trail->values[at]);
    }
    if (at > 0 && fly_crosses(trail->values[at - 1], trail->values[at], probe->spec.direction)) {
      const double t = fly_find_crossing(height_at, trail, trail->times[at - 1], trail->values[at - 1],
                                         trail->times[at], trail->values[at]);
      if (t >= fly_watched_transient_end(&probe->run)) {
        fly_ring_add(self->rings, fly_trail_at(&self->value_trail, t));
      }
    }
  }
}

static void trace(fly_probe *probe, double t, const double *x) {
  watcher *self = probe->state;
  const fly_trail *trail = &self->height_trail;
  if (fly_trail_takes(trail, t)) {
    self->observer->observe(self->observer, t, x, self->values);
    fly_trail_add(&self->value_trail, t, self->values[0]);
    fly_trail_add(&self->height_trail, t, *fly_read(&self->reading, t, x));
    self->waiting++;
    judge(probe, self, FLY_TRAIL / 2);
  }
}

static fly_values result(fly_probe *probe, size_t lane, size_t output) {
  watcher *self = probe->state;
  (void)output;
  judge(probe, self, 0);
  return fly_ring_in_order(self->rings + lane);
}

static void doubt(const fly_probe *probe, size_t lane, fly_message *message) {
  (void)lane;
  fly_pace_doubt(&((const watcher *)probe->state)->pace, message);
}

static void release(fly_probe *probe) {
  watcher *self = probe->state;
  fly_reading_release(&self->reading);
  fly_field_destroy(self->observer);
  fly_free(self->rings->values);
}

static const fly_probe_output outputs[] = {{.name = "section", .shape = FLY_GIVES_LIST}};

const fly_probe_type fly_section_probe = {.name = "section",
                                          .outputs = outputs,
                                          .output_count = 1,
                                          .state_size = sizeof(watcher),
                                          .most_values = most_values,
                                          .begin = begin,
                                          .step = step,
                                          .trace = trace,
                                          .result = result,
                                          .doubt = doubt,
                                          .release = release};
