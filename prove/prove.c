/* A proof from start to end: searches that leave out less and less, and what they have shown. */
#include "prove/prover.h"
#include "vm/interpreter/suspend.h"

#include <stdio.h>

/* ---- Searches -------------------------------------------------------------------------------- */

bool rioR_goes_on(rio_prover *p) {
  enum { PERIOD = 4096 };
  const rio_question *question = p->question;
  if (++p->calls % PERIOD == 0 && !p->is_stopped) {
    p->proof->memory = p->heap.used;
    p->is_stopped = question->goes_on && !question->goes_on(question->user, p->proof);
  }
  return !p->is_stopped && !p->heap.failed && !rioV_heap_of(p->vm)->failed;
}

static void forget_abstractions(rio_prover *p) {
  rioR_forget_analog(p);
  for (uint32_t i = 0; i < p->locations.count; i++) {
    p->locations.items[i].origins = 0;
    p->locations.items[i].is_abstracted = false;
  }
  p->has_approximated = false;
  p->has_widened = false;
  p->has_guessed = false;
}

/* A way to break a claim may need commands of different lengths, which no scenario gives. Searches
 * with one length can find another. */
static bool finds_at_one_pace(rio_prover *p) {
  const rio_question *question = p->question;
  const rio_time times[] = {p->vm->host.command_time, question->slowest, question->fastest};
  for (size_t i = 0; i < RIO_COUNT(times) && question->fastest < question->slowest; i++) {
    p->pace = (rio_pace){times[i], times[i], question->lateness, 1};
    if (rioR_search(p) == RIO_VIOLATED) return true;
  }
  return false;
}

static rio_verdict search_with(rio_prover *p, rio_precision precision) {
  const rio_question *question = p->question;
  forget_abstractions(p);
  p->precision = precision;
  p->pace = (rio_pace){question->fastest, question->slowest, question->lateness, 1};
  rio_verdict verdict = rioR_search(p);
  if (verdict != RIO_UNCONFIRMED || precision.merges) return verdict;
  p->proof->has_unconfirmed = true;
  if (p->has_approximated) return verdict;
  rio_proof wide = *p->proof;
  if (finds_at_one_pace(p)) return RIO_VIOLATED;
  p->proof->states = wide.states;
  p->proof->depth = wide.depth;
  return verdict;
}

/* Whether what was left out may be why there is no answer. */
static bool may_do_better(const rio_prover *p, rio_verdict verdict) {
  bool is_obstructed = verdict == RIO_UNEXPLORABLE && p->obstacle.claim == RIO_OBSTACLE_UNKNOWN;
  return (verdict == RIO_UNCONFIRMED || is_obstructed) && !p->is_stopped && !p->heap.failed;
}

static rio_verdict decide(rio_prover *p) {
  static const rio_precision MERGED = {64, true, true, true}, COARSE = {64, true, true, false},
                             FINE = {1 << 16, false, true, false},
                             EXACT = {UINT32_MAX, false, false, false};
  if (p->question->is_exact) return search_with(p, EXACT);
  rio_verdict verdict = search_with(p, MERGED);
  if (may_do_better(p, verdict)) verdict = search_with(p, COARSE);
  if (may_do_better(p, verdict) && p->has_approximated) verdict = search_with(p, FINE);
  bool is_loose =
      p->has_approximated || (p->has_widened && !p->has_guessed && verdict == RIO_UNCONFIRMED);
  return may_do_better(p, verdict) && is_loose ? search_with(p, EXACT) : verdict;
}

/* ---- What the host is told ------------------------------------------------------------------- */

static void note(const rio_prover *p, rio_remark remark) {
  if (p->question->note) p->question->note(p->question->user, &remark);
}

static void note_vacuity(const rio_prover *p) {
  const rio_question *question = p->question;
  for (int i = 0; i < (int)question->claim_count; i++) {
    if (!(p->facts.known >> i & 1))
      note(p, (rio_remark){RIO_REMARK_NO_VALUE, i, "", 0});
    else if (question->claims[i].kind == RIO_AFTER && !(p->facts.caused >> i & 1))
      note(p, (rio_remark){RIO_REMARK_NO_CAUSE, i, "", 0});
  }
  for (int i = 0, told = -1; i < p->part_count; i++) {
    const rio_conjunct *part = &p->parts[i];
    if ((p->facts.telling >> i & 1) || !(p->facts.known >> part->claim & 1) || part->claim == told)
      continue;
    told = part->claim;
    char text[RIO_LONGEST_STATEMENT + 1];
    snprintf(text, sizeof text, "%.*s", (int)(part->span.end - part->span.begin),
             question->claims[part->claim].condition + part->span.begin);
    note(p, (rio_remark){RIO_REMARK_IDLE_PART, part->claim, text, 0});
  }
  for (int i = 0; i < (int)question->freedom_count; i++)
    if (!(p->read_freedoms >> i & 1)) note(p, (rio_remark){RIO_REMARK_UNREAD, i, "", 0});
}

static void note_location(const rio_prover *p, const rio_location *location) {
  const rio_symbols *symbols = &p->vm->machine.symbols;
  char name[RIO_NAME_LENGTH + RIO_NUM_TEXT_SIZE];
  if (location->kind == RIO_AT_VARIABLE)
    snprintf(name, sizeof name, "%s", rioC_spelled(rioV_slot_name(symbols, location->index)).text);
  else
    snprintf(name, sizeof name, "%s[%u]",
             rioC_spelled(rioV_array_name(symbols, location->index)).text,
             (unsigned)location->element);
  rio_remark_kind kind = location->is_abstracted ? RIO_REMARK_ABSTRACTED : RIO_REMARK_VALUES;
  note(p, (rio_remark){kind, -1, name, location->value_count});
}

static void note_sizes(const rio_prover *p) {
  for (uint32_t i = 0; i < p->locations.count; i++) {
    const rio_location *location = &p->locations.items[i];
    if (location->is_abstracted || location->value_count > 2) note_location(p, location);
  }
  for (int i = 0; i < (int)p->question->freedom_count; i++) {
    int input = p->freedom_slots[i] - RIO_SLOT_AI;
    if (input >= 0 && input < RIO_MAX_ANALOG && (p->analog.exact >> input & 1))
      note(p, (rio_remark){RIO_REMARK_STEPS, i, "",
                           UINT64_C(1) << rioV_model_of(p->vm)->analog_input_bits});
  }
  if (p->graph.nodes.count / 4 > p->graph.vertices.count)
    note(p, (rio_remark){RIO_REMARK_ZONES, -1, "", p->graph.nodes.count / p->graph.vertices.count});
  if (p->has_guessed) note(p, (rio_remark){RIO_REMARK_GUESSED, -1, "", 0});
}

static void describe_obstacle(const rio_prover *p) {
  static const char *const REASONS[] = {
      [RIO_OBSTACLE_WORD] =
          "this uses motion, a connection, a timer or the host, which a proof cannot follow",
      [RIO_OBSTACLE_UNKNOWN] = "this needs the very value of something that depends on the clock, "
                               "or that takes too many values",
      [RIO_OBSTACLE_OUTSIDE] = "the controller waits for a device, a peer, an axis or a timer, "
                               "which a proof cannot follow",
      [RIO_OBSTACLE_DIFFERENTIAL] = "this reads a free analog input in a differential mode",
      [RIO_OBSTACLE_SIZE] = "more waits or choices meet here than a proof can hold"};
  p->proof->obstacle = REASONS[p->obstacle.claim];
  if (p->obstacle.address != RIO_NO_ADDRESS)
    p->proof->program_line = (int)rioV_line_holding(&p->vm->program, p->obstacle.address);
}

/* ---- Opening and closing --------------------------------------------------------------------- */

/* What is under way in the controller that its commands alone do not decide, or NULL. */
static const char *outside_work(rio_vm *vm) {
  const rio_control *control = &vm->machine.control;
  if (rioV_has_backend(vm)) return "the controller has a back end";
  if (rioM_is_at_work(vm)) return "an axis is moving";
  for (int i = 0; i < vm->library->timer_count; i++)
    if (i != RIO_TIMER_MOTION && control->timers[i] != RIO_FOREVER)
      return "a control loop, a recording or another timer is running";
  for (int i = 0; i < rioV_model_of(vm)->handles; i++)
    if (rioS_port_at(vm, i)->link != RIO_LINK_FREE && rioS_port_at(vm, i)->peer.outgoing)
      return "the controller is connected to a peer";
  if (rioV_has_open_request(vm) || rioS_has_stale_input(vm)) return "a command waits for a device";
  if (control->traced || control->hold.line >= 0) return "TR or BK is on";
  return vm->machine.now >= RIO_REFERENCE_MARK / 2 ? "the clock has run for too long" : NULL;
}

/* A free variable that is not set starts at its first value. */
static bool find_freedoms(rio_prover *p) {
  rio_vm *vm = p->vm;
  for (size_t i = 0; i < p->question->freedom_count; i++) {
    const rio_freedom *freedom = &p->question->freedoms[i];
    uint32_t slot =
        freedom->variable
            ? rioV_name_variable(vm, rioC_name_of(freedom->variable))
            : rioV_point_slot(freedom->kind, freedom->index - rioV_model_of(vm)->first_point);
    if (slot == RIO_ABSENT) return false;
    p->freedom_slots[i] = (uint16_t)slot;
    if (!freedom->variable || rioV_is_number(rioV_slots(vm)[slot])) continue;
    p->unset_freedoms |= UINT64_C(1) << i;
    if (rioV_write_variable(vm, slot, freedom->values[0])) return false;
  }
  return true;
}

static bool map_freedoms(rio_prover *p) {
  size_t slots = p->vm->machine.symbols.slots.count;
  p->slot_freedoms = rioC_alloc(&p->heap, slots);
  if (!p->slot_freedoms) return false;
  memset(p->slot_freedoms, -1, slots);
  for (size_t i = 0; i < p->question->freedom_count; i++)
    p->slot_freedoms[p->freedom_slots[i]] = (int8_t)i;
  return true;
}

static bool open_prover(rio_prover *p) {
  if (!find_freedoms(p) || !rioR_compile_claims(p) || !map_freedoms(p) || !rioR_analyse(p))
    return false;
  rioR_steer(p);
  rioR_abstract_time(p);
  return rioR_open_packer(p);
}

static void close_prover(rio_prover *p) {
  rioR_clear_graph(p);
  rioR_forget_analog(p);
  rioR_close_packer(p);
  rioK_code_free(rioV_heap_of(p->vm), &p->claim_code);
  RIO_CLEAR(&p->heap, &p->locations);
  rioC_release(&p->heap, p->program.uses);
  rioC_release(&p->heap, p->claims.uses);
  rioC_release(&p->heap, p->slot_locations);
  rioC_release(&p->heap, p->slot_freedoms);
  RIO_ASSERT(p->heap.used == 0);
}

static rio_verdict conclude(rio_prover *p) {
  if (!open_prover(p)) return RIO_OUT_OF_MEMORY;
  if (p->start.ending != RIO_GOES_ON || p->start.timing_count >= RIO_ZONE_SIZE / 2) {
    p->obstacle = (rio_label){.claim = RIO_OBSTACLE_SIZE, .address = RIO_NO_ADDRESS};
    return RIO_UNEXPLORABLE;
  }
  rio_verdict verdict = decide(p);
  p->proof->memory = p->heap.used;
  if (verdict == RIO_PROVED) note_vacuity(p);
  if (verdict != RIO_VIOLATED) note_sizes(p);
  return verdict;
}

void rioR_prove(rio_vm *vm, const rio_question *question, rio_proof *proof) {
  *proof = (rio_proof){RIO_UNEXPLORABLE, .obstacle = outside_work(vm), .program_line = -1};
  if (proof->obstacle) return;
  const rio_heap *own = rioV_heap_of(vm);
  rio_prover *p = rioC_alloc(rioV_heap_of(vm), sizeof *p);
  proof->verdict = RIO_OUT_OF_MEMORY;
  if (!p) return;
  rio_attachment host = vm->host;
  p->vm = vm;
  p->question = question;
  p->proof = proof;
  p->heap =
      (rio_heap){.allocate = own->allocate, .user = own->user, .limit = question->memory_limit};
  proof->verdict = conclude(p);
  if (proof->verdict == RIO_UNEXPLORABLE) describe_obstacle(p);
  close_prover(p);
  vm->host = host;
  rioC_release(rioV_heap_of(vm), p);
}
