/* A state is a snapshot, kept as the words in which it differs from the first. All that cannot
 * matter is cleared beforehand, so that states which will behave alike have the same words. */
#include "prove/prover.h"
#include "vm/locals.h"
#include "vm/snapshot.h"

enum { WORD = sizeof(uint64_t), BLOCK = 32 * WORD, AREA_SHIFT = 32 };

/* ---- Areas ----------------------------------------------------------------------------------- */

static bool add_area(rio_prover *p, void *bytes, size_t size) {
  if (size == 0) return true;
  char *first = rioC_alloc(&p->heap, size);
  if (first) memcpy(first, bytes, size);
  if (first && RIO_PUSH(&p->heap, &p->packer.areas, (rio_area){bytes, first, size})) return true;
  rioC_release(&p->heap, first);
  return false;
}

/* No list grows from here on, except for flash, which only a reset would read. The elements are
 * reached beforehand, as far as the program's arrays may go. */
static bool add_regions(rio_prover *p) {
  rio_regions board = {.count = 0}, all;
  rioS_list_board(p->vm, &board);
  rioV_list_regions(p->vm, &board, &all);
  for (uint32_t i = 0; i < all.count; i++) {
    size_t size;
    void *bytes = rioV_region_bytes(&all.items[i], &size);
    bool is_left_out = all.items[i].place == &rioV_board_of(p->vm)->flash ||
                       all.items[i].place == p->vm->machine.overflowed;
    if (!is_left_out && !add_area(p, bytes, size)) return false;
  }
  return add_area(p, &p->watching, sizeof p->watching);
}

static uint32_t most_elements(const rio_prover *p) {
  const rio_instruction *code = p->program.code->instructions.items;
  int64_t all = rioV_model_of(p->vm)->elements, most = p->vm->machine.elements.used;
  for (uint32_t at = 0; at < p->program.code->instructions.count; at++) {
    if (rioK_opcode_of(&code[at]) != RIO_DO_ARGUMENT || rioK_kind_of(&code[at]) != RIO_ARG_ELEMENT)
      continue;
    int64_t length = rioC_whole(rioV_slot_value(&p->vm->machine.symbols, code[at].a));
    most += rioR_is_constant(p, code[at].a) ? rioC_abs(length) : all;
  }
  return (uint32_t)rioC_clamp(most, 0, all);
}

bool rioR_open_packer(rio_prover *p) {
  rio_machine *machine = &p->vm->machine;
  p->packer.now = machine->now;
  p->packer.commands = machine->commands;
  p->packer.inputs = rioS_pins_of(p->vm)->inputs;
  memcpy(p->packer.timers, machine->control.timers, sizeof p->packer.timers);
  rioV_reach_words(&machine->elements, most_elements(p));
  return add_regions(p);
}

void rioR_close_packer(rio_prover *p) {
  for (uint32_t i = 0; i < p->packer.areas.count; i++)
    rioC_release(&p->heap, p->packer.areas.items[i].first);
  RIO_CLEAR(&p->heap, &p->packer.areas);
  RIO_CLEAR(&p->heap, &p->packer.packed);
}

/* ---- Differences ----------------------------------------------------------------------------- */

/* An area's last word may be short. */
static void copy_word(void *to, const void *from, size_t left) {
  if (RIO_LIKELY(left >= WORD))
    memcpy(to, from, WORD);
  else
    memcpy(to, from, left);
}

/* A difference is two words: its area and its offset, and then its bytes. */
static void pack_block(rio_prover *p, uint32_t index, size_t begin, size_t end) {
  const rio_area *area = &p->packer.areas.items[index];
  if (!RIO_RESERVE(&p->heap, &p->packer.packed, 2 * BLOCK / WORD)) return;
  uint64_t *next = p->packer.packed.items + p->packer.packed.count;
  for (size_t at = begin; at < end; at += WORD) {
    uint64_t now = 0, first = 0;
    copy_word(&now, area->bytes + at, end - at);
    copy_word(&first, area->first + at, end - at);
    if (RIO_LIKELY(now == first)) continue;
    *next++ = (uint64_t)index << AREA_SHIFT | at;
    *next++ = now;
  }
  p->packer.packed.count = (uint32_t)(next - p->packer.packed.items);
}

static void pack_area(rio_prover *p, uint32_t index) {
  const rio_area *area = &p->packer.areas.items[index];
  if (memcmp(area->bytes, area->first, area->size) == 0) return;
  for (size_t at = 0; at < area->size; at += BLOCK) {
    size_t size = area->size - at < BLOCK ? area->size - at : BLOCK;
    if (memcmp(area->bytes + at, area->first + at, size) != 0) pack_block(p, index, at, at + size);
  }
}

/* Makes the differences, or undoes them. */
static void patch(const rio_packer *packer, const uint64_t *words, uint32_t length, bool undoes) {
  for (uint32_t i = 0; i < length; i += 2) {
    const rio_area *area = &packer->areas.items[words[i] >> AREA_SHIFT];
    size_t at = (uint32_t)words[i];
    copy_word(area->bytes + at, undoes ? area->first + at : (const char *)&words[i + 1],
              area->size - at);
  }
}

void rioR_rewind(rio_prover *p) {
  for (uint32_t i = 0; i < p->packer.areas.count; i++) {
    const rio_area *area = &p->packer.areas.items[i];
    memcpy(area->bytes, area->first, area->size);
  }
  p->packer.packed.count = 0;
}

/* Every step ends with rioR_pack, so the differences that there are now are known. */
void rioR_unpack(rio_prover *p, uint32_t state) {
  uint32_t length;
  const uint64_t *words = rioR_string(&p->graph.states, state, &length);
  patch(&p->packer, p->packer.packed.items, p->packer.packed.count, true);
  patch(&p->packer, words, length, false);
}

/* ---- What cannot matter ---------------------------------------------------------------------- */

static void clear_words(rio_word *words, size_t count) {
  for (size_t i = 0; i < count; i++) words[i] = 0;
}

/* Whether a variable is set still matters, since reading one that is not is an error. */
static rio_word *word_at(const rio_prover *p, const rio_location *location) {
  if (location->kind == RIO_AT_VARIABLE) {
    rio_word *word = &rioV_slots(p->vm)[location->index];
    return rioV_is_number(*word) ? word : NULL;
  }
  rio_array array = rioV_array_at(p->vm, location->index);
  return location->element < array.length ? &array.items[location->element] : NULL;
}

static void clear_location(const rio_prover *p, const rio_location *location) {
  rio_machine *machine = &p->vm->machine;
  const rio_model *model = rioV_model_of(p->vm);
  if (location->kind == RIO_AT_ARRAY) {
    rio_array array = rioV_array_at(p->vm, location->index);
    clear_words(array.items, array.length);
  } else if (location->kind == RIO_AT_LOCAL) {
    for (size_t i = location->index; i < rioV_locals_count(model); i += RIO_LOCALS)
      machine->locals[i].value = 0;
  } else if (location->kind == RIO_AT_RESULT) {
    for (int i = 0; i < model->threads; i++) machine->threads[i].result = 0;
  } else if (location->kind != RIO_AT_MANY && word_at(p, location)) {
    *word_at(p, location) = 0;
  }
}

/* A variable that takes too many values is made unknown, and the search begins again. */
static void count_value(rio_prover *p, uint32_t number) {
  enum { MOST_COUNTED = 1 << 17 };
  rio_location *location = &p->locations.items[number];
  const rio_word *word = word_at(p, location);
  if (!word || *word == location->last_value || location->value_count == MOST_COUNTED) return;
  uint32_t known = p->graph.values.ends.count;
  location->last_value = *word;
  if (rioR_intern(&p->heap, &p->graph.values, (uint64_t[]){number, (uint64_t)*word}, 2) != known)
    return;
  if (++location->value_count <= p->precision.most_values) return;
  location->origins = RIO_UNKNOWN;
  location->is_abstracted = true;
  p->has_approximated = true;
  p->must_restart = true;
}

static void clear_locations(rio_prover *p, uint64_t live) {
  for (uint32_t i = 0; i < p->locations.count; i++) {
    const rio_location *location = &p->locations.items[i];
    bool is_dead = location->live_bit && !(live & location->live_bit);
    if (!location->is_needed || is_dead || location->origins == RIO_UNKNOWN)
      clear_location(p, location);
    else if (location->kind <= RIO_AT_ELEMENT)
      count_value(p, i);
  }
}

/* The next step may give a free input or variable any of its values, whichever it has now. */
static void clear_freedom(rio_prover *p, size_t index) {
  const rio_freedom *freedom = &p->question->freedoms[index];
  const rio_inputs *now = &rioS_pins_of(p->vm)->inputs, *first = &p->packer.inputs;
  unsigned slot = p->freedom_slots[index];
  if (freedom->variable) {
    rio_word *word = &rioV_slots(p->vm)[slot];
    if (!p->locations.items[p->slot_locations[slot]].origins && rioR_is_offered(freedom, *word))
      *word = rioV_word_of(freedom->values[0]);
    return;
  }
  int point = (int)slot - rioV_point_slot(freedom->kind, 0);
  if (freedom->kind == RIO_DI && rioS_has_bit(now->levels ^ first->levels, point))
    rioS_set_input(p->vm, RIO_DI, point, RIO_NUM(rioS_has_bit(first->levels, point)));
  if (freedom->kind == RIO_AI && now->volts[point] != first->volts[point])
    rioS_set_input(p->vm, RIO_AI, point, first->volts[point]);
}

static void clear_slots(const rio_prover *p) {
  rio_word *slots = rioV_slots(p->vm);
  memset(slots + RIO_SLOT_TEMPORARY, 0, (RIO_FIXED_SLOTS - RIO_SLOT_TEMPORARY) * sizeof *slots);
  for (int i = 0; i < rioV_model_of(p->vm)->digital_outputs; i++)
    if (!rioS_has_bit(p->read_outputs, i)) slots[RIO_SLOT_DO + i] = 0;
  if (p->reads_analog_outputs) return;
  clear_words(slots + RIO_SLOT_AO, RIO_MAX_ANALOG);
  clear_words(rioS_state_of(p->vm)->asked_volts, RIO_MAX_ANALOG);
}

/* A level that has been used has a return, or a frame that names its routine or where it resumes.
 */
static bool is_untouched(const rio_thread *thread, int depth) {
  const rio_frame *frame = &thread->frames[depth];
  return thread->returns[depth] == RIO_NO_RETURN && frame->resume == 0 && frame->routine == 0;
}

static void clear_dead_levels(const rio_prover *p, rio_thread *thread) {
  for (int depth = 1; depth <= RIO_STACK_DEPTH; depth++) {
    bool is_dead = depth > thread->depth;
    if (is_dead && is_untouched(thread, depth)) return;
    if (is_dead || !rioV_has_frame(thread, depth)) thread->frames[depth] = (rio_frame){0};
    if (is_dead) thread->returns[depth] = RIO_NO_RETURN;
    if (is_dead && p->vm->program.uses.passes_arguments)
      memset(rioV_locals(p->vm, thread, depth), 0, RIO_LOCALS * sizeof(rio_local));
  }
}

/* Clears the threads, and gives the instants that the state holds. */
static rio_vertex clear_threads(const rio_prover *p, uint64_t *live) {
  rio_vertex vertex = {.instants = 1, .first_edge = RIO_ABSENT, .latest_node = RIO_ABSENT};
  for (int i = 0; i < rioV_model_of(p->vm)->threads; i++) {
    rio_thread *thread = &p->vm->machine.threads[i];
    uint64_t own = rioR_live_in(p, thread);
    *live |= own;
    clear_dead_levels(p, thread);
    vertex.instants |= rioR_saved_waits(thread);
    if (thread->trippoint.kind == RIO_WAIT_TIME)
      vertex.ahead |= UINT64_C(1) << rioR_instant_of(&thread->trippoint);
    if (p->uses_references && thread->has_reference && (own & RIO_LIVE_REFERENCE))
      vertex.instants |= UINT64_C(1) << rioR_reference_instant(i);
  }
  vertex.ahead |= (uint64_t)p->watching.is_owed << RIO_FIRST_DEADLINE | 1;
  vertex.instants |= vertex.ahead;
  if (!p->watching.is_attended) vertex.ahead = 0;
  return vertex;
}

uint32_t rioR_pack(rio_prover *p) {
  rio_machine *machine = &p->vm->machine;
  uint64_t live = 0;
  machine->now = p->packer.now;
  machine->commands = p->packer.commands;
  machine->turn %= rioV_model_of(p->vm)->threads;
  for (int i = 0; i < RIO_MAX_THREADS; i++) machine->held[i].count = 0;
  p->vm->host.stop = RIO_OK;
  rio_vertex vertex = clear_threads(p, &live);
  for (size_t i = 0; i < p->question->freedom_count; i++) clear_freedom(p, i);
  clear_locations(p, live);
  clear_slots(p);
  p->packer.packed.count = 0;
  for (uint32_t i = 0; i < p->packer.areas.count; i++) pack_area(p, i);
  if (!RIO_RESERVE(&p->heap, &p->graph.vertices, 1) ||
      !RIO_RESERVE(&p->heap, &p->packer.packed, 1) || p->heap.failed)
    return RIO_ABSENT;
  uint32_t state =
      rioR_intern(&p->heap, &p->graph.states, p->packer.packed.items, p->packer.packed.count);
  if (state == p->graph.vertices.count) p->graph.vertices.items[p->graph.vertices.count++] = vertex;
  return state;
}
