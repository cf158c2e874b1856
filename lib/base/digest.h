/* 64-bit FNV-1a, against accidents only. Journals, checkpoints and the hashes of equations store it, so it
 * never changes. */
#ifndef FLY_BASE_DIGEST_H
#define FLY_BASE_DIGEST_H

#include <stddef.h>
#include <stdint.h>

#define FLY_DIGEST_START UINT64_C(0xCBF29CE484222325)

static inline uint64_t fly_digest_add(uint64_t digest, const void *bytes, size_t size) {
  for (size_t i = 0; i < size; i++) {
    digest = (digest ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001B3);
  }
  return digest;
}

/* Eight bytes, the least significant first on any processor. */
static inline uint64_t fly_digest_add_word(uint64_t digest, uint64_t word) {
  for (unsigned shift = 0; shift < 64; shift += 8) {
    digest = fly_digest_add(digest, &(unsigned char){(unsigned char)(word >> shift)}, 1);
  }
  return digest;
}

#endif
