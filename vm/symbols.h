/* Slots, and the names that lead to them. A slot holds a variable, a constant, a point of the
 * process image or a part-way result, so one kind of instruction serves them all. */
#ifndef RIO_VM_SYMBOLS_H
#define RIO_VM_SYMBOLS_H

#include "core/names.h"
#include "core/tables/model.h"
#include "parser/parse.h"
#include "vm/word.h"

/* The image counts its points from 0 on every model. */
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
  RIO_FIXED_SLOTS = RIO_SLOT_TEMPORARY + RIO_LONGEST_STATEMENT / 2 + 8,
  RIO_MOST_SLOTS = UINT16_MAX
};

static inline bool rio_is_temporary(unsigned slot) {
  return slot >= RIO_SLOT_TEMPORARY && slot < RIO_FIXED_SLOTS;
}

/* `index` counts from 0. The kind is RIO_DI, RIO_DO, RIO_AI or RIO_AO. */
static inline uint16_t rio_point_slot(rio_io kind, int index) {
  static const uint16_t FIRST[] = {RIO_SLOT_DI, RIO_SLOT_DO, RIO_SLOT_AI, RIO_SLOT_AO};
  return (uint16_t)(FIRST[kind] + index);
}

/* The kind of point that a slot of the image holds. */
static inline rio_io rio_slot_kind(int slot) {
  rio_io kind = RIO_AO;
  while (slot < rio_point_slot(kind, 0)) kind--;
  return kind;
}

/* One that has not been dimensioned has a length of 0. */
typedef struct rio_array {
  rio_word *items;
  uint32_t length;
} rio_array;

/* The first arrays are the image's four kinds of point, so that @IN[n] is an element. */
enum { RIO_IMAGE_ARRAYS = RIO_AO + 1 };

typedef struct rio_symbols {
  RIO_LIST(rio_word) slots;
  rio_names variable_names, array_names;
  RIO_LIST(uint16_t) variable_slots; /* by the name's index */
  RIO_LIST(rio_array) arrays;        /* likewise */
  /* The program's code uses the names before these. Later ones have the last slots, in order. */
  uint32_t program_variables, program_arrays;
  int variable_count, array_count; /* those that exist */
} rio_symbols;

/* Arrays lie end to end, as on the device. Memory past `touched` is cleared on first use. */
typedef struct rio_elements {
  rio_word *items;
  uint32_t used, touched;
} rio_elements;

bool rio_symbols_init(rio_heap *heap, rio_symbols *symbols);
void rio_symbols_release(rio_heap *heap, rio_symbols *symbols);

/* Copies the image, and every variable and array that exists. */
bool rio_symbols_inherit(rio_heap *heap, rio_symbols *symbols, const rio_symbols *old);

/* Each gives a slot or an array's index, or RIO_ABSENT. A name may be known and not yet exist. */
uint32_t rio_add_slot(rio_heap *heap, rio_symbols *symbols, rio_word word);
uint32_t rio_find_variable(const rio_symbols *symbols, rio_name name);
uint32_t rio_find_array(const rio_symbols *symbols, rio_name name);
uint32_t rio_declare_variable(rio_heap *heap, rio_symbols *symbols, rio_name name);
uint32_t rio_declare_array(rio_heap *heap, rio_symbols *symbols, rio_name name);

/* Drops the names that came from outside the program and do not exist, once they are many. The
 * others may move, so no terminal command may be under way. */
void rio_forget_unused_names(rio_symbols *symbols);

/* The name of a slot, or 0 if it is no variable's. */
rio_name rio_slot_name(const rio_symbols *symbols, unsigned slot);

/* The slot or index of the next that exists after `*name`, in ASCII order, or RIO_ABSENT. */
uint32_t rio_next_variable(const rio_symbols *symbols, rio_name *name);
uint32_t rio_next_array(const rio_symbols *symbols, rio_name *name);

/* Gives an array a new length, which must fit, or frees it with 0. Nothing is cleared. */
void rio_resize_array(rio_symbols *symbols, rio_elements *elements, uint32_t array,
                      uint32_t length);

#endif
