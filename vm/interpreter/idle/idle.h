/* Finds out when the running threads only go round and round, so that the clock can jump.
 *
 * A probe takes turns in the reference interpreter until every thread is back where it was. If the
 * controller's state then hashes as it did, and no statement has reached the host or read the
 * clock, those turns will repeat until something outside them acts: a timer, a waking thread or the
 * host.
 *
 * TIME is the one reading of the clock that a loop may make. The probe follows where it goes, and
 * so learns how long the loop cannot tell the difference; see slice.h.
 *
 * No command says what it changes. The state itself is compared, and the few ways out of it are in
 * vm/host.c and rioV_clock_now. A build with assertions also runs a round before every skip. */
#ifndef RIO_VM_INTERPRETER_IDLE_IDLE_H
#define RIO_VM_INTERPRETER_IDLE_IDLE_H

#include "vm/interpreter/idle/slice.h"

typedef enum rio_idle_phase { RIO_BUSY_LOOP, RIO_PROBING, RIO_IDLE_LOOP } rio_idle_phase;

/* How a round began. Most loops run only PURE instructions, so the hash of the rest of the state is
 * put off until something runs that could change it. */
typedef struct rio_round {
  uint64_t began; /* the count of commands */
  uint64_t places, variables, rest;
  rio_address first_address;
  int first_thread;
  bool has_rest;
#ifndef NDEBUG
  uint64_t first_rest;
#endif
} rio_round;

typedef struct rio_idle {
  rio_idle_phase phase;
  bool is_broken;      /* the probe, or the loop that it found, is void */
  bool has_commands;   /* it runs a COMMAND, and so may change the board and change it back */
  uint64_t probe_at;   /* the count of commands at which to probe next */
  uint64_t interval;   /* between probes; it grows while they find nothing */
  uint64_t hurried_at; /* when the host last acted */
  uint64_t patience;   /* how much longer that makes probes wait */
  uint64_t hashing;    /* its cost since a probe last failed, in commands */
  /* The probe's. */
  rio_round round;
  int rounds;     /* that it has finished */
  uint64_t reach; /* the most commands that the present one may take */
  uint64_t path;  /* of the last */
  /* The idle loop's. */
  uint64_t period; /* commands in a round */
  rio_time expiry; /* when TIME may send it another way, or RIO_FOREVER */
  int64_t ticks;   /* that the last such loop had to wait */
  /* The host has had a chance to change the state, whose whole hash was `before_host`. */
  bool is_suspect;
  uint64_t before_host;
#ifndef NDEBUG
  bool was_left; /* a run has ended, and the hash was then `before_host` */
#endif
  rio_slice slice;
} rio_idle;

/* Before each turn, which the thread `next` is about to take: begins, ends or gives up a probe. */
void rioV_idle_update(rio_vm *vm, const rio_thread *next, bool may_probe);

/* Skipping fewer commands than this would not pay for the probe. */
int64_t rioV_shortest_skip(const rio_vm *vm);

/* Shows the probe an instruction that the running thread is about to run with these operands. */
void rioV_idle_follow(rio_vm *vm, const rio_instruction *instruction, rio_num a, rio_num b);

/* Whether an idle loop has been found, and still holds. */
bool rioV_is_idle(const rio_vm *vm);

/* Adds whole rounds of the idle loop to the clock, and gives how many commands that was. It is
 * fewer than the allowance, so the turn at which that runs out is really taken. */
uint64_t rioV_idle_skip(rio_vm *vm, uint64_t allowance);

/* Hashes the rest of the state for the probe under way. */
void rioV_idle_take_rest(rio_vm *vm);

/* The host is about to have a chance to change the state. If it does, what was found is void. */
void rioV_idle_suspect(rio_vm *vm);

/* A loop may have begun to idle: probes soon, however many have failed, unless the host keeps
 * acting. */
void rioV_idle_hurry(rio_vm *vm);

/* Forgets all that was found. */
void rioV_idle_restart(rio_vm *vm);

/* A run begins, or ends. A build with assertions checks that nothing has changed unsuspected
 * between two runs. */
void rioV_idle_enter(rio_vm *vm);
void rioV_idle_leave(rio_vm *vm);

#endif
