/* The RIOD24's replies. Each is one line with no checksum, so its shape is all there is to check.
 */
#ifndef RIO_IO_RIOD24_REPLY_H
#define RIO_IO_RIOD24_REPLY_H

#include <stddef.h>
#include <stdint.h>

typedef enum pod_reply {
  POD_DAMAGED,
  POD_DONE,     /* an empty line */
  POD_PINS,     /* value: the 24 bits */
  POD_COUNT,    /* value: 16 bits */
  POD_SELECTED, /* value: the address */
  POD_GREETING,
  POD_ERROR /* value: the code, or 0 for one in words */
} pod_reply;

enum { POD_WRONG_DIRECTION = 4, POD_PARITY_ERROR = 9 };

/* `line` is without its CR. */
pod_reply rio_riod24_decode(const char *line, size_t length, uint32_t *value);

#endif
