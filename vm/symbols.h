/* Slots, and the names that lead to them. A slot holds a variable, a constant, a point of the
 * process image or a part-way result, so one kind of instruction serves them all. */
#ifndef RIO_VM_SYMBOLS_H
#define RIO_VM_SYMBOLS_H

#include "core/names.h"
#include "core/tables/model.h"
#include "parser/parse.h"
#include "vm/word.h"

/* The slots that every program has. The image counts its points from 0 on every model. */
enum {
  RIO_SLOT_ZERO,
  RIO_SLOT_ONE,
  RIO_SLOT_DI,
  RIO_SLOT_DO = RIO_SLOT_DI + RIO_MAX_DIGITAL,
  RIO_SLOT_AI = RIO_SLOT_DO + RIO_MAX_DIGITAL,
  RIO_SLOT_AO = RIO_SLOT_AI + RIO_MAX_ANALOG,
  RIO_SLOT_INPUT_BANK = RIO_SLOT_AO + RIO_MAX_ANALOG,
  RIO_SLOT_AXIS = RIO_SLOT_INPUT_BANK + RIO_MAX_DIGITAL / RIO_BANK,
  /* A statement spends two characters at least on each result that it must hold. */
  RIO_SLOT_TEMPORARY = RIO_SLOT_AXIS + RIO_LOCALS,
  RIO_SLOT_LOCAL = RIO_SLOT_TEMPORARY + RIO_LONGEST_STATEMENT / 2 + 8,
  RIO_FIXED_SLOTS = RIO_SLOT_LOCAL + RIO_LOCALS,
  RIO_MOST_SLOTS = UINT16_MAX
};

_Static_assert(RIO_DI == 0 && RIO_DO == 1 && RIO_AI == 2 && RIO_AO == 3,
               "the four kinds of point in the image index tables, in the order of their slots");

/* A temporary holds a part-way result, and is dead between statements. */
static inline bool rioV_is_temporary(unsigned slot) {
  return slot >= RIO_SLOT_TEMPORARY && slot < RIO_SLOT_LOCAL;
}

/* Such a slot stands for a local; see vm/locals.h. */
static inline bool rioV_is_local(unsigned slot) {
  return slot >= RIO_SLOT_LOCAL && slot < RIO_FIXED_SLOTS;
}

/* `index` counts from 0. The kind is RIO_DI, RIO_DO, RIO_AI or RIO_AO. */
static inline uint16_t rioV_point_slot(rio_io kind, int index) {
  static const uint16_t FIRST[] = {RIO_SLOT_DI, RIO_SLOT_DO, RIO_SLOT_AI, RIO_SLOT_AO};
  RIO_ASSERT(kind <= RIO_AO && index >= 0);
  return (uint16_t)(FIRST[kind] + index);
}

/* The kind of point that a slot of the image holds. */
static inline rio_io rioV_slot_kind(int slot) {
  rio_io kind = RIO_AO;
  while (slot < rioV_point_slot(kind, 0)) kind--;
  return kind;
}

/* Where an array lies among the elements. One that has not been dimensioned is all zeroes. */
typedef struct rio_extent {
  uint32_t first, length;
} rio_extent;

/* An array by its address, for those who are about to use it. */
typedef struct rio_array {
  rio_word *items;
  uint32_t length;
} rio_array;

/* The first arrays stand for the image's four kinds of point, so that the fast path reads @IN[n] as
 * an element. The next stand for those that were passed in ^a to ^h. None of them has an extent. */
enum {
  RIO_IMAGE_ARRAYS = RIO_AO + 1,
  RIO_PASSED_ARRAYS = RIO_IMAGE_ARRAYS,
  RIO_FIXED_ARRAYS = RIO_PASSED_ARRAYS + RIO_LOCALS
};

static inline bool rioV_is_passed(uint32_t array) {
  return array >= RIO_PASSED_ARRAYS && array < RIO_FIXED_ARRAYS;
}

typedef struct rio_symbols {
  RIO_LIST(rio_word) slots;
  rio_names variable_names, array_names;
  RIO_LIST(uint16_t) variable_slots; /* by the name's index, and so in rising order */
  RIO_LIST(rio_extent) arrays;       /* likewise */
  /* The program's code uses the names before these. Later ones have the last slots, in order. */
  uint32_t program_variables, program_arrays;
  int variable_count, array_count; /* those that exist */
} rio_symbols;

/* Arrays lie end to end, as on the device, where a new one may show what an old one left. */
typedef struct rio_elements {
  /* It has the model's capacity from the start, and counts the words that have ever been reached.
   * The rest are cleared on first use, so that a large model touches no more than it needs. */
  RIO_LIST(rio_word) words;
  uint32_t used;
} rio_elements;

/* Makes the first `count` words ready for use. */
void rioV_reach_words(rio_elements *elements, uint32_t count);

/* Gives new symbols their fixed slots. They must be released whatever the result. */
bool rioV_symbols_init(rio_heap *heap, rio_symbols *symbols);
void rioV_symbols_release(rio_heap *heap, rio_symbols *symbols);

/* Copies the image, and every variable and array that exists. */
bool rioV_symbols_inherit(rio_heap *heap, rio_symbols *symbols, const rio_symbols *old);

/* Each gives a slot or an array's index, or RIO_ABSENT. A name may be known and not yet exist. */
uint32_t rioV_add_slot(rio_heap *heap, rio_symbols *symbols, rio_word word);
uint32_t rioV_find_variable(const rio_symbols *symbols, rio_name name);
uint32_t rioV_find_array(const rio_symbols *symbols, rio_name name);
uint32_t rioV_declare_variable(rio_heap *heap, rio_symbols *symbols, rio_name name);
uint32_t rioV_declare_array(rio_heap *heap, rio_symbols *symbols, rio_name name);

/* Drops the names that came from outside the program and do not exist, once they are many. The
 * others may move, so no terminal command may be under way. */
void rioV_forget_unused_names(rio_symbols *symbols);

/* The name of a slot, or 0 if it is no variable's. */
rio_name rioV_slot_name(const rio_symbols *symbols, unsigned slot);

/* The value in a slot. One that holds no number gives 0. */
static inline rio_num rioV_slot_value(const rio_symbols *symbols, unsigned slot) {
  RIO_ASSERT(slot < symbols->slots.count);
  return rioV_number_of(symbols->slots.items[slot]);
}

static inline rio_name rioV_array_name(const rio_symbols *symbols, uint32_t array) {
  RIO_ASSERT(array < symbols->arrays.count);
  return symbols->array_names.list.items[array];
}

/* Gives an array a new length, which must fit, or frees it with 0. Nothing is cleared. */
void rioV_resize_array(rio_symbols *symbols, rio_elements *elements, uint32_t array,
                       uint32_t length);

#endif
