/* The latest samples of some quantities at uneven times, and the polynomial through them. */
#ifndef FLY_PROBE_TRAIL_H
#define FLY_PROBE_TRAIL_H

#include <stdbool.h>
#include <stddef.h>

/* At 16 samples to an adaptive step, that polynomial is as exact as the step. */
enum { FLY_TRAIL = 7 };

/* Empty when zeroed. The oldest sample comes first. */
typedef struct {
  size_t count;
  double times[FLY_TRAIL], values[FLY_TRAIL];
} fly_trail;

/* Its times must rise, since the polynomial divides by their gaps. */
static inline bool fly_trail_takes(const fly_trail *trail, double t) {
  return trail->count == 0 || t > trail->times[trail->count - 1];
}

void fly_trail_add(fly_trail *trail, double t, double value);

double fly_trail_at(const fly_trail *trail, double t);

/* The top of the polynomial beside a sample that is no lower than its two neighbours. */
double fly_trail_peak(const fly_trail *trail, size_t sample);

#endif
