/* Sequence numbers and retries. */
#include "io_backends/s2600/rack.h"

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
    return !e->sound || e->sound(&c->reply, e->context) ? DONE : rio_link_damaged(c->link);
  }
  return rio_link_silent(c->link);
}

outcome rio_s2600_exchange(conversation *c, bool (*sound)(const packet *reply, void *context),
                           void *context) {
  c->sequence = c->sequence % 6 + 1;
  rio_s2600_stamp(&c->request, c->sequence);
  rio_link_drain(c->link, 0);
  return rio_link_retry(c->link, attempt, &(exchange){c, sound, context});
}

typedef struct awaited {
  int port, length;
  block *answer;
  block_state state;
} awaited;

static bool has_sound_block(const packet *reply, void *context) {
  awaited *a = context;
  a->state = rio_s2600_find_block(reply, a->port, a->answer);
  if (a->state != BLOCK_FOUND) return a->state == BLOCK_MISSING;
  return a->length == ANY_LENGTH || a->answer->length == (size_t)a->length;
}

/* A block is left out when it was damaged between the gateway and the module. The cache would only
 * say so again, so that takes a new request. */
outcome rio_s2600_act(rack *r, int port, const uint8_t *actions, size_t length, int expected) {
  awaited a = {port, expected, &r->answer, BLOCK_MISSING};
  for (int tries = 0; a.state == BLOCK_MISSING && tries <= r->dev->link.retries; tries++) {
    rio_s2600_request(&r->gateway.request, port, actions, length);
    TRY(rio_s2600_exchange(&r->gateway, has_sound_block, &a));
    if (r->configured && r->answer.status & STATUS_RESET)
      return rio_link_fail(&r->dev->link, WAS_RESET, "it keeps being reset");
  }
  if (a.state == BLOCK_FOUND) return DONE;
  return rio_link_fail(&r->dev->link, GONE, "the module on port %d does not answer", port);
}
