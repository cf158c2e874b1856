/* Complex transforms on FFTW plans. Arrays are interleaved, real part first, and aligned like fly_alloc's. */
#ifndef FLY_MEMORY_FOURIER_H
#define FLY_MEMORY_FOURIER_H

#include <stddef.h>

typedef struct fly_fourier fly_fourier;

/* Plans both directions for `size` complex numbers. NULL for lack of memory. */
fly_fourier *fly_fourier_create(size_t size);
void fly_fourier_destroy(fly_fourier *fourier);

/* Out of place and unnormalised. Any number of threads may use one plan. */
void fly_fourier_forward(const fly_fourier *fourier, double *in, double *out);
void fly_fourier_backward(const fly_fourier *fourier, double *in, double *out);

/* Leaves size * sum_k x_(k + lag) conj(x_k) at each lag (Wiener and Khinchin). `out` may be `in`. */
void fly_fourier_lagged_products(const fly_fourier *fourier, size_t size, double *in, double *scratch,
                                 double *out);

#endif
