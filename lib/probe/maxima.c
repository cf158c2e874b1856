/* The latest local maxima of a quantity, or for a map its latest iterates. */
#include "base/alloc.h"
#include "probe/ring.h"
#include "probe/trail.h"

#include <math.h>

typedef struct {
  double before, last; /* the last two samples */
  fly_ring ring;
  bool keeps_all;
  fly_trail trail; /* of an adaptive run */
  size_t waiting;  /* its latest samples, which have not been judged */
} lane_maxima;

static size_t most_values(const fly_probe_spec *spec, const fly_watched *run) {
  const uint64_t most = run->is_adaptive                     ? UINT64_MAX
                        : fly_system_is_map(run->systems[0]) ? run->last_step + 1
                                                             : run->last_step / 2 + 1;
  return spec->limit < most ? spec->limit : (size_t)most;
}

static fly_status begin(fly_probe *probe, fly_message *message) {
  const size_t room = most_values(&probe->spec, &probe->run);
  lane_maxima *lanes = probe->state;
  double *rings = fly_alloc(probe->run.lanes * room, sizeof *rings);
  if (!rings) {
    return fly_fail_no_memory(message);
  }
  for (size_t lane = 0; lane < probe->run.lanes; lane++) {
    lanes[lane] = (lane_maxima){.before = NAN,
                                .last = NAN,
                                .ring = {.room = room, .values = rings + lane * room},
                                .keeps_all = fly_system_is_map(probe->run.systems[0])};
  }
  return FLY_OK;
}

static void step(fly_probe *probe, const double *x) {
  lane_maxima *maxima = probe->state;
  for (size_t lane = 0, lanes = probe->run.lanes; lane < lanes; lane++, maxima++) {
    const double rise = maxima->last - maxima->before, fall = maxima->last - x[lane];
    if (maxima->keeps_all) {
      fly_ring_add(&maxima->ring, x[lane]);
    } else if (rise > 0 && fall >= 0) {
      /* The top of the parabola through the three samples. */
      fly_ring_add(&maxima->ring, maxima->last + (rise - fall) * ((rise - fall) / (rise + fall)) / 8);
    }
    maxima->before = maxima->last;
    maxima->last = x[lane];
  }
}

/* Judges the samples of the trail until only so many are waiting. */
static void judge(const fly_probe *probe, lane_maxima *maxima, size_t left) {
  const fly_trail *trail = &maxima->trail;
  for (; maxima->waiting > left; maxima->waiting--) {
    const size_t at = trail->count - maxima->waiting;
    if (at > 0 && trail->times[at] >= fly_watched_transient_end(&probe->run) &&
        trail->values[at] > trail->values[at - 1] && trail->values[at] >= trail->values[at + 1]) {
      fly_ring_add(&maxima->ring, fly_trail_peak(trail, at));
    }
  }
}

static void trace(fly_probe *probe, double t, const double *x) {
  lane_maxima *maxima = probe->state;
  maxima->last = *x;
  if (fly_trail_takes(&maxima->trail, t)) {
    fly_trail_add(&maxima->trail, t, *x);
    maxima->waiting++;
    judge(probe, maxima, FLY_TRAIL / 2);
  }
}

static fly_values result(fly_probe *probe, size_t lane, size_t output) {
  (void)output;
  lane_maxima *maxima = (lane_maxima *)probe->state + lane;
  judge(probe, maxima, 1);
  return maxima->ring.count > 0 ? fly_ring_in_order(&maxima->ring) : (fly_values){1, &maxima->last};
}

static void release(fly_probe *probe) { fly_free(((lane_maxima *)probe->state)->ring.values); }

static const fly_probe_output outputs[] = {{.name = "maxima", .shape = FLY_GIVES_LIST}};

const fly_probe_type fly_maxima_probe = {.name = "maxima",
                                         .outputs = outputs,
                                         .output_count = 1,
                                         .state_size = sizeof(lane_maxima),
                                         .most_values = most_values,
                                         .begin = begin,
                                         .step = step,
                                         .trace = trace,
                                         .result = result,
                                         .release = release};
