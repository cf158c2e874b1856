/* The hash of an equation. Checkpoints and journals store it, so this definition may never change.
 *
 * It is the 64-bit FNV-1a of the right-hand side as written, in postfix order, before any simplification.
 * Each term adds a letter and then its data. A text is UTF-8 with a NUL after it; a word is 8 bytes, least
 * significant first.
 *
 *   N word        a number, or the built-in pi: its IEEE 754 bits
 *   O text word   an operator or built-in function: its name (+ - * / ^ < <= > >= == != sin ...) and arity
 *   T             time
 *   S text        a state: its name
 *   P text        a parameter: its name, and nothing of its formula
 *   H text word   a helper: its name, and the hash of its expression
 *   F text word   a call of the model's own function, after its arguments: its name, and the hash of its body
 *   A word        in a function's body, an argument: its position, from 0
 *   L             a value at another time, after that time; the S, H or P of the value follows
 *   D             a derivative, after its order; likewise
 *   U word        a table, after its argument: fly_data_digest
 *
 * Ranges and sums count as written out, with x[3] as a name, and a number of data(...) as an N.
 * After the terms of an equation come M if it is a map, and then B and a word if its state has a past: the
 * hash of that expression.
 *
 * Parentheses and unary plus add nothing, a run of signs is one minus or none, and other spellings of an
 * operator or a letter count as the plain one. */
#include "base/alloc.h"
#include "base/digest.h"
#include "model/syntax.h"

#include <string.h>

static uint64_t add_letter(uint64_t hash, char letter) { return fly_digest_add(hash, &letter, 1); }

static uint64_t add_text(uint64_t hash, char letter, const char *text) {
  return fly_digest_add(add_letter(hash, letter), text, strlen(text) + 1);
}

static uint64_t add_term(uint64_t hash, const fly_syntax *syntax, const fly_term *term,
                         const uint64_t *known) {
  switch (term->kind) {
  case FLY_TERM_NUMBER: {
    uint64_t bits = 0;
    memcpy(&bits, &term->number, sizeof bits);
    return fly_digest_add_word(add_letter(hash, 'N'), bits);
  }
  case FLY_TERM_OPERATION:
    return fly_digest_add_word(add_text(hash, 'O', fly_op_name((fly_op)term->target)),
                               fly_op_arity((fly_op)term->target));
  case FLY_TERM_TABLE:
    return fly_digest_add_word(add_letter(hash, 'U'), fly_data_digest(syntax->data->items[term->target]));
  case FLY_TERM_TIME:
    return add_letter(hash, 'T');
  case FLY_TERM_ARGUMENT:
    return fly_digest_add_word(add_letter(hash, 'A'), term->target);
  default:
    break;
  }
  const fly_statement *used = &syntax->statements[term->target];
  const char *name = fly_syntax_name(syntax, used->name);
  if (fly_term_is_tap(term)) {
    hash = add_letter(hash, term->kind == FLY_TERM_DELAYED ? 'L' : 'D');
  }
  if (used->kind == FLY_STATEMENT_EQUATION) {
    return add_text(hash, 'S', name);
  }
  if (used->kind == FLY_STATEMENT_VALUE && !used->varies) {
    return add_text(hash, 'P', name);
  }
  return fly_digest_add_word(add_text(hash, used->kind == FLY_STATEMENT_VALUE ? 'H' : 'F', name),
                             known[term->target]);
}

bool fly_hash_equations(const fly_syntax *syntax, size_t dimension, uint64_t *hashes) {
  uint64_t *known = fly_alloc(syntax->statement_count, sizeof *known);
  if (!known) {
    return false;
  }
  for (size_t i = 0; i < syntax->statement_count; i++) {
    const fly_statement *statement = &syntax->statements[syntax->sequence[i]];
    uint64_t hash = FLY_DIGEST_START;
    for (uint32_t term = statement->first; term < statement->end; term++) {
      hash = add_term(hash, syntax, &syntax->terms[term], known);
    }
    known[syntax->sequence[i]] = hash;
    if (statement->kind == FLY_STATEMENT_EQUATION) {
      hashes[statement->index] = syntax->is_map ? add_letter(hash, 'M') : hash;
    } else if (statement->kind == FLY_STATEMENT_VALUE && statement->varies) {
      hashes[dimension + statement->index] = hash;
    }
  }
  for (size_t i = 0; i < syntax->statement_count; i++) {
    const fly_statement *statement = &syntax->statements[i];
    if (statement->kind == FLY_STATEMENT_PAST) {
      hashes[statement->index] = fly_digest_add_word(add_letter(hashes[statement->index], 'B'), known[i]);
    }
  }
  fly_free(known);
  return true;
}
