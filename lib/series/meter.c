#include "series/meter.h"

#include <math.h>

const char *const fly_measure_names[] = {"k01", "entropy", "c0", "mean", "amplitude"};

static bool needs_power(const fly_meter_spec *spec) {
  return spec->wanted[FLY_MEASURE_ENTROPY] || spec->wanted[FLY_MEASURE_C0];
}

double fly_meter_bytes(const fly_meter_spec *spec, size_t capacity) {
  return (needs_power(spec) ? fly_fourier_room_bytes(2 * capacity) : 0) +
         (spec->wanted[FLY_MEASURE_K01] ? fly_fourier_room_bytes(fly_zero_one_room(capacity)) : 0);
}

fly_status fly_meter_init(fly_meter *meter, const fly_meter_spec *spec, size_t capacity,
                          fly_message *message) {
  *meter = (fly_meter){.spec = *spec};
  if ((needs_power(spec) && !fly_fourier_room_init(&meter->power, 2 * capacity)) ||
      (spec->wanted[FLY_MEASURE_K01] && !fly_fourier_room_init(&meter->walks, fly_zero_one_room(capacity)))) {
    return fly_fail_no_memory(message);
  }
  return FLY_OK;
}

void fly_meter_release(fly_meter *meter) {
  fly_fourier_room_release(&meter->power);
  fly_fourier_room_release(&meter->walks);
}

/* Errors would read as chaos. A long sum's rounding reaches 1e-13, and an adaptive run's a few tolerances. */
static bool is_at_rest(const fly_meter_spec *spec, const fly_series *series) {
  return series->amplitude <= 10 * spec->atol + (10 * spec->rtol + 1e-12) * fabs(series->mean);
}

fly_measurement fly_meter_read(const fly_meter *meter, const fly_series *series) {
  fly_measurement reading = {.value = {NAN, NAN, NAN, series->mean, series->amplitude}};
  double *value = reading.value;
  if (series->count < FLY_LEAST_MEASURED || isnan(series->mean)) {
    return reading;
  }
  reading.is_at_rest = is_at_rest(&meter->spec, series);
  if (reading.is_at_rest) {
    value[FLY_MEASURE_K01] = value[FLY_MEASURE_ENTROPY] = value[FLY_MEASURE_C0] = 0;
    return reading;
  }
  if (meter->walks.fourier) {
    reading.test = fly_zero_one_test(&meter->walks, series, meter->spec.seed);
    value[FLY_MEASURE_K01] = reading.test.k;
  }
  if (meter->power.fourier) {
    reading.shares = fly_power_shares(&meter->power, series);
    value[FLY_MEASURE_ENTROPY] = fly_spectral_entropy(series->count / 2, reading.shares);
    value[FLY_MEASURE_C0] = fly_c0_complexity(series->count / 2, reading.shares);
  }
  return reading;
}

void fly_meter_doubt(const fly_meter *meter, const fly_measurement *reading, size_t count,
                     fly_message *doubt) {
  enum { LEAST_TRUSTED = 500 }; /* with fewer, the test has under 50 lags, and weak chaos reads as anything */
  if (count < FLY_LEAST_MEASURED && (meter->walks.fourier || meter->power.fourier)) {
    fly_format(doubt->text, sizeof doubt->text,
               "the series is too short: it has %zu samples, and k01, entropy and c0 need at least %d", count,
               FLY_LEAST_MEASURED);
  } else if (reading->test.count > 0 && reading->test.count < LEAST_TRUSTED) {
    fly_format(doubt->text, sizeof doubt->text,
               "the series is short: k01 rests on only %zu samples that are far enough apart",
               reading->test.count);
  }
}
