/* Sequence numbers and retries. */
#include "io_backends/s2600/rack.h"

enum { SEQUENCE_COUNT = 6 };

typedef struct exchange {
  conversation *c;
  bool (*sound)(const packet *reply, void *context);
  void *context;
} exchange;

static outcome attempt(void *context) {
  const exchange *e = context;
  conversation *c = e->c;
  const int64_t deadline = rio_clock_ms() + c->link->timeout;
  TRY(rio_link_send(c->link, c->request.bytes, c->request.length));
  for (int64_t left = c->link->timeout; left >= 0; left = deadline - rio_clock_ms()) {
    TRY(rio_link_receive(c->link, c->reply.bytes, PACKET_SIZE, &c->reply.length, (int)left));
    if (!rio_s2600_unstamp(&c->reply, c->sequence)) continue; /* a late reply to an older one */
    c->is_unanswered = false;
    return !e->sound || e->sound(&c->reply, e->context) ? DONE : rio_link_damaged(c->link);
  }
  return rio_link_silent(c->link);
}

static outcome send_request(conversation *c, bool (*sound)(const packet *reply, void *context),
                            void *context) {
  c->is_unanswered = true;
  rio_s2600_stamp(&c->request, c->sequence);
  rio_link_drain(c->link, 0);
  return rio_link_retry(c->link, attempt, &(exchange){c, sound, context});
}

outcome rio_s2600_exchange(conversation *c, bool (*sound)(const packet *reply, void *context),
                           void *context) {
  c->sequence = c->sequence % SEQUENCE_COUNT + 1;
  return send_request(c, sound, context);
}

/* The numbers come round again, and a request under the one in the cache would get that older
 * request's reply. So after silence, no new number is used before the last one has been answered.
 * It goes on a request that does nothing, since the old one may be out of date. */
static outcome catch_up(conversation *c) {
  if (!c->is_unanswered) return DONE;
  rio_s2600_request(&c->request, GATEWAY, BYTES(NO_OPERATION));
  return send_request(c, NULL, NULL);
}

typedef struct action_request {
  rack *r;
  int port;
  const uint8_t *actions;
  size_t length;
  int expected;
  block_state state;
} action_request;

static bool has_sound_block(const packet *reply, void *context) {
  action_request *e = context;
  e->state = rio_s2600_find_block(reply, e->port, &e->r->answer);
  if (e->state != BLOCK_FOUND) return e->state == BLOCK_MISSING;
  return e->expected == ANY_LENGTH || e->r->answer.length == (size_t)e->expected;
}

/* A block is left out when it was damaged between the gateway and the module. The cache would only
 * say so again, so each try is a new request. */
static outcome attempt_actions(void *context) {
  action_request *e = context;
  rack *r = e->r;
  TRY(catch_up(&r->gateway));
  rio_s2600_request(&r->gateway.request, e->port, e->actions, e->length);
  TRY(rio_s2600_exchange(&r->gateway, has_sound_block, e));
  if (r->configured && r->answer.status & STATUS_RESET)
    return rio_link_fail(&r->dev->link, WAS_RESET, "it keeps being reset");
  if (e->state == BLOCK_FOUND) return DONE;
  return rio_link_fail(&r->dev->link, BUSY, "the module on port %d does not answer", e->port);
}

outcome rio_s2600_act(rack *r, int port, const uint8_t *actions, size_t length, int expected) {
  return rio_link_retry(&r->dev->link, attempt_actions,
                        &(action_request){r, port, actions, length, expected, BLOCK_MISSING});
}
