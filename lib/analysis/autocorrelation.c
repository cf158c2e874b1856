#include "analysis/autocorrelation.h"

#include <math.h>
#include <string.h>

#include "base/alloc.h"
#include "memory/fourier.h"

typedef struct {
  size_t size;
  fly_fourier *fourier;
  double *signal, *dft;   /* `size` complex numbers each */
  double *sums, *squares; /* of the samples from k on, at [k] */
} workspace;

/* Fills the signal with one state, less its mean, and zeros enough that no lag wraps around. */
static void load_state(const workspace *work, const fly_samples *samples, size_t state, double weight) {
  const size_t count = samples->count;
  const double last = fly_sample(samples, state, count - 1);
  double mean = 0;
  for (size_t k = 0; k < count; k++) {
    mean += (fly_sample(samples, state, k) - last) * weight / (double)count;
  }
  memset(work->signal, 0, 2 * work->size * sizeof *work->signal);
  for (size_t k = count; k-- > 0;) {
    const double value = (fly_sample(samples, state, k) - last) * weight - mean;
    work->signal[2 * k] = value;
    work->sums[k] = work->sums[k + 1] + value;
    work->squares[k] = work->squares[k + 1] + value * value;
  }
}

static double coefficient(const workspace *work, size_t count, size_t lag) {
  const size_t overlap = count - lag;
  const double early_sum = work->sums[0] - work->sums[overlap];
  const double late_sum = work->sums[lag];
  const double early = work->squares[0] - work->squares[overlap] - early_sum * early_sum / (double)overlap;
  const double late = work->squares[lag] - late_sum * late_sum / (double)overlap;
  const double joint = work->signal[2 * lag] / (double)work->size - early_sum * late_sum / (double)overlap;
  /* A stretch that has died away holds nothing but the transform's rounding error. */
  if (fmin(early, late) <= 1e-14 * work->squares[0]) {
    return 0;
  }
  return fmax(-1, fmin(1, joint / sqrt(early * late)));
}

fly_status fly_autocorrelation(const fly_samples *samples, const double *weights, size_t lags,
                               double *correlation, fly_message *message) {
  workspace work = {.size = 2};
  while (work.size < samples->count + lags) {
    work.size *= 2;
  }
  work.signal = fly_alloc(2 * work.size, sizeof(double));
  work.dft = fly_alloc(2 * work.size, sizeof(double));
  work.sums = fly_alloc(samples->count + 1, sizeof(double));
  work.squares = fly_alloc(samples->count + 1, sizeof(double));
  if (work.signal && work.dft && work.sums && work.squares) {
    work.fourier = fly_fourier_create(work.size);
  }
  const fly_status status = work.fourier ? FLY_OK : fly_fail_no_memory(message);
  memset(correlation, 0, lags * sizeof *correlation);
  double states = 0;
  for (size_t j = 0; j < samples->n && status == FLY_OK; j++) {
    if (weights[j] > 0) {
      load_state(&work, samples, j, weights[j]);
      fly_fourier_lagged_products(work.fourier, work.size, work.signal, work.dft, work.signal);
      states++;
      for (size_t lag = 0; lag < lags; lag++) {
        correlation[lag] += (coefficient(&work, samples->count, lag) - correlation[lag]) / states;
      }
    }
  }
  fly_fourier_destroy(work.fourier);
  fly_free(work.signal);
  fly_free(work.dft);
  fly_free(work.sums);
  fly_free(work.squares);
  return status;
}
