#include "vm/symbols.h"

#include "core/compiler.h"

#include <string.h>

bool rioV_symbols_init(rio_heap *heap, rio_symbols *symbols) {
  *symbols = (rio_symbols){0};
  if (!RIO_RESERVE(heap, &symbols->slots, RIO_FIXED_SLOTS)) return false;
  memset(symbols->slots.items, 0, RIO_FIXED_SLOTS * sizeof(rio_word));
  symbols->slots.count = RIO_FIXED_SLOTS;
  symbols->slots.items[RIO_SLOT_ONE] = RIO_WORD_ONE;
  /* No text spells such small names. */
  for (rio_name name = 1; name <= RIO_FIXED_ARRAYS; name++)
    if (rioV_declare_array(heap, symbols, name) == RIO_ABSENT) return false;
  symbols->program_arrays = RIO_FIXED_ARRAYS;
  return true;
}

void rioV_symbols_release(rio_heap *heap, rio_symbols *symbols) {
  RIO_CLEAR(heap, &symbols->slots);
  RIO_CLEAR(heap, &symbols->variable_slots);
  RIO_CLEAR(heap, &symbols->arrays);
  rioC_names_free(heap, &symbols->variable_names);
  rioC_names_free(heap, &symbols->array_names);
}

bool rioV_symbols_inherit(rio_heap *heap, rio_symbols *symbols, const rio_symbols *old) {
  for (uint32_t i = 0; i < old->variable_slots.count; i++) {
    rio_word value = old->slots.items[old->variable_slots.items[i]];
    if (!rioV_is_number(value)) continue;
    uint32_t slot = rioV_declare_variable(heap, symbols, old->variable_names.list.items[i]);
    if (slot == RIO_ABSENT) return false;
    symbols->slots.items[slot] = value;
  }
  for (uint32_t i = 0; i < old->arrays.count; i++) {
    if (old->arrays.items[i].length == 0) continue;
    uint32_t array = rioV_declare_array(heap, symbols, old->array_names.list.items[i]);
    if (array == RIO_ABSENT) return false;
    symbols->arrays.items[array] = old->arrays.items[i];
  }
  if (old->slots.items)
    memcpy(symbols->slots.items, old->slots.items, RIO_SLOT_TEMPORARY * sizeof(rio_word));
  symbols->variable_count = old->variable_count;
  symbols->array_count = old->array_count;
  RIO_TRIM(heap, &symbols->slots);
  return true;
}

uint32_t rioV_add_slot(rio_heap *heap, rio_symbols *symbols, rio_word word) {
  if (symbols->slots.count == RIO_MOST_SLOTS || !RIO_PUSH(heap, &symbols->slots, word))
    return RIO_ABSENT;
  return symbols->slots.count - 1;
}

uint32_t rioV_find_variable(const rio_symbols *symbols, rio_name name) {
  uint32_t index = rioC_names_find(&symbols->variable_names, name);
  return index == RIO_ABSENT ? RIO_ABSENT : symbols->variable_slots.items[index];
}

uint32_t rioV_find_array(const rio_symbols *symbols, rio_name name) {
  return rioC_names_find(&symbols->array_names, name);
}

uint32_t rioV_declare_variable(rio_heap *heap, rio_symbols *symbols, rio_name name) {
  uint32_t slot = rioV_find_variable(symbols, name);
  if (slot != RIO_ABSENT) return slot;
  if (!RIO_RESERVE(heap, &symbols->variable_slots, 1) ||
      !rioC_names_reserve(heap, &symbols->variable_names, symbols->variable_slots.count + 1))
    return RIO_ABSENT;
  /* With the space for the name in hand, nothing can fail once the slot is made. */
  slot = rioV_add_slot(heap, symbols, RIO_WORD_UNSET);
  if (slot == RIO_ABSENT) return slot;
  rioC_names_add(heap, &symbols->variable_names, name);
  symbols->variable_slots.items[symbols->variable_slots.count++] = (uint16_t)slot;
  return slot;
}

uint32_t rioV_declare_array(rio_heap *heap, rio_symbols *symbols, rio_name name) {
  uint32_t array = rioV_find_array(symbols, name);
  if (array != RIO_ABSENT) return array;
  if (symbols->arrays.count == RIO_MOST_SLOTS || !RIO_RESERVE(heap, &symbols->arrays, 1))
    return RIO_ABSENT;
  array = rioC_names_add(heap, &symbols->array_names, name);
  if (array != RIO_ABSENT) symbols->arrays.items[symbols->arrays.count++] = (rio_extent){0, 0};
  return array;
}

/* The names that are not the program's have the last slots, so those that stay can close up. */
static void forget_variables(rio_symbols *symbols) {
  rio_name *names = symbols->variable_names.list.items;
  rio_word *slots = symbols->slots.items;
  const uint16_t *slot_of = symbols->variable_slots.items;
  uint32_t kept = symbols->program_variables, count = symbols->variable_slots.count;
  for (uint32_t i = kept; i < count; i++) {
    if (!rioV_is_number(slots[slot_of[i]])) continue;
    names[kept] = names[i];
    slots[slot_of[kept]] = slots[slot_of[i]];
    kept++;
  }
  symbols->slots.count -= count - kept;
  symbols->variable_slots.count = kept;
  rioC_names_keep(&symbols->variable_names, kept);
}

static void forget_arrays(rio_symbols *symbols) {
  rio_name *names = symbols->array_names.list.items;
  rio_extent *arrays = symbols->arrays.items;
  uint32_t kept = symbols->program_arrays;
  for (uint32_t i = kept; i < symbols->arrays.count; i++) {
    if (arrays[i].length == 0) continue;
    names[kept] = names[i];
    arrays[kept++] = arrays[i];
  }
  symbols->arrays.count = kept;
  rioC_names_keep(&symbols->array_names, kept);
}

void rioV_forget_unused_names(rio_symbols *symbols) {
  enum { MANY = 64 };
  uint32_t variables = symbols->variable_slots.count - symbols->program_variables;
  uint32_t arrays = symbols->arrays.count - symbols->program_arrays;
  if (variables > (uint32_t)symbols->variable_count + MANY) forget_variables(symbols);
  if (arrays > (uint32_t)symbols->array_count + MANY) forget_arrays(symbols);
}

rio_name rioV_slot_name(const rio_symbols *symbols, unsigned slot) {
  const uint16_t *slots = symbols->variable_slots.items;
  uint32_t low = 0, high = symbols->variable_slots.count;
  while (low < high) {
    uint32_t middle = low + (high - low) / 2;
    if (slots[middle] == slot) return symbols->variable_names.list.items[middle];
    if (slots[middle] < slot)
      low = middle + 1;
    else
      high = middle;
  }
  return 0;
}

void rioV_reach_words(rio_elements *elements, uint32_t count) {
  uint32_t touched = elements->words.count;
  RIO_ASSERT(count <= elements->words.capacity);
  if (count <= touched) return;
  memset(elements->words.items + touched, 0, (count - touched) * sizeof(rio_word));
  elements->words.count = count;
}

/* A new array goes at the end. The arrays after a resized one move up or down to meet it. */
void rioV_resize_array(rio_symbols *symbols, rio_elements *elements, uint32_t array,
                       uint32_t length) {
  RIO_ASSERT(array >= RIO_FIXED_ARRAYS && array < symbols->arrays.count);
  rio_extent old = symbols->arrays.items[array];
  if (old.length == 0) old.first = elements->used;
  uint32_t old_end = old.first + old.length, following = elements->used - old_end;
  elements->used = elements->used - old.length + length;
  rioV_reach_words(elements, elements->used);
  rio_word *words = elements->words.items;
  memmove(words + old.first + length, words + old_end, following * sizeof *words);
  for (uint32_t i = RIO_FIXED_ARRAYS; i < symbols->arrays.count; i++) {
    rio_extent *other = &symbols->arrays.items[i];
    if (other->length > 0 && other->first >= old_end)
      other->first = other->first - old.length + length;
  }
  if (old.length == 0) symbols->array_count++;
  if (length == 0) symbols->array_count--;
  symbols->arrays.items[array] = (rio_extent){length > 0 ? old.first : 0, length};
}
