/* From a path through the graph to a counterexample: what the world does, and when.
 *
 * The path's timings are constraints on the differences between its times. With every command
 * taking the same time, the earliest solution is the story. */
#include "prove/prover.h"

enum { MOST_SWEEPS = 200 };

/* The time `later` is at least `gap` after the time `earlier`. */
typedef struct constraint {
  uint32_t earlier, later;
  rio_time gap;
} constraint;

/* An action whose times have yet to be solved for. */
typedef struct planned_action {
  rio_action action;
  uint32_t at; /* the start of its step */
  /* For a wait: when it began, what it counts from and for how long, and when it ends. */
  uint32_t began, base, end;
  rio_time span;
} planned_action;

typedef struct tracer {
  rio_prover *p;
  RIO_LIST(uint32_t) path; /* the nodes, from the last */
  uint32_t last_edge;
  int last_timings, claim;
  rio_pace pace;
  RIO_LIST(rio_time) times;
  RIO_LIST(constraint) constraints;
  RIO_LIST(planned_action) plan;
  RIO_LIST(rio_action) actions;
  uint32_t instants[RIO_INSTANTS]; /* the time that each stands for at present */
  uint32_t step_began;
  bool is_rough;
} tracer;

/* ---- Constraints ----------------------------------------------------------------------------- */

static void bound(tracer *t, uint32_t later, uint32_t earlier, rio_gap gap) {
  rio_heap *heap = &t->p->heap;
  if (gap.least > -RIO_UNBOUNDED)
    (void)RIO_PUSH(heap, &t->constraints, (constraint){earlier, later, gap.least});
  if (gap.most < RIO_UNBOUNDED)
    (void)RIO_PUSH(heap, &t->constraints, (constraint){later, earlier, -gap.most});
}

static void add_timing(tracer *t, const rio_timing *timing) {
  uint32_t base = t->instants[timing->base];
  if (rioR_assigns(timing) && RIO_PUSH(&t->p->heap, &t->times, -RIO_UNBOUNDED))
    t->instants[timing->instant] = t->times.count - 1;
  uint32_t own = t->instants[timing->instant];
  bound(t, own, base, rioR_gap_of(timing, &t->pace));
  if (timing->kind != RIO_TIMING_WAKE) return;
  planned_action wait = {{.freedom = -1, .thread = timing->owner},
                         t->step_began,
                         t->instants[RIO_NOW],
                         base,
                         own,
                         timing->amount};
  (void)RIO_PUSH(&t->p->heap, &t->plan, wait);
}

/* Bellman and Ford's relaxation, each way in turn. False if the first time would have to move. */
static bool solve(const tracer *t) {
  rio_time *times = t->times.items;
  bool has_moved = true;
  for (int sweep = 0; sweep < MOST_SWEEPS && has_moved && times[0] == 0; sweep++) {
    has_moved = false;
    for (uint32_t i = 0; i < t->constraints.count; i++) {
      const constraint *c = &t->constraints.items[sweep % 2 ? t->constraints.count - 1 - i : i];
      if (times[c->earlier] == -RIO_UNBOUNDED || times[c->later] >= times[c->earlier] + c->gap)
        continue;
      if (times[c->earlier] + c->gap >= RIO_UNBOUNDED) return false;
      times[c->later] = times[c->earlier] + c->gap;
      has_moved = true;
    }
  }
  return !has_moved && times[0] == 0;
}

/* ---- Steps ----------------------------------------------------------------------------------- */

/* Takes each step from the state again, until it has the answers that made the edge. */
static bool find_answers(rio_prover *p, uint32_t state, uint32_t edge) {
  rio_edge wanted = p->graph.edges.items[edge];
  rioR_take_first_step(p, state);
  do {
    rio_edge found = rioR_edge_taken(p);
    if (found.target == wanted.target && found.label == wanted.label) return true;
  } while (rioR_goes_on(p) && rioR_take_next_step(p, state));
  return false;
}

/* `known` is what the story so far has left each freedom at, or RIO_STALE. */
static void plan_setting(tracer *t, int freedom, rio_num value, rio_num *known) {
  if (value == RIO_STALE || value == known[freedom]) return;
  known[freedom] = value;
  planned_action setting = {{.freedom = freedom, .thread = -1, .value = value},
                            .at = t->step_began};
  (void)RIO_PUSH(&t->p->heap, &t->plan, setting);
}

/* The path goes round a widened cycle a few times, where a real run may need millions. */
static void add_slack(tracer *t) {
  uint32_t before = t->instants[RIO_NOW];
  if (!RIO_PUSH(&t->p->heap, &t->times, -RIO_UNBOUNDED)) return;
  t->instants[RIO_NOW] = t->times.count - 1;
  bound(t, t->instants[RIO_NOW], before, (rio_gap){0, RIO_UNBOUNDED});
  t->is_rough = true;
}

/* A `timing_count` of -1 is all that the edge has. Otherwise an `after` is broken by the last. */
static bool plan_step(tracer *t, uint32_t node, uint32_t edge, int timing_count, rio_num *known) {
  rio_prover *p = t->p;
  rio_search_node from = p->graph.nodes.items[node];
  if (!find_answers(p, from.state, edge)) return false;
  if (from.is_widened) add_slack(t);
  t->step_began = t->instants[RIO_NOW];
  for (int i = 0; i < (int)p->question->freedom_count; i++) {
    if (p->step.chosen >> i & 1) plan_setting(t, i, p->step.values[i], known);
    if ((p->step.written >> i & 1) ||
        p->slot_locations[p->freedom_slots[i]] == RIO_LOCATION_REFERENCES)
      known[i] = RIO_STALE;
  }
  const rio_label *label = &p->step.label;
  bool is_cut =
      timing_count > 0 && t->claim >= 0 && p->question->claims[t->claim].kind == RIO_AFTER;
  int count = timing_count < 0 ? label->timing_count : timing_count - is_cut;
  for (int i = 0; i < count; i++) add_timing(t, &label->timings[i]);
  if (is_cut)
    bound(t, t->instants[RIO_NOW], t->instants[label->timings[count].instant],
          (rio_gap){1, RIO_UNBOUNDED});
  return !p->heap.failed;
}

static void plan_start(tracer *t, rio_num *known) {
  const rio_prover *p = t->p;
  t->times.count = 0;
  t->constraints.count = 0;
  t->plan.count = 0;
  t->step_began = 0;
  memset(t->instants, 0, sizeof t->instants);
  (void)RIO_PUSH(&t->p->heap, &t->times, 0);
  for (int i = 0; i < (int)p->question->freedom_count; i++) {
    const rio_freedom *freedom = &p->question->freedoms[i];
    bool is_digital = !freedom->variable && freedom->kind == RIO_DI;
    int point = p->freedom_slots[i] - RIO_SLOT_DI;
    known[i] = is_digital ? RIO_NUM(rioS_has_bit(p->packer.inputs.levels, point)) : RIO_STALE;
    if (p->unset_freedoms >> i & 1) plan_setting(t, i, freedom->values[0], known);
  }
  for (int i = 0; i < p->start.timing_count; i++) add_timing(t, &p->start.timings[i]);
}

static bool plan_path(tracer *t) {
  rio_num known[RIO_MOST_FREEDOMS];
  plan_start(t, known);
  for (uint32_t i = t->path.count - 1; i > 0; i--) {
    uint32_t edge = t->p->graph.nodes.items[t->path.items[i - 1]].edge;
    if (!plan_step(t, t->path.items[i], edge, -1, known)) return false;
  }
  return plan_step(t, t->path.items[0], t->last_edge, t->last_timings, known);
}

/* ---- Stories --------------------------------------------------------------------------------- */

/* A thread that will wait anyway is delayed once it does. Any other is delayed beforehand. */
static rio_action timed_action(const tracer *t, const planned_action *planned) {
  const rio_time *times = t->times.items;
  rio_action action = planned->action;
  action.time = times[planned->at];
  if (action.freedom >= 0) return action;
  rio_time due = times[planned->base] + planned->span;
  action.delay = times[planned->end] - due;
  if (due > times[planned->began]) action.time = times[planned->began];
  return action;
}

static void add_action(tracer *t, rio_action action) {
  if ((action.freedom < 0 && action.delay == 0) || !RIO_PUSH(&t->p->heap, &t->actions, action))
    return;
  rio_action *at = &t->actions.items[t->actions.count - 1];
  for (; at > t->actions.items && at[-1].time > action.time; at--) at[0] = at[-1];
  *at = action;
}

static bool offer(tracer *t) {
  const rio_question *question = t->p->question;
  if (!plan_path(t) || !solve(t)) return false;
  t->actions.count = 0;
  for (uint32_t i = 0; i < t->plan.count; i++) add_action(t, timed_action(t, &t->plan.items[i]));
  rio_counterexample story = {
      t->claim,         t->pace.fastest,  t->times.items[t->instants[RIO_NOW]],
      t->actions.items, t->actions.count, t->is_rough};
  return !t->p->heap.failed && question->confirm(question->user, &story);
}

/* The usual timing comes first, and round numbers before others. */
static bool offer_each_pace(tracer *t) {
  const rio_question *question = t->p->question;
  const rio_time usual = t->p->vm->host.command_time, late = question->lateness;
  const rio_pace paces[] = {{usual, usual, 0, RIO_MILLISECOND},
                            {usual, usual, 0, 1},
                            {usual, usual, late, 1},
                            {question->slowest, question->slowest, late, 1},
                            {question->fastest, question->fastest, late, 1}};
  for (size_t i = 0; i < RIO_COUNT(paces) && !t->p->is_stopped; i++) {
    t->pace = paces[i];
    if (offer(t)) return true;
  }
  return false;
}

bool rioR_confirm(rio_prover *p, uint32_t node, uint32_t edge, int timing_count, int claim) {
  tracer t = {.p = p, .last_edge = edge, .last_timings = timing_count, .claim = claim};
  for (; node != RIO_ABSENT; node = p->graph.nodes.items[node].parent)
    (void)RIO_PUSH(&p->heap, &t.path, node);
  bool is_confirmed = !p->heap.failed && t.path.count > 0 && offer_each_pace(&t);
  RIO_CLEAR(&p->heap, &t.path);
  RIO_CLEAR(&p->heap, &t.times);
  RIO_CLEAR(&p->heap, &t.constraints);
  RIO_CLEAR(&p->heap, &t.plan);
  RIO_CLEAR(&p->heap, &t.actions);
  return is_confirmed;
}
