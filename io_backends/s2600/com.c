/* One of the gateway's COM ports, as the program's serial port. */
#include "io_backends/s2600/rack.h"

#include <string.h>

enum { SET_MODE, SEND, RECEIVE, CLEAR_FLAGS, OPEN, CLOSE, GET_TX_COUNT = 8 };
enum { IS_OPEN = 0x01, LINE_FAULTS = 0x0E, REJECTED = 0x80 };
enum { BAUD_CLOCK = 230400, EIGHT_BITS = 0x03, LIGHT_ON_RECEIVE = 0x04, CHUNK_SIZE = 256 };

static bool fits(const packet *reply, void *most) { return reply->length <= 1 + *(size_t *)most; }

static outcome command(rack *r, const uint8_t *bytes, size_t length, size_t most_returned) {
  memcpy(r->com.request.bytes, bytes, length);
  r->com.request.length = length;
  const outcome result = rio_s2600_exchange(&r->com, fits, &most_returned);
  if (result == DONE) return DONE;
  return rio_link_fail(&r->dev->link, result, "COM%d: %.200s", url_whole(&r->dev->url, "com"),
                       r->com_link.why);
}

static uint8_t status(const rack *r) { return r->com.reply.bytes[0]; }

static outcome set_up(rack *r) {
  static const uint8_t parity_bits[] = {[PARITY_ODD] = 0x08, [PARITY_EVEN] = 0x18};
  const url *address = &r->dev->url;
  const int baud = url_whole(address, "baud"), divisor = BAUD_CLOCK / baud;
  if (BAUD_CLOCK % baud)
    return rio_link_fail(&r->dev->link, DENIED, "its baud rates divide 230400, and %d does not",
                         baud);
  const uint8_t attributes =
      (uint8_t)(url_whole(address, "line") << 6 | parity_bits[url_whole(address, "parity")] |
                (url_whole(address, "stop") - 1) << 2 | EIGHT_BITS);
  TRY(command(r, BYTES(CLOSE), 0));
  TRY(command(
      r, BYTES(SET_MODE, BYTE_OF(divisor, 0), BYTE_OF(divisor, 1), attributes, LIGHT_ON_RECEIVE),
      0));
  if (!(status(r) & REJECTED)) TRY(command(r, BYTES(OPEN), 0));
  if (!(status(r) & REJECTED)) return DONE;
  return rio_link_fail(&r->dev->link, DENIED, "it refuses the COM port's settings");
}

static outcome resume(rack *r, bool reset) {
  for (int i = 0; i < 2; i++) /* the first may be answered from the cache */
    TRY(command(r, BYTES(GET_TX_COUNT), PACKET_SIZE));
  /* Closing would lose what came while we were away. */
  return r->dev->returning && !reset && status(r) & IS_OPEN ? DONE : set_up(r);
}

/* A port that is away gets one try at a time, since the outputs wait meanwhile. */
static void set_away(rack *r, bool is_away) {
  r->com_is_away = is_away;
  r->com_link.retries = is_away ? 0 : r->dev->link.retries;
}

static outcome contain_failure(rack *r, outcome result) {
  if (result == WAS_RESET || (result != DONE && !r->dev->returning)) return result;
  if (result == DONE && r->com_is_away) rio_device_warn(r->dev, "its serial port answers again");
  if (result != DONE && !r->com_is_away) {
    TRY(rio_s2600_act(r, GATEWAY, BYTES(NO_OPERATION), 0));
    rio_device_complain(r->dev);
  }
  set_away(r, result != DONE);
  return DONE;
}

outcome rio_s2600_open_com(rack *r, bool reset) {
  const int number = url_whole(&r->dev->url, "com");
  if (!number) return DONE;
  TRY(rio_device_offer_serial(r->dev));
  r->com.link = &r->com_link;
  r->com_link.port += number;
  set_away(r, r->com_is_away);
  if (rio_link_open(&r->com_link) != DONE)
    return rio_link_fail(&r->dev->link, GONE, "COM%d: %.200s", number, r->com_link.why);
  return contain_failure(r, resume(r, reset));
}

static outcome move_bytes(rack *r) {
  uint8_t chunk[1 + CHUNK_SIZE] = {SEND};
  const size_t length = rio_device_serial_peek(r->dev, chunk + 1, CHUNK_SIZE);
  if (length) TRY(command(r, chunk, 1 + length, 0));
  if (length && !(status(r) & REJECTED)) rio_device_serial_sent(r->dev, length);

  size_t space = rio_device_serial_space(r->dev);
  if (space > CHUNK_SIZE) space = CHUNK_SIZE;
  TRY(command(r, BYTES(RECEIVE, BYTE_OF(space, 0), BYTE_OF(space, 1)), space));
  if (status(r) & REJECTED)
    return rio_link_fail(&r->dev->link, WAS_RESET, "its COM port is closed");
  rio_device_serial_received(r->dev, r->com.reply.bytes + 1, r->com.reply.length - 1);
  if (!(status(r) & LINE_FAULTS)) return DONE;
  rio_device_warn(r->dev,
                  "its serial port lost characters to an overrun, or to bad framing or parity");
  return command(r, BYTES(CLEAR_FLAGS), 0);
}

outcome rio_s2600_scan_com(rack *r) {
  return contain_failure(r, r->com_is_away ? resume(r, false) : move_bytes(r));
}
