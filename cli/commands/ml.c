/* fraclyap ml: reading real and complex arguments. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "commands/commands.h"
#include "commands/driver.h"

/* Reads a finite decimal number, or the 1 that a bare i stands for. Returns its end, or NULL. */
static const char *read_part(const char *text, double *part) {
  const char *digits = text + (*text == '+' || *text == '-');
  if (*digits == 'i' || *digits == 'j') {
    *part = *text == '-' ? -1 : 1;
    return digits;
  }
  char *end = NULL;
  *part = strtod(text, &end);
  const bool decimal = end > text && (size_t)(end - text) <= strspn(text, "0123456789.eE+-");
  return decimal && isfinite(*part) ? end : NULL;
}

static bool is_unit(const char *text) { return text && (strcmp(text, "i") == 0 || strcmp(text, "j") == 0); }

static fly_status read_argument(const char *text, double z[2], bool *any_complex) {
  double first = 0;
  const char *rest = read_part(text, &first);
  if (rest && *rest == '\0') {
    z[0] = first;
    return FLY_OK;
  }
  *any_complex = true;
  if (is_unit(rest)) {
    z[1] = first;
    return FLY_OK;
  }
  if (rest && (*rest == '+' || *rest == '-') && is_unit(read_part(rest, &z[1]))) {
    z[0] = first;
    return FLY_OK;
  }
  return report_error(
      FLY_ERROR_ARGUMENT,
      "'%s' is not a finite real or complex number; write one as -3.5, 2i or 1+2i, without spaces", text);
}

static fly_status add_inputs(const cli_arguments *arguments, const fly_system *system, fly_task *task) {
  (void)system;
  const size_t count = arguments->operand_count;
  double *z = calloc(count, 2 * sizeof *z);
  if (!z) {
    return report_no_memory();
  }
  bool any_complex = false; /* as typed, so that 1+0i keeps the columns of its neighbours */
  fly_status status = FLY_OK;
  for (size_t i = 0; i < count && status == FLY_OK; i++) {
    status = read_argument(arguments->operands[i], z + 2 * i, &any_complex);
  }
  for (size_t i = 0; i < count && !any_complex; i++) {
    z[i] = z[2 * i];
  }
  if (status == FLY_OK) {
    status = add_input(task, any_complex ? "complex_z" : "z", NULL, any_complex ? 2 * count : count, z);
  }
  free(z);
  return status;
}

const cli_command ml_command = {
    .name = "ml",
    .summary = "the Mittag-Leffler function",
    .operands = "Z...",
    .description = "Evaluates the sum over k of z^k / Gamma(alpha k + beta) at each Z, to about 13 digits. "
                   "With --gamma it is Prabhakar's function, whose term k has the further factor Gamma(gamma "
                   "+ k) / (Gamma(gamma) k!). "
                   "A Z is real or complex, such as -3.5, 2i or 1+2i; j serves for i. Put -- before them.",
    .examples = "fraclyap ml --alpha 0.5 -- -27 -1 3\n"
                "fraclyap ml --alpha 0.8 --beta 1.8 -- 1+2i -4i\n"
                "fraclyap ml --alpha 0.5 --gamma 0.5 -- -1\n",
    .options = (const cli_option *const[]){task_options, output_options, NULL},
    .run = run_task,
    .view = &(const task_view){.add_inputs = add_inputs, .decimals = COLUMN_EXACT},
};
