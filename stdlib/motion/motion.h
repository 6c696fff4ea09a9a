/* Motion, as the rest of the library sees it. docs/architecture.md says how it keeps time.
 *
 * A RIO has no rio_motion. Each function here does nothing on one, unless it says otherwise. */
#ifndef RIO_STDLIB_MOTION_MOTION_H
#define RIO_STDLIB_MOTION_MOTION_H

#include "stdlib/board/flash_image.h"
#include "stdlib/network/port.h"

/* ---- lifecycle.c ---- */

/* False if memory ran out. */
bool rioM_new(rio_vm *vm);
void rioM_free(rio_vm *vm);

/* These go round the loading of flash in a reset. Mechanisms and the abort input stay as they are.
 */
void rioM_set_factory_state(rio_vm *vm);
void rioM_start_up(rio_vm *vm);

/* Motion's share of the functions of stdlib/state.h. */
void rioM_fingerprint(const rio_vm *vm, rio_digest *digest);
void rioM_digest(rio_vm *vm, rio_digest *digest);
void rioM_list_regions(const rio_vm *vm, rio_regions *regions);
void rioM_rejoin(rio_vm *vm);

/* ---- engine/timeline.c; the first three are for a motion controller only ---- */

/* The samples since the reset, at an instant; and how long a count of them takes. */
int64_t rioM_sample_at(const rio_vm *vm, rio_time at);

/* When the sample begins that is so many after the one at an instant. */
rio_time rioM_time_after(const rio_vm *vm, rio_time at, int64_t samples);
rio_time rioM_span_of(const rio_vm *vm, int64_t samples);

void rioM_fire_timer(rio_vm *vm, rio_time due);
void rioM_run_on(rio_vm *vm, rio_time horizon);

/* Gives up what was worked out ahead, since what counts as an event has changed. */
void rioM_look_again(rio_vm *vm);

/* ---- commands/, for a motion controller only ---- */

rio_command_handler rioM_run_command;
rio_num rioM_read_operand(rio_vm *vm, rio_operand operand);

/* What RD records of an operand at an instant that is not in the future. */
rio_num rioM_sample_operand(rio_vm *vm, rio_operand operand, rio_time at);

/* The bits that motion adds to TB. */
unsigned rioM_status_bits(rio_vm *vm);

void rioM_identify(rio_vm *vm);

rio_record rioM_make_record(rio_vm *vm, rio_time at);

/* For the row of waits in library.c. */
bool rioM_has_come(const rio_vm *vm, const rio_trippoint *trippoint);

/* The letters of the axes that a thread waits for, which are none unless it waits for motion. */
void rioM_name_awaited(const rio_trippoint *trippoint, char letters[RIO_ALL_AXES + 1]);

/* BN stores the settings that are not the factory's. Loading is false for a record that no burn
 * could have made. */
void rioM_write_settings(rio_vm *vm, rio_bytes *section);
bool rioM_load_setting(rio_vm *vm, const rio_flash_record *record);

/* ---- alerts.c ---- */

/* For the rows of routines in library.c. */
int rioM_find_thread(const rio_vm *vm, rio_routine_id id);
void rioM_note_entry(rio_vm *vm, rio_routine_id id);

/* The last thread has stopped; the program has been replaced. */
void rioM_note_halt(rio_vm *vm);
void rioM_note_load(rio_vm *vm);

/* ---- outside.c ---- */

/* A digital input has changed. `index` counts from 0. */
void rioM_note_edge(rio_vm *vm, int index, bool level);

/* What AB does to the axes. */
void rioM_abort(rio_vm *vm);

bool rioM_is_aborting(const rio_vm *vm);

/* Whether the next sample may change anything. The axes are awake for one after a reset. */
bool rioM_is_at_work(rio_vm *vm);

/* The work of the public functions, whose arguments have been checked. */
void rioM_set_abort(rio_vm *vm, bool is_active);
void rioM_set_mechanism(rio_vm *vm, int axis, rio_mechanism_fn *step, const void *state,
                        size_t size);
rio_mechanism_fn *rioM_mechanism_of(const rio_vm *vm, int axis);
const rio_axis_info *rioM_describe_axis(rio_vm *vm, int index);

#endif
