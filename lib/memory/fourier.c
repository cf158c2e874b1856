/* The only file that knows FFTW, and the home of the library's only global: the lock on its planner. */
#include "memory/fourier.h"

#include "base/alloc.h"
#include "fraclyap/base.h"

#include <fftw3.h>
#include <limits.h>
#include <pthread.h>

struct fly_fourier {
  fftw_plan forward, backward;
};

static struct {
  pthread_mutex_t own;
  void (*lock)(void *user);
  void (*unlock)(void *user);
  void *user;
} planner = {.own = PTHREAD_MUTEX_INITIALIZER};

void fly_set_planner_lock(void (*lock)(void *user), void (*unlock)(void *user), void *user) {
  planner.lock = unlock ? lock : NULL;
  planner.unlock = lock ? unlock : NULL;
  planner.user = user;
}

static void lock_planner(void) {
  if (planner.lock) {
    planner.lock(planner.user);
  } else {
    pthread_mutex_lock(&planner.own);
  }
}

static void unlock_planner(void) {
  if (planner.unlock) {
    planner.unlock(planner.user);
  } else {
    pthread_mutex_unlock(&planner.own);
  }
}

/* FFTW aborts when it cannot allocate, so first see that there is far more room than it will take. */
static bool planner_has_room(size_t size) {
  void *room = fly_alloc(4 * size + ((size_t)1 << 16U), sizeof(fftw_complex));
  fly_free(room);
  return room != NULL;
}

fly_fourier *fly_fourier_create(size_t size) {
  fly_fourier *fourier = fly_alloc(1, sizeof *fourier);
  fftw_complex *in = fly_alloc(size, sizeof *in), *out = fly_alloc(size, sizeof *out);
  if (fourier && in && out && size <= INT_MAX && planner_has_room(size)) {
    /* Estimated plans are the same on every run; measured ones would change the result's bits. */
    lock_planner();
    fourier->forward = fftw_plan_dft_1d((int)size, in, out, FFTW_FORWARD, FFTW_ESTIMATE);
    fourier->backward = fftw_plan_dft_1d((int)size, in, out, FFTW_BACKWARD, FFTW_ESTIMATE);
    unlock_planner();
  }
  fly_free(in);
  fly_free(out);
  if (fourier && !(fourier->forward && fourier->backward)) {
    fly_fourier_destroy(fourier);
    return NULL;
  }
  return fourier;
}

void fly_fourier_destroy(fly_fourier *fourier) {
  if (fourier) {
    lock_planner();
    fftw_destroy_plan(fourier->forward);
    fftw_destroy_plan(fourier->backward);
    unlock_planner();
    fly_free(fourier);
  }
}

void fly_fourier_forward(const fly_fourier *fourier, double *in, double *out) {
  fftw_execute_dft(fourier->forward, (fftw_complex *)in, (fftw_complex *)out);
}

void fly_fourier_backward(const fly_fourier *fourier, double *in, double *out) {
  fftw_execute_dft(fourier->backward, (fftw_complex *)in, (fftw_complex *)out);
}

void fly_fourier_lagged_products(const fly_fourier *fourier, size_t size, double *in, double *scratch,
                                 double *out) {
  fly_fourier_forward(fourier, in, scratch);
  for (double *z = scratch; z < scratch + 2 * size; z += 2) {
    z[0] = z[0] * z[0] + z[1] * z[1];
    z[1] = 0;
  }
  fly_fourier_backward(fourier, scratch, out);
}
