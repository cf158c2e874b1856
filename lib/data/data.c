#include "data/data.h"

#include "base/alloc.h"
#include "base/digest.h"

#include <math.h>
#include <string.h>

fly_data *fly_data_create(const char *name) {
  fly_data *data = fly_alloc(1, sizeof *data);
  char *own_name = data ? fly_duplicate_text(name) : NULL;
  if (!own_name) {
    fly_free(data);
    return NULL;
  }
  atomic_init(&data->references, 1);
  data->name = own_name;
  return data;
}

static void free_headings(char **headings, size_t count) {
  for (size_t i = 0; headings && i < count; i++) {
    fly_free(headings[i]);
  }
  fly_free(headings);
}

void fly_data_release(fly_data *data) {
  if (!data || atomic_fetch_sub(&data->references, 1) != 1) {
    return;
  }
  free_headings(data->headings, data->columns);
  free_headings(data->upper_headings, data->columns);
  fly_free(data->bad_cells);
  fly_free(data->lines);
  fly_free(data->path);
  fly_free(data->values);
  fly_free(data->name);
  fly_free(data);
}

fly_status fly_data_copy_array(const double *column_major, size_t rows, size_t columns, const char *name,
                               fly_data **data, fly_message *message) {
  enum { MOST_NUMBERS = FLY_MAX_DATA_BYTES / 2 }; /* as many as a file can hold */
  *data = NULL;
  if (rows == 0 || columns == 0) {
    return fly_fail(message, FLY_ERROR_ARGUMENT, "%s: the array is empty", name);
  }
  if (rows > MOST_NUMBERS / columns) {
    return fly_fail(message, FLY_ERROR_LIMIT, "%s: the array has more than the limit of %d numbers", name,
                    MOST_NUMBERS);
  }
  for (size_t i = 0; i < rows * columns; i++) {
    if (!isfinite(column_major[i])) {
      return fly_fail(message, FLY_ERROR_ARGUMENT,
                      "%s: the number in row %zu and column %zu, counting from 1, is not finite", name,
                      i % rows + 1, i / rows + 1);
    }
  }
  fly_data *made = fly_data_create(name);
  double *values = made ? fly_alloc(rows * columns, sizeof *values) : NULL;
  if (!values) {
    fly_data_release(made);
    return fly_fail_no_memory(message);
  }
  for (size_t i = 0; i < rows * columns; i++) {
    values[i % rows * columns + i / rows] = column_major[i];
  }
  made->rows = rows;
  made->columns = columns;
  made->values = values;
  *data = made;
  return FLY_OK;
}

fly_status fly_data_check_column(const fly_data *data, size_t column, fly_message *message) {
  const fly_bad_cell *bad = data->bad_cells ? &data->bad_cells[column] : NULL;
  if (!bad || bad->line == 0) {
    return FLY_OK;
  }
  if (bad->text[0] == '\0') {
    return fly_fail(message, FLY_ERROR_ARGUMENT, "%s:%u: column %zu is empty; fill it in", data->name,
                    bad->line, column + 1);
  }
  return fly_fail(message, FLY_ERROR_ARGUMENT,
                  "%s:%u: column %zu has '%s', which is no finite number; write one such as -1234.5, without "
                  "a unit or a thousands separator",
                  data->name, bad->line, column + 1, bad->text);
}

fly_status fly_data_check_rising(const fly_data *data, size_t column, fly_message *message) {
  for (size_t row = 1; row < data->rows; row++) {
    const double value = data->values[row * data->columns + column];
    const double before = data->values[(row - 1) * data->columns + column];
    if (!(value > before)) {
      return fly_fail(message, FLY_ERROR_ARGUMENT,
                      "%s:%s%zu: column %zu must rise from row to row, but %s follows %s", data->name,
                      data->lines ? "" : " row ", data->lines ? data->lines[row] : row + 1, column + 1,
                      fly_number(value).text, fly_number(before).text);
    }
  }
  return FLY_OK;
}

uint64_t fly_data_digest(const fly_data *data) {
  uint64_t digest = fly_digest_add_word(FLY_DIGEST_START, data->columns);
  for (size_t i = 0; i < data->rows * data->columns; i++) {
    uint64_t bits = 0;
    memcpy(&bits, &data->values[i], sizeof bits);
    digest = fly_digest_add_word(digest, bits);
  }
  return digest;
}

size_t fly_data_set_find(const fly_data_set *set, const char *name) {
  size_t index = 0;
  while (index < set->count && strcmp(set->items[index]->name, name) != 0) {
    index++;
  }
  return index;
}

bool fly_data_set_put(fly_data_set *set, fly_data *data) {
  const size_t index = fly_data_set_find(set, data->name);
  if (index == set->count) {
    fly_data **items = fly_resize(set->items, set->count + 1, sizeof(fly_data *));
    if (!items) {
      return false;
    }
    *set = (fly_data_set){items, set->count + 1};
  }
  atomic_fetch_add(&data->references, 1);
  fly_data_release(set->items[index]);
  set->items[index] = data;
  return true;
}

void fly_data_set_free(fly_data_set *set) {
  for (size_t i = 0; i < set->count; i++) {
    fly_data_release(set->items[i]);
  }
  fly_free(set->items);
  *set = (fly_data_set){0};
}
