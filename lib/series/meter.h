/* The measures that `series` and a sweep share. All memory is taken first, so that measuring cannot fail. */
#ifndef FLY_SERIES_METER_H
#define FLY_SERIES_METER_H

#include "base/message.h"
#include "series/zero_one.h"

typedef enum {
  FLY_MEASURE_K01,
  FLY_MEASURE_ENTROPY,
  FLY_MEASURE_C0,
  FLY_MEASURE_MEAN,
  FLY_MEASURE_AMPLITUDE,
  FLY_MEASURE_COUNT
} fly_measure_kind;

extern const char *const fly_measure_names[FLY_MEASURE_COUNT];

/* Fewer samples give the 0-1 test under ten lags. They have only a mean and an amplitude. */
enum { FLY_LEAST_MEASURED = 100 };

typedef struct {
  bool wanted[FLY_MEASURE_COUNT];
  uint64_t seed;
  double atol, rtol; /* of the run that gave the samples, or 0: motion that they could explain is rest */
} fly_meter_spec;

typedef struct {
  fly_meter_spec spec;
  fly_fourier_room power, walks;
} fly_meter;

typedef struct {
  double value[FLY_MEASURE_COUNT]; /* NaN if there is none */
  bool is_at_rest;                 /* k01, entropy and c0 are then 0, and what follows is empty */
  fly_zero_one test;
  const double *shares; /* of fly_power_shares, until the meter is used again */
} fly_measurement;

/* For series of up to `capacity` samples. Release it even after a failure. */
fly_status fly_meter_init(fly_meter *meter, const fly_meter_spec *spec, size_t capacity,
                          fly_message *message);
void fly_meter_release(fly_meter *meter);
double fly_meter_bytes(const fly_meter_spec *spec, size_t capacity);

fly_measurement fly_meter_read(const fly_meter *meter, const fly_series *series);
/* Writes a warning if that reading, of `count` samples, rests on too few. */
void fly_meter_doubt(const fly_meter *meter, const fly_measurement *reading, size_t count,
                     fly_message *doubt);

#endif
