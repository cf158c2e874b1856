#include "probe/measures.h"

#include "base/alloc.h"
#include "probe/trail.h"

#include <math.h>
#include <string.h>

/* A megabyte for each lane. A longer run is thinned evenly. */
enum { MOST_SAMPLES = 1 << 17 };

typedef struct {
  double *samples;
  double low, high, sum; /* of every step, kept or not */
  bool is_read;
  fly_measurement reading;
} lane_record;

/* The lanes move together, so the first one's state serves for all. */
typedef struct {
  lane_record lanes[FLY_LANES];
  size_t count, capacity;
  uint64_t seen, stride;
  fly_trail trail;
  fly_meter meter;
} recording;

static const fly_measures_probe *order_of(const fly_probe *probe) {
  return (const fly_measures_probe *)probe->spec.type;
}

static size_t most_values(const fly_probe_spec *spec, const fly_watched *run) {
  (void)run;
  return spec->type->output_count;
}

static uint64_t stride_for(const fly_watched *run) {
  return run->is_adaptive ? 1 : (run->last_step - run->first_step) / MOST_SAMPLES + 1;
}

static size_t capacity_for(const fly_watched *run) {
  return run->is_adaptive ? FLY_TRACED_SAMPLES
                          : (size_t)((run->last_step - run->first_step) / stride_for(run)) + 1;
}

static double working_bytes(const fly_probe_spec *spec, const fly_watched *run) {
  const size_t capacity = capacity_for(run);
  return (double)(run->lanes * capacity * sizeof(double)) +
         fly_meter_bytes(&((const fly_measures_probe *)spec->type)->meter, capacity);
}

static fly_status begin(fly_probe *probe, fly_message *message) {
  recording *self = probe->state;
  const fly_watched *run = &probe->run;
  fly_meter_spec spec = order_of(probe)->meter;
  if (!run->is_adaptive) {
    spec.atol = spec.rtol = 0;
  }
  self->stride = stride_for(run);
  self->capacity = capacity_for(run);
  for (size_t lane = 0; lane < run->lanes; lane++) {
    self->lanes[lane] = (lane_record){
        .samples = fly_alloc(self->capacity, sizeof(double)), .low = INFINITY, .high = -INFINITY};
    if (!self->lanes[lane].samples) {
      return fly_fail_no_memory(message);
    }
  }
  return fly_meter_init(&self->meter, &spec, self->capacity, message);
}

static void step(fly_probe *probe, const double *x) {
  recording *self = probe->state;
  const bool keeps = self->seen++ == self->count * self->stride && self->count < self->capacity;
  for (size_t lane = 0; lane < probe->run.lanes; lane++) {
    lane_record *record = self->lanes + lane;
    record->low = x[lane] < record->low ? x[lane] : record->low;
    record->high = x[lane] > record->high ? x[lane] : record->high;
    record->sum += x[lane];
    if (keeps) {
      record->samples[self->count] = x[lane];
    }
  }
  self->count += keeps;
}

/* Takes the samples that are due by that time from the trail. */
static void catch_up(fly_probe *probe, double until) {
  const recording *self = probe->state;
  const fly_watched *run = &probe->run;
  const double spacing = (double)(run->last_step - run->first_step) * run->h / FLY_TRACED_SAMPLES;
  while (self->count < self->capacity) {
    const double t = fly_watched_transient_end(run) + ((double)self->count + 0.5) * spacing;
    if (t > until) {
      return;
    }
    const double values[FLY_LANES] = {fly_trail_at(&self->trail, t)};
    step(probe, values);
  }
}

static void trace(fly_probe *probe, double t, const double *x) {
  fly_trail *trail = &((recording *)probe->state)->trail;
  if (fly_trail_takes(trail, t)) {
    fly_trail_add(trail, t, *x);
    if (trail->count == FLY_TRAIL) {
      catch_up(probe, trail->times[FLY_TRAIL / 2]);
    }
  }
}

static fly_values result(fly_probe *probe, size_t lane, size_t output) {
  recording *self = probe->state;
  lane_record *record = self->lanes + lane;
  if (!record->is_read) {
    if (self->trail.count > 0) {
      catch_up(probe, self->trail.times[self->trail.count - 1]);
    }
    const fly_series series = fly_series_of(self->count, record->samples);
    record->reading = fly_meter_read(&self->meter, &series);
    if (self->stride > 1) { /* the thinned samples may keep time with a cycle */
      record->reading.value[FLY_MEASURE_MEAN] = record->sum / (double)self->seen;
      record->reading.value[FLY_MEASURE_AMPLITUDE] = record->high / 2 - record->low / 2;
    }
    record->is_read = true;
  }
  return (fly_values){1, record->reading.value + order_of(probe)->measures[output]};
}

static void doubt(const fly_probe *probe, size_t lane, fly_message *message) {
  const recording *self = probe->state;
  fly_meter_doubt(&self->meter, &self->lanes[lane].reading, self->count, message);
}

static void release(fly_probe *probe) {
  recording *self = probe->state;
  for (size_t lane = 0; lane < probe->run.lanes; lane++) {
    fly_free(self->lanes[lane].samples);
  }
  fly_meter_release(&self->meter);
}

fly_meter_spec fly_meter_spec_for(const fly_options *options) {
  const double rtol = fly_option_or_default(options, FLY_OPTION_RTOL), atol = options->value[FLY_OPTION_ATOL];
  return (fly_meter_spec){.seed = (uint64_t)fly_option_or_default(options, FLY_OPTION_SEED),
                          .atol = isnan(atol) ? rtol : atol,
                          .rtol = rtol};
}

static fly_status add_output(fly_measures_probe *probe, const char *word, size_t length,
                             fly_message *message) {
  for (fly_measure_kind measure = 0; measure < FLY_MEASURE_COUNT; measure++) {
    const char *name = fly_measure_names[measure];
    if (strlen(name) != length || strncmp(name, word, length) != 0) {
      continue;
    }
    if (probe->meter.wanted[measure]) {
      return fly_fail(message, FLY_ERROR_ARGUMENT, "measure lists %s twice", name);
    }
    probe->meter.wanted[measure] = true;
    probe->measures[probe->type.output_count] = measure;
    probe->outputs[probe->type.output_count++] = (fly_probe_output){.name = name, .shape = FLY_GIVES_NUMBER};
    return FLY_OK;
  }
  return fly_fail(message, FLY_ERROR_ARGUMENT,
                  "there is no measure '%.*s'; choose from k01, entropy, c0, mean and amplitude", (int)length,
                  word);
}

fly_status fly_measures_probe_init(fly_measures_probe *probe, const char *list, const fly_options *options,
                                   fly_message *message) {
  *probe = (fly_measures_probe){.type = {.name = "measures",
                                         .outputs = probe->outputs,
                                         .state_size = sizeof(recording),
                                         .most_values = most_values,
                                         .working_bytes = working_bytes,
                                         .begin = begin,
                                         .step = step,
                                         .trace = trace,
                                         .result = result,
                                         .doubt = doubt,
                                         .release = release},
                                .meter = fly_meter_spec_for(options)};
  const char *word = list + strspn(list, ", ");
  do {
    const size_t length = strcspn(word, ", ");
    FLY_TRY(add_output(probe, word, length, message));
    word += length + strspn(word + length, ", ");
  } while (*word);
  return FLY_OK;
}
