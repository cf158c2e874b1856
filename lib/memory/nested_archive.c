/* Checkpoints of the fft and direct engines (docs/checkpoints.md). "NODE" is the state of fft. "HIST" is
 * every sample: the state of direct, and what release 0.1 kept of fft. */
#include "base/alloc.h"
#include "memory/nested.h"
#include "memory/window.h"

static void transfer_series(const fly_nested *nested, fly_series series, size_t length,
                            fly_archive *archive) {
  fly_series_transfer(nested->context, nested->places, series, length, archive);
}

static void transfer_nodes(fly_nested *nested, uint64_t position, fly_archive *archive) {
  const fly_engine_context *context = nested->context;
  const uint64_t leaves = position / FLY_LEAF;
  const size_t held = position % FLY_LEAF,
               used = held + FLY_BLOCK; /* the window has the present block's sums */
  fly_archive_begin(archive, "NODE");
  fly_archive_expect(archive, FLY_LEAF);
  fly_archive_expect(archive, FLY_FFT_NODES);
  transfer_series(nested, nested->samples, held, archive);
  fly_archive_doubles(archive, nested->pending, fly_change_size(context));
  for (size_t sum = 0; leaves > 0 && sum < context->window.sums; sum++) {
    transfer_series(nested, fly_series_from(nested->sums[sum], used), FLY_LEAF - used, archive);
  }
  for (size_t index = 0; index < fly_multipole_levels(leaves); index++) {
    const fly_level *level = nested->multipole.levels + index;
    transfer_series(nested, level->waiting, FLY_FFT_NODES, archive);
    fly_archive_doubles(archive, level->change, leaves >> index & 1U ? fly_change_size(context) : 0);
  }
  fly_archive_end(archive);
}

/* One segment, whose matrix is the identity. */
static void transfer_samples(fly_nested *nested, uint64_t position, fly_archive *archive) {
  fly_archive_begin(archive, "HIST");
  fly_archive_expect(archive, position);
  fly_change_reset(nested->context, nested->pending); /* direct has no other use for it */
  fly_archive_doubles(archive, nested->pending, fly_change_size(nested->context));
  transfer_series(nested, nested->samples, position, archive);
  fly_archive_end(archive);
}

/* Reads one block out of a segment, which is stored component by component, into the window. */
static void read_block(const fly_engine_context *context, size_t block_at, size_t length,
                       fly_archive *archive) {
  const fly_window *window = &context->window;
  for (size_t component = 0; component < fly_component_count(context); component++) {
    double values[FLY_BLOCK] = {0};
    double *to = window->recent + component % window->columns * window->stride +
                 fly_row_offset(context, context->rows[component / window->columns].row);
    archive->at = block_at + component * length * sizeof(double);
    fly_archive_doubles(archive, values, FLY_BLOCK);
    for (size_t i = 0; i < FLY_BLOCK; i++) {
      to[i * window->slot] = values[i];
    }
  }
}

/* Feeds the samples to the engine as if they were new, so it needs no room for them all. */
static void replay(fly_nested *nested, uint64_t position, fly_archive *archive) {
  const fly_engine_context *context = nested->context;
  const double sample_bytes = (double)(fly_component_count(context) * sizeof(double));
  double *change = fly_alloc(fly_change_size(context), sizeof *change);
  archive->out_of_memory |= !change;
  fly_archive_require(archive, change != NULL);
  fly_archive_begin(archive, "HIST");
  for (uint64_t first = 0, length = 0; first < position && !archive->failed; first += length) {
    fly_archive_count(archive, &length);
    fly_archive_doubles(archive, change, fly_change_size(context));
    fly_archive_require(archive, length > 0 && length % FLY_BLOCK == 0 && length <= position - first &&
                                     (double)length * sample_bytes <= (double)fly_archive_remaining(archive));
    const size_t segment_at = archive->at;
    for (size_t done = 0; done < length && !archive->failed; done += FLY_BLOCK) {
      read_block(context, segment_at + done * sizeof(double), length, archive);
      fly_windows_rebase(context, context->window.recent, FLY_BLOCK, change, true);
      fly_nested_advance(nested, first + done + FLY_BLOCK, NULL);
    }
  }
  fly_archive_end(archive);
  fly_free(change);
}

bool fly_nested_transfer(void *engine, uint64_t position, fly_archive *archive) {
  fly_nested *nested = engine;
  if (nested->direct) {
    transfer_samples(nested, position, archive);
  } else if (!archive->reading || fly_archive_has(archive, "NODE")) {
    transfer_nodes(nested, position, archive);
  } else {
    replay(nested, position, archive);
    return position < FLY_LEAF; /* release 0.1 summed the first leaf in the same way */
  }
  return true;
}
