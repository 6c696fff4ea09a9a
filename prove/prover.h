/* The prover: a model checker whose model is the VM itself.
 *
 * A step is one command, or one stretch in which no thread runs. The VM takes it as it would any
 * other, but asks the prover whatever the world decides: what a free input is, and whether a wait
 * is over. Each set of answers is an edge to another state. A state holds no time. An edge says
 * what it does with time and asks of it, and the search follows the edges with zones.
 *
 * Whatever is left out of a state, or taken to be unknown, only adds runs to those that the search
 * covers. So a proof holds for the real ones, and a counterexample must be played to be believed.
 */
#ifndef RIO_PROVE_PROVER_H
#define RIO_PROVE_PROVER_H

#include "prove/store.h"
#include "prove/zone.h"
#include "stdlib/board.h"
#include "vm/vm.h"

/* ---- Where values are kept, and where they come from ----------------------------------------- */

/* What a value may have been worked out from: a bit for each rio_formula, or else RIO_UNKNOWN. An
 * unknown value is not in the state, and each decision on it goes both ways. */
typedef uint64_t rio_origins;
enum { RIO_MOST_FORMULAS = 63 };
#define RIO_UNKNOWN (UINT64_C(1) << RIO_MOST_FORMULAS)

typedef enum rio_location_kind {
  RIO_AT_VARIABLE,
  RIO_AT_ELEMENT, /* of an array whose indexes are all constants */
  RIO_AT_ARRAY,
  RIO_AT_LOCAL,  /* one letter, at every level of every thread */
  RIO_AT_RESULT, /* _JS */
  RIO_AT_MANY    /* places that the code does not tell apart. They stay in the state as they are. */
} rio_location_kind;

typedef struct rio_location {
  rio_location_kind kind;
  uint32_t index, element; /* the slot, the array or the letter */
  bool is_needed;          /* it reaches a decision, an output or an error */
  bool is_abstracted;      /* it took so many values that it was made unknown */
  uint64_t live_bit;       /* in a set of live variables, or 0 if it counts as always live */
  rio_origins origins;
  uint32_t value_count;
  rio_word last_value;
} rio_location;

/* The first locations. None has the number 0. */
enum {
  RIO_LOCATION_RESULT = 1,
  RIO_LOCATION_REFERENCES,
  RIO_LOCATION_ARRAYS,
  RIO_LOCATION_LOCALS,
  RIO_FIXED_LOCATIONS = RIO_LOCATION_LOCALS + RIO_LOCALS
};

/* What is known of one instruction. */
typedef struct rio_use {
  uint64_t live;     /* the variables that may be read from here on, before they are written */
  uint32_t location; /* of the element that it gets or puts */
  bool needs[RIO_SIDES], needs_result;
  uint8_t part; /* the number of the rio_conjunct that it works out, plus one */
} rio_use;

/* The bit of `live` that says that the thread may run an AT. */
#define RIO_LIVE_REFERENCE (UINT64_C(1) << 63)

typedef struct rio_analysed {
  const rio_code *code;
  rio_use *uses; /* by address */
} rio_analysed;

/* ---- Analog inputs --------------------------------------------------------------------------- */

/* A function of one free analog input: the input itself, or an operation on another formula. */
typedef struct rio_formula {
  rio_num constant; /* the operator's other operand */
  int8_t parent;    /* or -1 */
  uint8_t input;    /* its index */
  uint8_t operation;
  bool is_function, is_on_right;
} rio_formula;

/* The converter's steps in one of its ranges, cut into classes that no known test tells apart. */
typedef struct rio_classes {
  int input, mode;
  RIO_LIST(uint32_t) starts; /* and then the end of the last */
} rio_classes;

typedef struct rio_analog {
  rio_formula formulas[RIO_MOST_FORMULAS];
  int formula_count;
  RIO_LIST(rio_formula) tests; /* comparisons, each of a formula with a constant */
  unsigned exact;              /* a bit for each input whose every step must be tried */
  RIO_LIST(rio_classes) classes;
} rio_analog;

/* ---- Claims ---------------------------------------------------------------------------------- */

enum { RIO_MOST_PARTS = 32 };

/* A comparison that must be true, or false, at some time for its claim to say anything. */
typedef struct rio_conjunct {
  int claim;
  rio_span span;
} rio_conjunct;

typedef struct rio_condition {
  rio_address first, end;
  uint16_t result;
} rio_condition;

/* What the steps have shown, as bits. */
typedef struct rio_facts {
  uint32_t telling; /* by part: it has been as it must be to break its claim */
  uint16_t known;   /* by claim: its conditions have had values */
  uint16_t caused;  /* by claim */
} rio_facts;

/* ---- States and steps ------------------------------------------------------------------------ */

/* Each thread has instants for its wait, for those that routines have cut short, and for its AT. */
enum {
  RIO_WAITS_OF_A_THREAD = 3,
  RIO_INSTANTS_OF_A_THREAD = RIO_WAITS_OF_A_THREAD + 1,
  RIO_FIRST_DEADLINE = 1 + RIO_MAX_THREADS * RIO_INSTANTS_OF_A_THREAD
};

_Static_assert(RIO_FIRST_DEADLINE + RIO_MOST_CLAIMS <= RIO_INSTANTS, "each has a bit of a mask");

static inline int rioR_first_instant(int thread) { return 1 + thread * RIO_INSTANTS_OF_A_THREAD; }

static inline int rioR_reference_instant(int thread) {
  return rioR_first_instant(thread) + RIO_WAITS_OF_A_THREAD;
}

/* The VM holds these in place of times. A thread's reference is the first, and the end of a wait is
 * the second plus its instant. Both are far from any real time, and from each other. */
#define RIO_REFERENCE_MARK (INT64_C(1) << 61)
#define RIO_WAIT_MARK (INT64_C(1) << 62)

static inline int rioR_instant_of(const rio_trippoint *trippoint) {
  RIO_ASSERT(trippoint->kind == RIO_WAIT_TIME && trippoint->wakes >= RIO_WAIT_MARK);
  int instant = (int)(trippoint->wakes - RIO_WAIT_MARK);
  RIO_ASSERT(instant > RIO_NOW && instant < RIO_INSTANTS);
  return instant;
}

/* The instants of the thread's waits that routines have cut short. */
static inline uint64_t rioR_saved_waits(const rio_thread *thread) {
  uint64_t instants = 0;
  for (int depth = 1; depth <= thread->depth; depth++)
    if (rioV_has_frame(thread, depth) && thread->frames[depth].trippoint.kind == RIO_WAIT_TIME)
      instants |= UINT64_C(1) << rioR_instant_of(&thread->frames[depth].trippoint);
  return instants;
}

/* The prover's own share of a state. */
typedef struct rio_watching {
  uint16_t cause_holds, is_owed; /* by claim */
  uint32_t is_attended;          /* no wait for a time is over */
} rio_watching;

typedef enum rio_ending { RIO_GOES_ON, RIO_BREAKS, RIO_IS_OBSTRUCTED } rio_ending;

typedef enum rio_obstacle {
  RIO_OBSTACLE_WORD, /* a command, an operand or a function */
  RIO_OBSTACLE_UNKNOWN,
  RIO_OBSTACLE_OUTSIDE,
  RIO_OBSTACLE_DIFFERENTIAL,
  RIO_OBSTACLE_SIZE
} rio_obstacle;

enum { RIO_MOST_TIMINGS = 64, RIO_MOST_CHOICES = 128 };

/* All that an edge says. It is stored as words, up to the end of its timings. */
typedef struct rio_label {
  rio_facts facts;
  rio_address address; /* of the obstacle, or RIO_NO_ADDRESS */
  int8_t claim;        /* that is broken, or -1 for an error; or the rio_obstacle */
  uint8_t ending;      /* rio_ending */
  uint16_t timing_count;
  rio_timing timings[RIO_MOST_TIMINGS];
} rio_label;

/* The step that is being taken. Its choices count through every set of answers, like an odometer.
 */
typedef struct rio_stepping {
  rio_label label;
  struct {
    uint32_t taken, count;
  } choices[RIO_MOST_CHOICES];
  int choices_known, choices_made;
  uint64_t chosen, written; /* by freedom */
  uint64_t ahead;           /* the instants that are known not to have come */
  rio_num values[RIO_MOST_FREEDOMS];
  rio_origins temporaries[RIO_SLOT_LOCAL - RIO_SLOT_TEMPORARY];
} rio_stepping;

/* A region of the controller, and what it held at first. */
typedef struct rio_area {
  char *bytes, *first;
  size_t size;
} rio_area;

typedef struct rio_packer {
  RIO_LIST(rio_area) areas;
  RIO_LIST(uint64_t) packed; /* how the controller now differs from the areas' first bytes */
  rio_time now;
  uint64_t commands;
  rio_time timers[RIO_MOST_TIMERS];
  rio_inputs inputs;
} rio_packer;

typedef struct rio_edge {
  uint32_t target, label;
} rio_edge;

typedef struct rio_vertex {
  uint64_t instants;
  uint64_t ahead;                  /* those that cannot be past, or 0 in the middle of a line */
  uint32_t first_edge, edge_count; /* RIO_ABSENT until it has been expanded */
  uint32_t latest_node, node_count;
} rio_vertex;

/* A state with a zone, and how the search came to it. */
typedef struct rio_search_node {
  uint32_t state, zone;
  uint32_t parent, edge;
  uint32_t sibling; /* the last before it that has the same state */
  bool is_widened;
} rio_search_node;

typedef struct rio_graph {
  rio_store states, labels, values;
  RIO_LIST(rio_vertex) vertices; /* by state */
  RIO_LIST(rio_edge) edges;
  RIO_LIST(rio_search_node) nodes;
  RIO_LIST(rio_time) zones;
} rio_graph;

/* How much a search may leave out. */
typedef struct rio_precision {
  uint32_t most_values; /* of a variable, before it is made unknown */
  bool conflates;       /* what two analog readings make between them is unknown */
  bool widens;
  bool merges; /* a state keeps one zone, which includes all that it has been met with */
} rio_precision;

typedef struct rio_prover {
  rio_vm *vm;
  const rio_question *question;
  rio_proof *proof;
  rio_heap heap;
  rio_steering steering;

  rio_code claim_code;
  rio_condition conditions[RIO_MOST_CLAIMS][2];
  rio_conjunct parts[RIO_MOST_PARTS];
  int part_count;
  bool claims_read_threads;

  rio_analysed program, claims;
  RIO_LIST(rio_location) locations;
  uint32_t *slot_locations;
  int8_t *slot_freedoms; /* -1 where there is none */
  uint16_t freedom_slots[RIO_MOST_FREEDOMS];
  uint64_t read_freedoms;  /* by the program */
  uint64_t unset_freedoms; /* the variables that had no value at first */
  uint64_t read_outputs, routines_live;
  bool reads_analog_outputs, uses_references;

  rio_precision precision;
  rio_pace pace;
  rio_analog analog;
  bool has_learned; /* of analog inputs, so the search so far has not covered them */
  bool must_restart;
  bool has_approximated, has_widened;
  bool has_guessed; /* at a decision on an unknown value */

  rio_label start; /* the timings that make the first zone */
  rio_watching watching;
  rio_stepping step;
  rio_packer packer;
  rio_graph graph;
  rio_facts facts;
  rio_label obstacle;
  int unconfirmed; /* counterexamples in this search */
  bool is_stopped;
  uint64_t calls; /* of rioR_goes_on */
} rio_prover;

/* ---- prove.c ---- */

/* See rio_prove. The question is sound, and the caller puts the controller back afterwards. */
void rioR_prove(rio_vm *vm, const rio_question *question, rio_proof *proof);

/* Asks the host now and then whether to go on. */
bool rioR_goes_on(rio_prover *p);

/* ---- claims.c ---- */

bool rioR_compile_claims(rio_prover *p);
void rioR_mark_parts(rio_prover *p);

/* Works the claims out, all or only each `after`. */
void rioR_judge(rio_prover *p, bool all);

/* ---- locations.c, liveness.c ---- */

/* Finds the locations, and which of them and of the instructions are needed. */
bool rioR_analyse(rio_prover *p);
void rioR_find_liveness(rio_prover *p);

/* The variables that a thread may yet read. */
uint64_t rioR_live_in(const rio_prover *p, const rio_thread *thread);

bool rioR_is_constant(const rio_prover *p, unsigned slot);

/* ---- analog.c ---- */

/* Each gives the origins of a result, and may learn a formula or a test. An operator has `constant`
 * on the other side. */
rio_origins rioR_analog_origins(rio_prover *p, int input);
rio_origins rioR_derive(rio_prover *p, rio_origins origins, rio_formula operation);
void rioR_learn_test(rio_prover *p, rio_origins origins, rio_formula comparison);

/* For a use that may tell any two steps apart. */
void rioR_make_exact(rio_prover *p, rio_origins origins);
rio_origins rioR_conflate(rio_prover *p, rio_origins origins);

/* Chooses a class, and gives a voltage in it. */
rio_num rioR_choose_volts(rio_prover *p, int input);

void rioR_forget_classes(rio_prover *p);
void rioR_forget_analog(rio_prover *p);

/* ---- reading.c ---- */

/* See `follow` in rio_steering. */
bool rioR_follow(void *self, const rio_instruction *instruction, rio_num *a, rio_num *b);

/* Whether a word is one of the values that a free variable may be given. */
static inline bool rioR_is_offered(const rio_freedom *freedom, rio_word word) {
  for (size_t i = 0; i < freedom->value_count; i++)
    if (rioV_word_of(freedom->values[i]) == word) return true;
  return false;
}

/* Gives a slot its value for this step if it is free, and gives its origins. */
rio_origins rioR_read(rio_prover *p, unsigned slot);
void rioR_read_inputs(rio_prover *p, uint64_t inputs);

/* ---- step.c ---- */

void rioR_steer(rio_prover *p);

/* One of `count` answers, from 0. */
uint32_t rioR_choose(rio_prover *p, uint32_t count);

void rioR_add_timing(rio_prover *p, rio_timing timing);

/* Each ends the step, unless it has ended. A claim of -1 is a run-time error. */
void rioR_break(rio_prover *p, int claim);
void rioR_obstruct(rio_prover *p, rio_obstacle obstacle);

static inline bool rioR_is_over(const rio_prover *p) { return p->step.label.ending != RIO_GOES_ON; }

/* Takes the times out of the controller as it stands, and into `start`. */
void rioR_abstract_time(rio_prover *p);

/* Takes the first step from a state, or the next. The controller is then in the state that it leads
 * to. The second is false after the last. */
void rioR_take_first_step(rio_prover *p, uint32_t state);
bool rioR_take_next_step(rio_prover *p, uint32_t state);

/* ---- packing.c ---- */

bool rioR_open_packer(rio_prover *p);
void rioR_close_packer(rio_prover *p);

/* Clears all that does not matter from the controller, and gives its state's number. That is
 * RIO_ABSENT if memory ran out. */
uint32_t rioR_pack(rio_prover *p);
void rioR_unpack(rio_prover *p, uint32_t state);

/* Puts the controller back as it was when the packer was opened. */
void rioR_rewind(rio_prover *p);

/* ---- search.c, trace.c ---- */

/* Looks at every state under the present pace and precision. */
rio_verdict rioR_search(rio_prover *p);
void rioR_clear_graph(rio_prover *p);

/* The edge of the step that has just been taken. */
rio_edge rioR_edge_taken(rio_prover *p);

static inline const rio_label *rioR_label_of(const rio_prover *p, uint32_t edge) {
  uint32_t length;
  return (const void *)rioR_string(&p->graph.labels, p->graph.edges.items[edge].label, &length);
}

/* Turns the way to a node, and so many timings of one of its edges, into counterexamples for the
 * host to play. Gives whether it has confirmed one. */
bool rioR_confirm(rio_prover *p, uint32_t node, uint32_t edge, int timing_count, int claim);

#endif
