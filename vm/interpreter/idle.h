/* Finds out when the running threads only go round and round, so that the clock can jump.
 *
 * A probe takes turns in the reference interpreter until every thread is back where it was. If the
 * controller's state then hashes as it did, and no statement has reached the host or read the
 * clock, those turns will repeat until something outside them acts: a timer, a waking thread or the
 * host.
 *
 * No command says what it changes. The state itself is compared, and the few ways out of it are in
 * vm/host.c and rioV_clock_now. A build with assertions also runs a round before every skip. */
#ifndef RIO_VM_INTERPRETER_IDLE_H
#define RIO_VM_INTERPRETER_IDLE_H

#include "vm/machine.h"

typedef enum rio_idle_phase { RIO_BUSY_LOOP, RIO_PROBING, RIO_IDLE_LOOP } rio_idle_phase;

typedef struct rio_idle {
  rio_idle_phase phase;
  bool is_broken;    /* the probe, or the loop that it found, is void */
  uint64_t period;   /* commands in a round of the idle loop */
  uint64_t probe_at; /* the count of commands at which to probe next */
  uint64_t interval; /* between probes; it doubles while they find nothing */
  /* Where the latest probe began. Most loops run only PURE instructions, so the hash of the rest of
   * the state is put off until something runs that could change it. */
  uint64_t began;
  int first_thread;
  uint64_t places, variables, rest;
  bool has_rest;
  /* The host has had a chance to change the state, whose whole hash was `before_host`. */
  bool is_suspect;
  uint64_t before_host;
#ifndef NDEBUG
  uint64_t first_rest;
  bool was_left; /* a run has ended, and the hash was then `before_host` */
#endif
} rio_idle;

/* Before each turn, which the thread `next` is about to take: begins, ends or gives up a probe. */
void rioV_idle_update(rio_vm *vm, int next, bool may_probe);

/* Whether an idle loop has been found, and still holds. */
bool rioV_is_idle(const rio_vm *vm);

/* Adds whole rounds of the idle loop to the clock, and gives what is left of the allowance of
 * commands. That is never 0, so the turn at which it runs out is really taken. */
uint64_t rioV_idle_skip(rio_vm *vm, uint64_t allowance);

/* Hashes the rest of the state for the probe under way. */
void rioV_idle_take_rest(rio_vm *vm);

/* The host is about to have a chance to change the state. If it does, what was found is void. */
void rioV_idle_suspect(rio_vm *vm);

/* A loop may have begun to idle: probes soon, however many have failed. */
void rioV_idle_hurry(rio_vm *vm);

/* Forgets all that was found. */
void rioV_idle_restart(rio_vm *vm);

/* A run begins, or ends. A build with assertions checks that nothing has changed unsuspected
 * between two runs. */
void rioV_idle_enter(rio_vm *vm);
void rioV_idle_leave(rio_vm *vm);

#endif
