/* Fails each allocation of a scenario in turn. The linker sends the program's calloc and free here, so only
 * one file of a program includes this, and a scenario frees nothing that it got from malloc. */
#ifndef TESTS_SUPPORT_ALLOCATIONS_H
#define TESTS_SUPPORT_ALLOCATIONS_H

#include "base/message.h"
#include "support/runs.h"

#include <stdatomic.h>

static long next_to_fail;
static atomic_long calls_until_failure, live_blocks;
static atomic_bool has_failed;

void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size);
void __real_free(void *block);
void __wrap_free(void *block);

void *__wrap_calloc(size_t count, size_t size) {
  if (--calls_until_failure == 0) {
    has_failed = true;
    return NULL;
  }
  live_blocks++;
  return __real_calloc(count, size);
}

void __wrap_free(void *block) {
  live_blocks -= block != NULL;
  __real_free(block);
}

/* A scenario calls this after its set-up, whose allocations all succeed. */
static inline void start_failing(void) { calls_until_failure = next_to_fail; }

/* And this before a part that is not to fail. */
static inline void stop_failing(void) { calls_until_failure = 0; }

/* Passes on a status, once it has seen that a lack of memory is called that. A handle's message stays in
 * one place, so it may be fetched before the call. */
static inline fly_status explained(fly_status status, const char *message) {
  if (status == FLY_ERROR_NO_MEMORY) {
    assert_contains(message, "memory");
  }
  return status;
}

/* From the start to the result. */
static inline fly_status run_task(fly_task *task, const char *name, setup s) {
  const char *message = fly_task_message(task);
  FLY_TRY(explained(fly_task_start(task, name, s.system, s.options), message));
  FLY_TRY(explained(fly_task_finish(task), message));
  return explained(fly_task_result(task) ? FLY_OK : FLY_ERROR_NO_MEMORY, message);
}

/* The scenario must free all that it made, and return FLY_ERROR_NO_MEMORY just when an allocation failed.
 * Returns the number of the last allocation that was failed. */
static inline long fail_allocations(fly_status (*scenario)(const void *context), const void *context,
                                    long stride) {
  const long live_before = live_blocks;
  next_to_fail = 0;
  do {
    next_to_fail += stride;
    has_failed = false;
    const fly_status status = scenario(context);
    stop_failing();
    if (status != (has_failed ? FLY_ERROR_NO_MEMORY : FLY_OK) || live_blocks != live_before) {
      fail_msg("allocation %ld: the status is %s, and %ld blocks are lost", next_to_fail,
               fly_status_name(status), live_blocks - live_before);
    }
  } while (has_failed);
  assert_true(next_to_fail > stride);
  return next_to_fail - stride;
}

static inline long fail_each_allocation(fly_status (*scenario)(const void *context), const void *context) {
  return fail_allocations(scenario, context, 1);
}

#endif
