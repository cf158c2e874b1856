#include "series/zero_one.h"

#include "base/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  FREQUENCIES = 101, /* the authors find 100 enough, and an odd count has a middle one */
  LAG_SHARE = 10,    /* the lags reach a tenth of the samples, as they advise */
  MOST_USED = 7400,  /* K has settled long before, and with its lags this fits a transform of 8192 */
  LEAST_KEPT = 200   /* by thinning: fewer than 20 lags correlate by chance */
};

size_t fly_zero_one_room(size_t count) {
  const size_t used = count < MOST_USED ? count : MOST_USED;
  return used + used / LAG_SHARE;
}

/* Taking out the mean does the work of the authors' term V_osc. */
void fly_zero_one_walk(const fly_zero_one *test, const fly_series *series, double *walk) {
  const size_t first = series->count - 1 - (test->count - 1) * test->stride;
  const double cosine = cos(test->frequency), sine = sin(test->frequency);
  double p = 0, q = 0, real = 1, imaginary = 0;
  for (size_t j = 0; j < test->count; j++) {
    const double x = fly_series_at(series, first + j * test->stride),
                 turned = real * cosine - imaginary * sine;
    imaginary = real * sine + imaginary * cosine;
    real = turned;
    walk[2 * j] = p += x * real;
    walk[2 * j + 1] = q += x * imaginary;
  }
}

/* The correlation of the lag with the mean square displacement of the walk in `room->a`. */
static double growth(const fly_fourier_room *room, size_t count) {
  const double *walk = room->a;
  fly_fourier_lagged_products(room->fourier, room->size, room->a, room->b, room->c);
  const size_t lags = count / LAG_SHARE;
  const double n = (double)lags, size = (double)room->size;
  double ends = 2 * room->c[0] / size, sum = 0, squares = 0, moment = 0;
  for (size_t lag = 1; lag <= lags; lag++) {
    const double *early = walk + 2 * (lag - 1), *late = walk + 2 * (count - lag);
    ends -= early[0] * early[0] + early[1] * early[1] + late[0] * late[0] + late[1] * late[1];
    const double displacement = (ends - 2 * room->c[2 * lag] / size) / (double)(count - lag);
    sum += displacement;
    squares += displacement * displacement;
    moment += displacement * ((double)lag - (n + 1) / 2);
  }
  const double spread = (squares - sum * sum / n) * n * (n * n - 1) / 12;
  return spread > 0 ? moment / sqrt(spread) : 0;
}

static int by_k(const void *a, const void *b) {
  const double first = ((const fly_zero_one *)a)->k, second = ((const fly_zero_one *)b)->k;
  return (first > second) - (first < second);
}

fly_zero_one fly_zero_one_test(const fly_fourier_room *room, const fly_series *series, uint64_t seed) {
  /* An oversampled flow has no power at the test's frequencies, and so would read as regular. */
  const size_t stride = fly_series_decorrelation(series, exp(-1), series->count / LEAST_KEPT);
  const size_t count = series->count / stride < MOST_USED ? series->count / stride : MOST_USED;
  fly_zero_one tests[FREQUENCIES];
  memset(room->a, 0, 2 * room->size * sizeof *room->a);
  for (size_t i = 0; i < FREQUENCIES; i++) {
    /* From pi/5 to 4 pi/5, away from the resonances at 0 and pi. */
    const double frequency = acos(-1) * fly_random_uniform(&seed, 0.2, 0.8);
    tests[i] = (fly_zero_one){.frequency = frequency, .stride = stride, .count = count};
    fly_zero_one_walk(tests + i, series, room->a);
    tests[i].k = growth(room, count);
  }
  qsort(tests, FREQUENCIES, sizeof *tests, by_k);
  return tests[FREQUENCIES / 2];
}
