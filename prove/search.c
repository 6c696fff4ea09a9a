/* A breadth-first search over pairs of a state and a zone. So the first way that it finds to break
 * a claim is among the shortest. */
#include "prove/prover.h"

/* A step may bring so many instants into a zone before the old ones are forgotten. */
enum { SPARE_INSTANTS = 8, MOST_KEPT = RIO_ZONE_SIZE - SPARE_INSTANTS };

enum { MOST_UNCONFIRMED = 12, LONGEST_CYCLE = 4096, RECENT_EDGES = 16 };

/* ---- Edges ----------------------------------------------------------------------------------- */

rio_edge rioR_edge_taken(rio_prover *p) {
  rio_label *label = &p->step.label;
  uint32_t target = rioR_pack(p);
  if (target != RIO_ABSENT &&
      rioR_stored_size(p->graph.vertices.items[target].instants) > (size_t)MOST_KEPT * MOST_KEPT)
    rioR_obstruct(p, RIO_OBSTACLE_SIZE);
  uint64_t words[sizeof *label / sizeof(uint64_t)];
  size_t size = offsetof(rio_label, timings) + label->timing_count * sizeof *label->timings;
  memcpy(words, label, size);
  return (rio_edge){
      rioR_is_over(p) ? RIO_ABSENT : target,
      rioR_intern(&p->heap, &p->graph.labels, words, (uint32_t)(size / sizeof *words))};
}

/* Many answers lead the same way, and mostly one after another. */
static void add_edge(rio_prover *p, uint32_t first, rio_edge edge) {
  const rio_edge *edges = p->graph.edges.items;
  for (uint32_t i = p->graph.edges.count; i > first && p->graph.edges.count - i < RECENT_EDGES; i--)
    if (edges[i - 1].target == edge.target && edges[i - 1].label == edge.label) return;
  (void)RIO_PUSH(&p->heap, &p->graph.edges, edge);
}

static bool may_go_on(rio_prover *p) { return !p->must_restart && rioR_goes_on(p); }

static void expand(rio_prover *p, uint32_t state) {
  uint32_t first = p->graph.edges.count;
  rioR_take_first_step(p, state);
  do add_edge(p, first, rioR_edge_taken(p));
  while (may_go_on(p) && rioR_take_next_step(p, state));
  p->graph.vertices.items[state].first_edge = first;
  p->graph.vertices.items[state].edge_count = p->graph.edges.count - first;
}

/* ---- Nodes ----------------------------------------------------------------------------------- */

static rio_time *zone_of(const rio_prover *p, uint32_t node) {
  return p->graph.zones.items + p->graph.nodes.items[node].zone;
}

static bool is_covered(const rio_prover *p, const rio_vertex *vertex, const rio_time *zone,
                       size_t size) {
  for (uint32_t i = vertex->latest_node; i != RIO_ABSENT; i = p->graph.nodes.items[i].sibling)
    if (rioR_includes(zone_of(p, i), zone, size)) return true;
  return false;
}

/* Takes the nodes that the zone includes off the state's list. Those that are waiting their turn
 * still take it, since they may be the shorter way. */
static void drop_covered(const rio_prover *p, rio_vertex *vertex, const rio_time *zone,
                         size_t size) {
  for (uint32_t *link = &vertex->latest_node; *link != RIO_ABSENT;) {
    rio_search_node *node = &p->graph.nodes.items[*link];
    if (rioR_includes(zone, zone_of(p, *link), size))
      *link = node->sibling;
    else
      link = &node->sibling;
  }
}

/* A loop that polls beside a wait would make a new zone each time round. A cycle is looked for at
 * the first few visits to a state, and then ever more rarely. */
static bool widen(rio_prover *p, const rio_search_node *node, rio_time *zone) {
  enum { FIRST_VISITS = 16 };
  const rio_vertex *vertex = &p->graph.vertices.items[node->state];
  uint32_t visits = vertex->node_count, ancestor = node->parent;
  if (!p->precision.widens || !vertex->ahead || visits < 2) return false;
  if (visits > FIRST_VISITS && visits % FIRST_VISITS != 0) return false;
  for (int i = 0; i < LONGEST_CYCLE && ancestor != RIO_ABSENT; i++) {
    if (p->graph.nodes.items[ancestor].state == node->state) {
      if (!rioR_creeps(zone, zone_of(p, ancestor), rioR_stored_size(vertex->instants)))
        return false;
      rioR_widen(zone, zone_of(p, ancestor), vertex->instants, vertex->ahead);
      p->has_widened = true;
      return true;
    }
    ancestor = p->graph.nodes.items[ancestor].parent;
  }
  return false;
}

static void add_node(rio_prover *p, rio_search_node node, rio_zone *reached) {
  rio_graph *graph = &p->graph;
  rio_vertex *vertex = &graph->vertices.items[node.state];
  size_t size = rioR_stored_size(vertex->instants);
  if (!RIO_RESERVE(&p->heap, &graph->zones, size) || !RIO_RESERVE(&p->heap, &graph->nodes, 1))
    return;
  rio_time *zone = graph->zones.items + graph->zones.count;
  rioR_store_zone(reached, vertex->instants, zone);
  if (is_covered(p, vertex, zone, size)) return;
  if (p->precision.merges && vertex->latest_node != RIO_ABSENT)
    rioR_join(zone, zone_of(p, vertex->latest_node), size);
  node.is_widened = widen(p, &node, zone);
  drop_covered(p, vertex, zone, size);
  node.zone = graph->zones.count;
  node.sibling = vertex->latest_node;
  vertex->latest_node = graph->nodes.count;
  vertex->node_count++;
  graph->zones.count += (uint32_t)size;
  graph->nodes.items[graph->nodes.count++] = node;
  p->proof->states = graph->nodes.count;
}

/* ---- Following an edge ----------------------------------------------------------------------- */

static void try_to_confirm(rio_prover *p, uint32_t node, uint32_t edge, int timings, int claim) {
  if (rioR_confirm(p, node, edge, timings, claim))
    p->proof->verdict = RIO_VIOLATED;
  else
    p->unconfirmed++;
}

/* False if no state in the zone can take the edge to its end. Confirming may move the labels. */
static bool apply_timings(rio_prover *p, uint32_t node, uint32_t edge, rio_zone *zone) {
  for (int i = 0; i < rioR_label_of(p, edge)->timing_count; i++) {
    rio_timing timing = rioR_label_of(p, edge)->timings[i];
    if (zone->size >= RIO_ZONE_SIZE - 2) {
      p->obstacle = (rio_label){
          .ending = RIO_IS_OBSTRUCTED, .claim = RIO_OBSTACLE_SIZE, .address = RIO_NO_ADDRESS};
      return false;
    }
    if (timing.kind == RIO_TIMING_DEADLINE && rioR_may_be_past(zone, timing.instant))
      try_to_confirm(p, node, edge, i + 1, timing.owner);
    if (p->proof->verdict == RIO_VIOLATED || !rioR_apply_timing(zone, &timing, &p->pace))
      return false;
  }
  return true;
}

static void follow_edge(rio_prover *p, uint32_t node, uint32_t edge) {
  rio_zone zone;
  uint32_t state = p->graph.nodes.items[node].state;
  rioR_load_zone(&zone, p->graph.vertices.items[state].instants, zone_of(p, node));
  if (!apply_timings(p, node, edge, &zone)) return;
  const rio_label *label = rioR_label_of(p, edge);
  p->facts.telling |= label->facts.telling;
  p->facts.known |= label->facts.known;
  p->facts.caused |= label->facts.caused;
  if (label->ending == RIO_GOES_ON)
    add_node(p, (rio_search_node){p->graph.edges.items[edge].target, .parent = node, .edge = edge},
             &zone);
  else if (label->ending == RIO_BREAKS)
    try_to_confirm(p, node, edge, label->timing_count, (int)label->claim);
  else if (p->obstacle.ending == RIO_GOES_ON)
    memcpy(&p->obstacle, label, offsetof(rio_label, timings));
}

/* ---- Searching ------------------------------------------------------------------------------- */

void rioR_clear_graph(rio_prover *p) {
  rioR_clear_store(&p->heap, &p->graph.states);
  rioR_clear_store(&p->heap, &p->graph.labels);
  rioR_clear_store(&p->heap, &p->graph.values);
  RIO_CLEAR(&p->heap, &p->graph.vertices);
  RIO_CLEAR(&p->heap, &p->graph.edges);
  RIO_CLEAR(&p->heap, &p->graph.nodes);
  RIO_CLEAR(&p->heap, &p->graph.zones);
}

static void begin_pass(rio_prover *p) {
  rioR_clear_graph(p);
  rioR_forget_classes(p);
  rioR_rewind(p);
  for (uint32_t i = 0; i < p->locations.count; i++) {
    p->locations.items[i].value_count = 0;
    p->locations.items[i].last_value = RIO_WORD_UNSET;
  }
  p->has_learned = false;
  p->must_restart = false;
  p->unconfirmed = 0;
  p->facts = (rio_facts){0};
  p->obstacle.ending = RIO_GOES_ON;
  p->proof->depth = 0;
  rio_zone zone;
  rioR_load_zone(&zone, 1, &(rio_time){0});
  for (int i = 0; i < p->start.timing_count; i++)
    rioR_apply_timing(&zone, &p->start.timings[i], &p->pace);
  uint32_t first = rioR_pack(p);
  if (first != RIO_ABSENT) add_node(p, (rio_search_node){first, .parent = RIO_ABSENT}, &zone);
}

/* A search that merges zones has many false alarms, and so gives way to the next at its first. */
static bool is_open(rio_prover *p) {
  int patience = p->precision.merges ? 1 : MOST_UNCONFIRMED;
  return p->proof->verdict != RIO_VIOLATED && p->unconfirmed < patience && may_go_on(p);
}

static void make_pass(rio_prover *p) {
  begin_pass(p);
  for (uint32_t node = 0, level_end = 0; node < p->graph.nodes.count && is_open(p); node++) {
    if (node == level_end) {
      level_end = p->graph.nodes.count;
      p->proof->depth++;
    }
    uint32_t state = p->graph.nodes.items[node].state;
    if (p->precision.merges && p->graph.vertices.items[state].latest_node != node) continue;
    if (p->graph.vertices.items[state].first_edge == RIO_ABSENT) expand(p, state);
    rio_vertex vertex = p->graph.vertices.items[state];
    for (uint32_t i = 0; i < vertex.edge_count && is_open(p); i++)
      follow_edge(p, node, vertex.first_edge + i);
  }
}

/* Only a pass that has learned nothing, and has come to its end, proves anything. */
rio_verdict rioR_search(rio_prover *p) {
  p->proof->verdict = RIO_UNCONFIRMED;
  do {
    if (p->must_restart) rioR_forget_analog(p);
    make_pass(p);
    if (p->proof->verdict == RIO_VIOLATED) return RIO_VIOLATED;
    if (p->heap.failed || rioV_heap_of(p->vm)->failed) return RIO_OUT_OF_MEMORY;
    if (p->is_stopped) return RIO_OUT_OF_TIME;
  } while (p->has_learned || p->must_restart);
  if (p->unconfirmed > 0) return RIO_UNCONFIRMED;
  return p->obstacle.ending == RIO_GOES_ON ? RIO_PROVED : RIO_UNEXPLORABLE;
}
