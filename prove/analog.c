/* A converter has thousands of steps, and a program tells few of them apart. The search learns each
 * formula that the program makes of a free input, and each constant that it compares one with.
 * Steps on which every such test agrees are a class, and one step stands for each class. A search
 * that learns anything is made again, so the last has tried every class that can matter. */
#include "core/maths.h"
#include "prove/prover.h"

#define EACH_FORMULA(p, i, origins)                                                                \
  for (int i = 0; (i) < (p)->analog.formula_count; (i)++)                                          \
    if ((origins) >> (i)&1)

/* ---- Learning -------------------------------------------------------------------------------- */

static bool is_same(const rio_formula *a, const rio_formula *b) {
  return a->constant == b->constant && a->parent == b->parent && a->input == b->input &&
         a->operation == b->operation && a->is_function == b->is_function &&
         a->is_on_right == b->is_on_right;
}

/* Gives its bit, or 0 if there is no space for it. */
static rio_origins find_formula(rio_analog *analog, rio_formula formula) {
  for (int i = 0; i < analog->formula_count; i++)
    if (is_same(&analog->formulas[i], &formula)) return UINT64_C(1) << i;
  if (analog->formula_count == RIO_MOST_FORMULAS) return 0;
  analog->formulas[analog->formula_count] = formula;
  return UINT64_C(1) << analog->formula_count++;
}

static void make_input_exact(rio_prover *p, int input) {
  p->has_learned |= !(p->analog.exact >> input & 1);
  p->analog.exact |= 1U << input;
}

void rioR_make_exact(rio_prover *p, rio_origins origins) {
  EACH_FORMULA(p, i, origins) make_input_exact(p, p->analog.formulas[i].input);
}

rio_origins rioR_conflate(rio_prover *p, rio_origins origins) {
  p->has_approximated |= p->precision.conflates;
  if (p->precision.conflates) return RIO_UNKNOWN;
  rioR_make_exact(p, origins);
  return 0;
}

rio_origins rioR_analog_origins(rio_prover *p, int input) {
  if (p->analog.exact >> input & 1) return 0;
  rio_origins own = find_formula(&p->analog, (rio_formula){.parent = -1, .input = (uint8_t)input});
  if (!own) make_input_exact(p, input);
  return own;
}

static rio_formula built_on(const rio_prover *p, int parent, rio_formula operation) {
  operation.parent = (int8_t)parent;
  operation.input = p->analog.formulas[parent].input;
  return operation;
}

rio_origins rioR_derive(rio_prover *p, rio_origins origins, rio_formula operation) {
  rio_origins derived = 0;
  EACH_FORMULA(p, i, origins) {
    rio_origins own = find_formula(&p->analog, built_on(p, i, operation));
    if (!own) return rioR_conflate(p, origins);
    derived |= own;
  }
  return derived;
}

static bool knows_test(const rio_analog *analog, const rio_formula *test) {
  for (uint32_t i = 0; i < analog->tests.count; i++)
    if (is_same(&analog->tests.items[i], test)) return true;
  return false;
}

void rioR_learn_test(rio_prover *p, rio_origins origins, rio_formula comparison) {
  enum { MOST_TESTS = 512 };
  EACH_FORMULA(p, i, origins) {
    rio_formula test = built_on(p, i, comparison);
    if ((p->analog.exact >> test.input & 1) || knows_test(&p->analog, &test)) continue;
    p->has_learned = true;
    if (p->analog.tests.count == MOST_TESTS || !RIO_PUSH(&p->heap, &p->analog.tests, test))
      make_input_exact(p, test.input);
  }
}

/* ---- Classes --------------------------------------------------------------------------------- */

static uint32_t step_count(const rio_prover *p) {
  return UINT32_C(1) << rioV_model_of(p->vm)->analog_input_bits;
}

/* The voltage that a step reads as, and so one that gives it. */
static rio_num volts_at(const rio_prover *p, int input, uint32_t step) {
  rio_scale scale = rioS_input_scale(p->vm, input);
  return scale.least + scale.span / step_count(p) * step;
}

/* No operation in a formula can fail, since a use that could has made its input exact. */
static rio_num evaluate(const rio_analog *analog, const rio_formula *formula, rio_num volts) {
  if (formula->parent < 0) return volts;
  rio_num x = evaluate(analog, &analog->formulas[formula->parent], volts);
  if (formula->is_function) return rioC_maths(formula->operation, x).value;
  if (formula->is_on_right) return rioC_apply(formula->operation, formula->constant, x).value;
  return rioC_apply(formula->operation, x, formula->constant).value;
}

static bool starts_class(const rio_prover *p, int input, uint32_t step) {
  const rio_analog *analog = &p->analog;
  if (step == 0 || step == step_count(p) || (analog->exact >> input & 1)) return true;
  for (uint32_t i = 0; i < analog->tests.count; i++) {
    const rio_formula *test = &analog->tests.items[i];
    if (test->input == input && evaluate(analog, test, volts_at(p, input, step)) !=
                                    evaluate(analog, test, volts_at(p, input, step - 1)))
      return true;
  }
  return false;
}

/* They stay as they are until the search is made again. NULL if memory ran out. */
static const rio_classes *classes_of(rio_prover *p, int input) {
  rio_classes made = {.input = input, .mode = rioS_state_of(p->vm)->input_modes[input]};
  for (uint32_t i = 0; i < p->analog.classes.count; i++) {
    const rio_classes *known = &p->analog.classes.items[i];
    if (known->input == input && known->mode == made.mode) return known;
  }
  for (uint32_t step = 0; step <= step_count(p); step++)
    if (starts_class(p, input, step)) (void)RIO_PUSH(&p->heap, &made.starts, step);
  if (!p->heap.failed && RIO_PUSH(&p->heap, &p->analog.classes, made))
    return &p->analog.classes.items[p->analog.classes.count - 1];
  RIO_CLEAR(&p->heap, &made.starts);
  return NULL;
}

rio_num rioR_choose_volts(rio_prover *p, int input) {
  const rio_classes *classes = classes_of(p, input);
  if (!classes) return 0;
  const uint32_t *starts = classes->starts.items + rioR_choose(p, classes->starts.count - 1);
  return volts_at(p, input, (starts[0] + starts[1]) / 2);
}

void rioR_forget_classes(rio_prover *p) {
  for (uint32_t i = 0; i < p->analog.classes.count; i++)
    RIO_CLEAR(&p->heap, &p->analog.classes.items[i].starts);
  RIO_CLEAR(&p->heap, &p->analog.classes);
}

void rioR_forget_analog(rio_prover *p) {
  rioR_forget_classes(p);
  RIO_CLEAR(&p->heap, &p->analog.tests);
  p->analog.formula_count = 0;
  p->analog.exact = 0;
  for (uint32_t i = 0; i < p->locations.count; i++) p->locations.items[i].origins &= RIO_UNKNOWN;
}
