/* The probe that gives measures of one quantity after the transient: a number for each that was asked for. */
#ifndef FLY_PROBE_MEASURES_H
#define FLY_PROBE_MEASURES_H

#include "probe/probe.h"
#include "series/meter.h"
#include "system/options.h"

/* An adaptive run is sampled at so many even times, so that all points of a sweep have one spacing. */
enum { FLY_TRACED_SAMPLES = 1 << 15 };

/* A probe type, made to order. It owns no memory, but must stay in place while a spec points to it. */
typedef struct {
  fly_probe_type type;
  fly_probe_output outputs[FLY_MEASURE_COUNT];
  fly_measure_kind measures[FLY_MEASURE_COUNT]; /* for each output */
  fly_meter_spec meter;
} fly_measures_probe;

/* Makes the type for a list such as "k01,c0", for a spec {.type = &probe->type, .of = NAME}.
 * The options give the seed and an adaptive run's tolerances, so they must hold any that the model sets. */
fly_status fly_measures_probe_init(fly_measures_probe *probe, const char *list, const fly_options *options,
                                   fly_message *message);

/* The seed and the tolerances of those options, with no measure wanted. */
fly_meter_spec fly_meter_spec_for(const fly_options *options);

#endif
