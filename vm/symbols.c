#include "vm/symbols.h"

#include <string.h>

static void point_at_image(rio_symbols *symbols) {
  for (uint32_t kind = 0; kind < RIO_IMAGE_ARRAYS && kind < symbols->arrays.count; kind++)
    symbols->arrays.items[kind].items = symbols->slots.items + rio_point_slot(kind, 0);
}

bool rio_symbols_init(rio_heap *heap, rio_symbols *symbols) {
  *symbols = (rio_symbols){0};
  if (!RIO_RESERVE(heap, &symbols->slots, RIO_FIXED_SLOTS)) return false;
  memset(symbols->slots.items, 0, RIO_FIXED_SLOTS * sizeof(rio_word));
  symbols->slots.count = RIO_FIXED_SLOTS;
  symbols->slots.items[RIO_SLOT_ONE] = RIO_WORD_ONE;
  /* No text spells the names 1 to 4. */
  for (rio_name name = 1; name <= RIO_IMAGE_ARRAYS; name++)
    if (rio_declare_array(heap, symbols, name) == RIO_ABSENT) return false;
  symbols->program_arrays = RIO_IMAGE_ARRAYS;
  point_at_image(symbols);
  return true;
}

void rio_symbols_release(rio_heap *heap, rio_symbols *symbols) {
  RIO_CLEAR(heap, &symbols->slots);
  RIO_CLEAR(heap, &symbols->variable_slots);
  RIO_CLEAR(heap, &symbols->arrays);
  rio_names_free(heap, &symbols->variable_names);
  rio_names_free(heap, &symbols->array_names);
}

bool rio_symbols_inherit(rio_heap *heap, rio_symbols *symbols, const rio_symbols *old) {
  for (uint32_t i = 0; i < old->variable_slots.count; i++) {
    rio_word value = old->slots.items[old->variable_slots.items[i]];
    if (!rio_is_number(value)) continue;
    uint32_t slot = rio_declare_variable(heap, symbols, old->variable_names.list.items[i]);
    if (slot == RIO_ABSENT) return false;
    symbols->slots.items[slot] = value;
  }
  for (uint32_t i = 0; i < old->arrays.count; i++) {
    if (old->arrays.items[i].length == 0) continue;
    uint32_t array = rio_declare_array(heap, symbols, old->array_names.list.items[i]);
    if (array == RIO_ABSENT) return false;
    symbols->arrays.items[array] = old->arrays.items[i];
  }
  if (old->slots.items)
    memcpy(symbols->slots.items, old->slots.items, RIO_SLOT_TEMPORARY * sizeof(rio_word));
  symbols->variable_count = old->variable_count;
  symbols->array_count = old->array_count;
  RIO_TRIM(heap, &symbols->slots);
  point_at_image(symbols);
  return true;
}

uint32_t rio_add_slot(rio_heap *heap, rio_symbols *symbols, rio_word word) {
  if (symbols->slots.count == RIO_MOST_SLOTS || !RIO_PUSH(heap, &symbols->slots, word))
    return RIO_ABSENT;
  point_at_image(symbols);
  return symbols->slots.count - 1;
}

uint32_t rio_find_variable(const rio_symbols *symbols, rio_name name) {
  uint32_t index = rio_names_find(&symbols->variable_names, name);
  return index == RIO_ABSENT ? RIO_ABSENT : symbols->variable_slots.items[index];
}

uint32_t rio_find_array(const rio_symbols *symbols, rio_name name) {
  return rio_names_find(&symbols->array_names, name);
}

uint32_t rio_declare_variable(rio_heap *heap, rio_symbols *symbols, rio_name name) {
  uint32_t slot = rio_find_variable(symbols, name);
  if (slot != RIO_ABSENT) return slot;
  if (!RIO_RESERVE(heap, &symbols->variable_slots, 1) ||
      !rio_names_reserve(heap, &symbols->variable_names, symbols->variable_slots.count + 1))
    return RIO_ABSENT;
  slot = rio_add_slot(heap, symbols, RIO_WORD_UNSET);
  if (slot == RIO_ABSENT) return slot;
  rio_names_add(heap, &symbols->variable_names, name);
  symbols->variable_slots.items[symbols->variable_slots.count++] = (uint16_t)slot;
  return slot;
}

uint32_t rio_declare_array(rio_heap *heap, rio_symbols *symbols, rio_name name) {
  uint32_t array = rio_find_array(symbols, name);
  if (array != RIO_ABSENT) return array;
  if (symbols->arrays.count == RIO_MOST_SLOTS || !RIO_RESERVE(heap, &symbols->arrays, 1))
    return RIO_ABSENT;
  array = rio_names_add(heap, &symbols->array_names, name);
  if (array != RIO_ABSENT) symbols->arrays.items[symbols->arrays.count++] = (rio_array){NULL, 0};
  return array;
}

static void forget_variables(rio_symbols *symbols) {
  rio_name *names = symbols->variable_names.list.items;
  rio_word *slots = symbols->slots.items;
  const uint16_t *slot_of = symbols->variable_slots.items;
  uint32_t kept = symbols->program_variables, count = symbols->variable_slots.count;
  for (uint32_t i = kept; i < count; i++) {
    if (!rio_is_number(slots[slot_of[i]])) continue;
    names[kept] = names[i];
    slots[slot_of[kept++]] = slots[slot_of[i]];
  }
  symbols->slots.count -= count - kept;
  symbols->variable_slots.count = kept;
  rio_names_keep(&symbols->variable_names, kept);
}

static void forget_arrays(rio_symbols *symbols) {
  rio_name *names = symbols->array_names.list.items;
  rio_array *arrays = symbols->arrays.items;
  uint32_t kept = symbols->program_arrays;
  for (uint32_t i = kept; i < symbols->arrays.count; i++) {
    if (arrays[i].length == 0) continue;
    names[kept] = names[i];
    arrays[kept++] = arrays[i];
  }
  symbols->arrays.count = kept;
  rio_names_keep(&symbols->array_names, kept);
}

void rio_forget_unused_names(rio_symbols *symbols) {
  enum { MANY = 64 };
  uint32_t variables = symbols->variable_slots.count - symbols->program_variables;
  uint32_t arrays = symbols->arrays.count - symbols->program_arrays;
  if (variables > (uint32_t)symbols->variable_count + MANY) forget_variables(symbols);
  if (arrays > (uint32_t)symbols->array_count + MANY) forget_arrays(symbols);
}

rio_name rio_slot_name(const rio_symbols *symbols, unsigned slot) {
  for (uint32_t i = 0; i < symbols->variable_slots.count; i++)
    if (symbols->variable_slots.items[i] == slot) return symbols->variable_names.list.items[i];
  return 0;
}

uint32_t rio_next_variable(const rio_symbols *symbols, rio_name *name) {
  for (uint32_t i; (i = rio_names_next(&symbols->variable_names, *name)) != RIO_ABSENT;) {
    uint16_t slot = symbols->variable_slots.items[i];
    *name = symbols->variable_names.list.items[i];
    if (rio_is_number(symbols->slots.items[slot])) return slot;
  }
  return RIO_ABSENT;
}

uint32_t rio_next_array(const rio_symbols *symbols, rio_name *name) {
  for (uint32_t i; (i = rio_names_next(&symbols->array_names, *name)) != RIO_ABSENT;) {
    *name = symbols->array_names.list.items[i];
    if (i >= RIO_IMAGE_ARRAYS && symbols->arrays.items[i].length > 0) return i;
  }
  return RIO_ABSENT;
}

void rio_resize_array(rio_symbols *symbols, rio_elements *elements, uint32_t array,
                      uint32_t length) {
  rio_array *resized = &symbols->arrays.items[array];
  rio_word *end = elements->items + elements->used;
  if (resized->length == 0) resized->items = end;
  rio_word *following = resized->items + resized->length;
  ptrdiff_t growth = (ptrdiff_t)length - (ptrdiff_t)resized->length;
  elements->used = elements->used - resized->length + length;
  if (elements->used > elements->touched) {
    memset(elements->items + elements->touched, 0,
           (elements->used - elements->touched) * sizeof *end);
    elements->touched = elements->used;
  }
  memmove(following + growth, following, (size_t)(end - following) * sizeof *end);
  for (uint32_t i = RIO_IMAGE_ARRAYS; i < symbols->arrays.count; i++) {
    rio_array *other = &symbols->arrays.items[i];
    if (other->length > 0 && other->items >= following) other->items += growth;
  }
  symbols->array_count += (length > 0) - (resized->length > 0);
  resized->length = length;
}
