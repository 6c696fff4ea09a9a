#include "scenario/steps/peers.h"

#include <stdlib.h>
#include <string.h>

#include "host/duration.h"
#include "scenario/playing.h"
#include "scenario/reader/reading.h"
#include "scenario/steps/modbus_peer.h"

#define LATENCY RIO_MILLISECOND

enum { MOST_PEERS = 16, MODBUS_PORT = 502, MASTER_PORT = 49152 };

typedef enum presence { ANSWERING, SILENT, GONE } presence;

typedef struct peer {
  uint32_t address;
  presence presence;
  modbus_peer *server;
} peer;

/* A handle that the scenario answers for. */
typedef struct peer_link {
  int handle;
  peer *peer; /* NULL where there is nobody */
  bool is_connecting;
  bool is_master; /* the scenario asks on it, and `answers` is the controller's */
  text_buffer answers;
  rio_time due;
} peer_link;

struct peer_set {
  const rio_network *rest;
  void *rest_self;
  rio_vm *vm;
  peer peers[MOST_PEERS];
  size_t peer_count;
  LIST_OF(peer_link) links;
};

static peer *find_peer(peer_set *self, uint32_t address) {
  for (size_t i = 0; i < self->peer_count; i++)
    if (self->peers[i].address == address) return &self->peers[i];
  return NULL;
}

static peer_link *find_link(const peer_set *self, int handle) {
  for (size_t i = 0; i < self->links.count; i++)
    if (self->links.items[i].handle == handle) return &self->links.items[i];
  return NULL;
}

/* ---- The controller's side ------------------------------------------------------------------- */

/* The run must end for the player to learn when that is. */
static void answer_soon(peer_set *self, peer_link *link) {
  link->due = earlier(link->due, self->vm ? rio_now(self->vm) + LATENCY : 0);
  if (self->vm) rio_pause(self->vm);
}

static void send_bytes(void *user, int handle, const void *bytes, size_t length) {
  peer_set *self = user;
  peer_link *link = find_link(self, handle);
  if (!link && self->rest) self->rest->send(self->rest_self, handle, bytes, length);
  if (link && link->is_master) text_append(&link->answers, bytes, length);
  if (!link || !link->peer || link->peer->presence != ANSWERING) return;
  modbus_peer_answer(link->peer->server, bytes, length, &link->answers);
  answer_soon(self, link);
}

static void connect_to(void *user, int handle, const rio_peer *wanted) {
  peer_set *self = user;
  peer *found = find_peer(self, wanted->address);
  if (!found && self->rest && self->rest->connect) {
    self->rest->connect(self->rest_self, handle, wanted);
    return;
  }
  peer_link *link = LIST_ADD(&self->links);
  *link = (peer_link){handle, found, .is_connecting = true, .due = RIO_FOREVER};
  answer_soon(self, link);
}

static void close_handle(void *user, int handle) {
  peer_set *self = user;
  peer_link *link = find_link(self, handle);
  if (!link && self->rest && self->rest->close) self->rest->close(self->rest_self, handle);
  if (!link) return;
  text_free(&link->answers);
  *link = self->links.items[--self->links.count];
}

static void swap_handles(void *user, int first, int second) {
  peer_set *self = user;
  peer_link *one = find_link(self, first), *other = find_link(self, second);
  if (one) one->handle = second;
  if (other) other->handle = first;
  if (self->rest && self->rest->swap) self->rest->swap(self->rest_self, first, second);
}

peer_set *peers_new(const scenario_script *script, const script_case *chosen, rio_config *config) {
  static const rio_network wires = {sizeof wires, send_bytes, connect_to, close_handle,
                                    swap_handles};
  if (!script_uses(script, chosen, STEP_NETWORK) && !script_uses(script, chosen, STEP_EXPECT_HMI))
    return NULL;
  peer_set *self = host_alloc(sizeof *self);
  self->rest = config->network;
  self->rest_self = config->network_self;
  config->network = &wires;
  config->network_self = self;
  return self;
}

void peers_free(peer_set *self) {
  if (!self) return;
  for (size_t i = 0; i < self->links.count; i++) text_free(&self->links.items[i].answers);
  for (size_t i = 0; i < self->peer_count; i++) free(self->peers[i].server);
  free(self->links.items);
  free(self);
}

peer_set *peers_copy(peer_set *to, const peer_set *from, rio_vm *vm) {
  if (!from) return NULL;
  if (!to) to = host_alloc(sizeof *to);
  to->vm = vm;
  for (; to->peer_count < from->peer_count; to->peer_count++) {
    peer *each = &to->peers[to->peer_count];
    *each = from->peers[to->peer_count];
    each->server = memcpy(host_alloc(sizeof(modbus_peer)), each->server, sizeof(modbus_peer));
  }
  for (size_t i = 0; i < from->links.count; i++) {
    peer_link link = from->links.items[i];
    if (link.peer) link.peer = to->peers + (link.peer - from->peers);
    link.answers = text_copy(&link.answers);
    *LIST_ADD(&to->links) = link;
  }
  return to;
}

size_t peers_size(const peer_set *self) {
  return self ? self->peer_count * sizeof(modbus_peer) : 0;
}

static void break_handle(peer_set *self, int handle, rio_port_news news) {
  close_handle(self, handle);
  rio_port_notify(self->vm, handle, news);
}

/* The controller may call back and change the list, so the link is not used after it is called. */
static void deliver(peer_set *self, peer_link *link) {
  peer_link was = *link;
  *link = (peer_link){was.handle, was.peer, .due = RIO_FOREVER};
  if (!was.is_connecting)
    rio_port_receive(self->vm, was.handle, text_of(&was.answers), was.answers.length, &(size_t){0});
  else if (was.peer && was.peer->presence != GONE)
    rio_port_notify(self->vm, was.handle, RIO_PORT_CONNECTED);
  else
    break_handle(self, was.handle, RIO_PORT_UNREACHABLE);
  text_free(&was.answers);
}

static peer_link *first_due(const peer_set *self) {
  peer_link *first = NULL;
  for (size_t i = 0; self && i < self->links.count; i++)
    if (!first || self->links.items[i].due < first->due) first = &self->links.items[i];
  return first;
}

rio_time peers_next(const peer_set *self) {
  const peer_link *first = first_due(self);
  return first ? first->due : RIO_FOREVER;
}

void peers_serve(peer_set *self, rio_vm *vm) {
  if (!self) return;
  self->vm = vm;
  for (peer_link *link; (link = first_due(self)) && link->due <= rio_now(vm);) deliver(self, link);
}

/* ---- The master ------------------------------------------------------------------------------ */

static peer_link *find_master(const peer_set *self) {
  for (size_t i = 0; i < self->links.count; i++)
    if (self->links.items[i].is_master) return &self->links.items[i];
  return NULL;
}

/* It comes from the controller's own subnet, so that SM lets it in. */
static const char *connect_master(peer_set *self) {
  rio_num own = 0;
  rio_evaluate(self->vm, "_IA0", &own);
  const uint32_t neighbour = (uint32_t)(own / RIO_NUM_ONE) ^ 1;
  const rio_peer master = {sizeof master, RIO_TCP, neighbour, MASTER_PORT, MODBUS_PORT, false};
  int handle;
  const rio_status status = rio_port_accept(self->vm, &master, &handle);
  if (status == RIO_BUSY) return "the controller has no free handle for the HMI";
  if (status != RIO_OK) return "the controller has shut the HMI out";
  *LIST_ADD(&self->links) = (peer_link){handle, .is_master = true, .due = RIO_FOREVER};
  return NULL;
}

const char *peers_ask_controller(peer_set *self, const text_buffer *frame, text_buffer *reply) {
  if (!self) return "this step cannot be played here";
  const char *problem = find_master(self) ? NULL : connect_master(self);
  if (problem) return problem;
  peer_link *link = find_master(self);
  text_clear(&link->answers);
  rio_port_receive(self->vm, link->handle, frame->bytes, frame->length, NULL);
  link = find_master(self);
  if (link) text_append(reply, link->answers.bytes, link->answers.length);
  return NULL;
}

/* ---- The steps ------------------------------------------------------------------------------- */

static bool has_network(scenario_player *player, const scenario_step *step) {
  return player->options.peers || !player_fail(player, step, "this step cannot be played here");
}

/* The step's peer, which is made if it is new. NULL if the case has failed. */
static peer *peer_of(scenario_player *player, const scenario_step *step) {
  if (!has_network(player, step)) return NULL;
  peer_set *self = player->options.peers;
  const uint32_t address = step->address;
  peer *found = find_peer(self, address);
  if (found) return found;
  if (self->peer_count == MOST_PEERS) {
    player_fail(player, step, "a case has at most %d peers", MOST_PEERS);
    return NULL;
  }
  self->peers[self->peer_count] = (peer){address, ANSWERING, host_alloc(sizeof(modbus_peer))};
  return &self->peers[self->peer_count++];
}

static bool set_presence(scenario_player *player, const scenario_step *step, presence wanted) {
  peer *subject = peer_of(player, step);
  if (!subject) return true;
  subject->presence = wanted;
  subject->server->is_refusing = false;
  peer_set *self = player->options.peers;
  for (int i = 0; wanted == GONE && i < rio_inspect(player->vm)->model->handles; i++) {
    const peer_link *link = find_link(self, i);
    if (link && link->peer == subject && !link->is_connecting) break_handle(self, i, RIO_PORT_LOST);
  }
  return true;
}

bool play_peer(scenario_player *self, const scenario_step *step) {
  return set_presence(self, step, ANSWERING);
}

bool play_silent_peer(scenario_player *self, const scenario_step *step) {
  return set_presence(self, step, SILENT);
}

bool play_refusing_peer(scenario_player *self, const scenario_step *step) {
  peer *subject = peer_of(self, step);
  if (!subject) return true;
  subject->presence = ANSWERING;
  subject->server->is_refusing = true;
  return true;
}

bool play_gone_peer(scenario_player *self, const scenario_step *step) {
  return set_presence(self, step, GONE);
}

/* The step's numbers are a table, an address in it, and a value. */
static peer_table table_of(const scenario_step *step) { return (peer_table)step->numbers[0]; }
static uint16_t word_of(const scenario_step *step) { return (uint16_t)(int32_t)step->numbers[2]; }

static uint16_t *entry_of(scenario_player *player, const scenario_step *step) {
  peer *subject = peer_of(player, step);
  return subject ? &subject->server->tables[table_of(step)][(size_t)step->numbers[1]] : NULL;
}

bool prepare_peer_word(script_reader *reader, scenario_step *step) {
  if (table_of(step) >= HOLDINGS || word_of(step) <= 1) return true;
  return reader_refuse(reader, step->last_value, "a %s is 0 or 1",
                       peer_table_names[table_of(step)]);
}

bool prepare_peer_float(script_reader *reader, scenario_step *step) {
  if (table_of(step) >= HOLDINGS && step->numbers[1] < UINT16_MAX) return true;
  return reader_refuse(reader, WHOLE_STEP, "a float takes two holding or input registers");
}

bool play_peer_word(scenario_player *self, const scenario_step *step) {
  uint16_t *word = entry_of(self, step);
  if (word) *word = word_of(step);
  return true;
}

bool play_peer_float(scenario_player *self, const scenario_step *step) {
  uint16_t *words = entry_of(self, step);
  if (words) modbus_split_float(step->numbers[2], words);
  return true;
}

bool play_expect_peer(scenario_player *self, const scenario_step *step) {
  const bool is_late = player_time_is_up(self, step);
  const uint16_t *word = entry_of(self, step);
  if (!word || *word == word_of(step)) return true;
  return is_late &&
         player_fail(self, step, "after %s, %s %.0f is %u", duration_show(step->time).text,
                     peer_table_names[table_of(step)], step->numbers[1], *word);
}

bool play_drop_handle(scenario_player *self, const scenario_step *step) {
  const int handle = (int)step->numbers[0];
  if (!has_network(self, step)) return true;
  if (!rio_port_peer(self->vm, handle))
    return player_fail(self, step, "handle %c is not open", 'A' + handle);
  break_handle(self->options.peers, handle, RIO_PORT_LOST);
  return true;
}
