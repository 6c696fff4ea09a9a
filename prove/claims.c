/* Claims are compiled and run as the program's own expressions are, so that their readings of free
 * inputs are followed in the same way. */
#include "prove/prover.h"
#include "vm/compiler/compiler.h"
#include "vm/interpreter/reference.h"

typedef enum truth { IS_FALSE, IS_TRUE, HAS_NO_VALUE } truth;

/* ---- Compiling ------------------------------------------------------------------------------- */

static const char *text_of(const rio_claim *claim, int which) {
  return which == 0 ? claim->condition : claim->kind == RIO_AFTER ? claim->effect : NULL;
}

/* The last instruction compares the value with 0, as a decision would. */
static void compile_condition(rio_prover *p, rio_compiler *c, const char *text,
                              rio_condition *condition) {
  uint64_t nodes[256];
  rio_arena arena = {c->heap, (char *)nodes, sizeof nodes, NULL};
  rio_statement statement;
  rioV_parse_expression(p->vm, text, &arena, &statement);
  c->temporary = RIO_SLOT_TEMPORARY;
  condition->first = c->code->instructions.count;
  condition->result = RIO_SLOT_TEMPORARY;
  if (statement.fault)
    rioK_emit_fault(c, statement.fault);
  else
    rioK_emit(c, RIO_DO_NE, rioK_compile_value(c, statement.fields), RIO_SLOT_ZERO,
              condition->result);
  condition->end = c->code->instructions.count;
  rioC_arena_free(&arena);
}

bool rioR_compile_claims(rio_prover *p) {
  rio_vm *vm = p->vm;
  rio_compiler c = {.heap = rioV_heap_of(vm),
                    .language = rioV_language_of(vm),
                    .symbols = &vm->machine.symbols,
                    .code = &p->claim_code,
                    .program = &vm->program};
  for (size_t i = 0; i < p->question->claim_count; i++)
    for (int which = 0; which < 2 && text_of(&p->question->claims[i], which); which++)
      compile_condition(p, &c, text_of(&p->question->claims[i], which), &p->conditions[i][which]);
  const bool *operands = c.uses.operands;
  p->claims_read_threads = operands[RIO_OP_HX] || operands[RIO_OP_XQ] || operands[RIO_OP_ZS] ||
                           operands[RIO_OP_NO] || operands[RIO_OP_TB];
  rioC_names_free(c.heap, &c.constants);
  RIO_CLEAR(c.heap, &c.constant_slots);
  return !c.heap->failed && !c.out_of_names;
}

/* A walk over a condition, which meets its comparisons in the order of their instructions. */
typedef struct part_walk {
  rio_prover *p;
  int claim;
  rio_operator joiner; /* whose operands must all be true, or all false, to break the claim */
  rio_address next;
} part_walk;

static rio_address next_comparison(part_walk *w) {
  for (;; w->next++) {
    rio_meaning meaning =
        rioK_meaning_of(rioK_opcode_of(&w->p->claim_code.instructions.items[w->next]));
    if (meaning.kind == RIO_MEANS_OPERATOR && rioC_is_comparison(meaning.id)) return w->next++;
  }
}

static void find_parts(part_walk *w, const rio_node *node, bool is_joined) {
  if (!node) return;
  rio_prover *p = w->p;
  bool is_binary = node->kind == RIO_NODE_BINARY;
  find_parts(w, node->left, is_joined && is_binary && node->op == w->joiner);
  find_parts(w, node->right, is_joined && is_binary && node->op == w->joiner);
  if (!is_binary || !rioC_is_comparison(node->op)) return;
  rio_address address = next_comparison(w);
  if (!is_joined || p->part_count == RIO_MOST_PARTS) return;
  p->parts[p->part_count++] = (rio_conjunct){w->claim, node->span};
  p->claims.uses[address].part = (uint8_t)p->part_count;
}

void rioR_mark_parts(rio_prover *p) {
  for (int i = 0; i < (int)p->question->claim_count; i++) {
    const rio_claim *claim = &p->question->claims[i];
    part_walk w = {p, i, claim->kind == RIO_NEVER ? RIO_AND : RIO_OR, p->conditions[i][0].first};
    uint64_t nodes[256];
    rio_arena arena = {&p->heap, (char *)nodes, sizeof nodes, NULL};
    rio_statement statement;
    rioV_parse_expression(p->vm, claim->condition, &arena, &statement);
    const rio_node *root = statement.fault ? NULL : statement.fields;
    if (claim->kind != RIO_AFTER && root && root->kind == RIO_NODE_BINARY && root->op == w.joiner)
      find_parts(&w, root, true);
    rioC_arena_free(&arena);
  }
}

/* ---- Judging --------------------------------------------------------------------------------- */

static void note_part(rio_prover *p, rio_address address) {
  int part = p->claims.uses[address].part - 1;
  bool holds = rioV_slots(p->vm)[p->claim_code.instructions.items[address].c] != 0;
  if (holds == (p->question->claims[p->parts[part].claim].kind == RIO_NEVER))
    p->step.label.facts.telling |= UINT32_C(1) << part;
}

static truth work_out(rio_prover *p, const rio_condition *condition) {
  rio_vm *vm = p->vm;
  rio_progress progress = {0};
  rio_error error = RIO_E_NONE;
  vm->running.progress = &progress;
  vm->running.code = &p->claim_code;
  for (rio_address pc = condition->first; pc < condition->end && !error;) {
    rio_address address = pc;
    error = rioV_perform(vm, &pc);
    if (!error && p->claims.uses[address].part) note_part(p, address);
  }
  rioV_end_execution(vm);
  if (error || rioR_is_over(p)) return HAS_NO_VALUE;
  return rioV_slots(vm)[condition->result] ? IS_TRUE : IS_FALSE;
}

static void judge_invariant(rio_prover *p, int claim) {
  truth found = work_out(p, &p->conditions[claim][0]);
  if (found == HAS_NO_VALUE) return;
  p->step.label.facts.known |= (uint16_t)(1U << claim);
  if ((found == IS_TRUE) == (p->question->claims[claim].kind == RIO_NEVER)) rioR_break(p, claim);
}

/* The deadline is that of the oldest cause which has had no effect yet. */
static void judge_response(rio_prover *p, int claim) {
  rio_watching *watching = &p->watching;
  rio_facts *facts = &p->step.label.facts;
  uint16_t bit = (uint16_t)(1U << claim);
  truth cause = work_out(p, &p->conditions[claim][0]),
        effect = work_out(p, &p->conditions[claim][1]);
  bool is_new = cause == IS_TRUE && !(watching->cause_holds & bit);
  if (cause != HAS_NO_VALUE && effect != HAS_NO_VALUE) facts->known |= bit;
  if (is_new) facts->caused |= bit;
  if (is_new && effect != IS_TRUE && !(watching->is_owed & bit)) {
    rioR_add_timing(p, (rio_timing){p->question->claims[claim].limit, RIO_TIMING_SET,
                                    (uint16_t)(RIO_FIRST_DEADLINE + claim), RIO_NOW, 0});
    watching->is_owed |= bit;
  }
  if (effect == IS_TRUE) watching->is_owed &= (uint16_t)~bit;
  watching->cause_holds = (uint16_t)((watching->cause_holds & ~bit) | (cause == IS_TRUE ? bit : 0));
}

void rioR_judge(rio_prover *p, bool all) {
  for (int i = 0; i < (int)p->question->claim_count && !rioR_is_over(p); i++) {
    if (p->question->claims[i].kind == RIO_AFTER)
      judge_response(p, i);
    else if (all)
      judge_invariant(p, i);
  }
}
