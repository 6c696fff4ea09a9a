/* The network as a scenario makes it. Whatever a scenario has no peer for goes on to the network
 * that the controller would have had without it. */
#ifndef SCENARIO_PEERS_H
#define SCENARIO_PEERS_H

#include "scenario/script.h"

typedef struct peer_set peer_set;

/* Before rio_new. Gives NULL, and leaves the config alone, if the case needs no network. */
peer_set *peers_new(const scenario_script *script, const script_case *chosen, rio_config *config);

/* After rio_free. NULL is allowed. */
void peers_free(peer_set *self);

/* Makes `to`, which is new, hold the same peers and connections. With NULL, it makes a set that is
 * only for keeping them. Gives `to`, or NULL if `from` is. */
peer_set *peers_copy(peer_set *to, const peer_set *from, rio_vm *vm);

/* In bytes. NULL is allowed. */
size_t peers_size(const peer_set *self);

/* For the player, between runs: gives the answers that are due, and tells when the next is. */
void peers_serve(peer_set *self, rio_vm *vm);
rio_time peers_next(const peer_set *self);

/* Sends a Modbus frame to the controller as a master, which connects if need be, and appends the
 * answer. Gives NULL, or why it could not. The set must have been served. */
const char *peers_ask_controller(peer_set *self, const text_buffer *frame, text_buffer *reply);

#endif
