/* The ways in which a process is told to stop, or that its terminal has changed. */
#ifndef PLATFORM_SIGNALS_H
#define PLATFORM_SIGNALS_H

#include <signal.h>
#include <stdbool.h>

/* It may do no more than set a volatile sig_atomic_t. */
typedef void signal_handler(int number);

/* Catches Ctrl-C and SIGTERM, which also end a wait for input. The second ends the process. */
void signals_catch_first_stop(signal_handler *handler);

/* Catches every signal that asks the process to stop, each time, for work that must be undone. */
void signals_catch_every_stop(signal_handler *handler);

/* Turns the first hang-up, quit or broken pipe into SIGTERM. One that is ignored stays so. */
void signals_divert_to_terminate(void);

/* For a program that holds a terminal: catches Ctrl-C, SIGTERM, a hang-up, and the signals of
 * signal_changes_terminal. A read or a write that one interrupts goes on. */
void signals_catch_at_terminal(signal_handler *handler);

/* Whether the window has changed its size, or a shell has had the terminal while the process was
 * stopped. A handler may call this. */
bool signal_changes_terminal(int number);

/* Each turns what would end the process into a write that fails. */
void signals_ignore_file_size_limit(void);
void signals_ignore_broken_pipes(void);

#endif
