#include "stdlib/board/flash_image.h"

#include <string.h>

#define MAGIC "RIOFLASH"

enum { FIRST_VERSION = 1, MOTION_VERSION = 2, LATEST_VERSION = MOTION_VERSION };
enum { MAGIC_SIZE = 8, WORD = 4, VALUE_SIZE = 6 };
enum {
  SIGNED_SIZE = MAGIC_SIZE + WORD, /* the magic and the version, which every version checksums */
  DIRECTORY = SIGNED_SIZE + WORD,
  ENTRY_SIZE = 2 * WORD,
  HEADER_SIZE = DIRECTORY + RIO_SECTION_COUNT * ENTRY_SIZE,
  RECORD_HEAD = 1 + RIO_NAME_LENGTH + WORD
};

static uint64_t get(const uint8_t *bytes, int size) {
  uint64_t value = 0;
  for (int i = 0; i < size; i++) value = value << 8 | bytes[i];
  return value;
}

static void put(rio_heap *heap, rio_bytes *to, uint64_t value, int size) {
  uint8_t bytes[sizeof value];
  for (int i = size; i-- > 0; value >>= 8) bytes[i] = (uint8_t)value;
  rioC_bytes_append(heap, to, bytes, (size_t)size);
}

/* CRC-32, as zlib has it. */
static uint32_t checksum(const void *data, size_t length) {
  const uint8_t *bytes = data;
  uint32_t crc = UINT32_MAX;
  for (size_t i = 0; i < length; i++) {
    crc ^= bytes[i];
    for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? UINT32_C(0xEDB88320) : 0);
  }
  return ~crc;
}

bool rioS_read_image(rio_stretch whole, rio_flash_image *image) {
  const uint8_t *bytes = whole.bytes;
  *image = (rio_flash_image){.damage = whole.length ? (1 << RIO_SECTION_COUNT) - 1 : 0};
  if (whole.length < DIRECTORY || memcmp(bytes, MAGIC, MAGIC_SIZE) != 0 ||
      get(bytes + SIGNED_SIZE, WORD) != checksum(bytes, SIGNED_SIZE))
    return true;
  if (get(bytes + MAGIC_SIZE, WORD) > LATEST_VERSION) return false;
  uint64_t at = HEADER_SIZE;
  for (size_t i = 0; i < RIO_SECTION_COUNT && whole.length >= HEADER_SIZE; i++) {
    const uint8_t *entry = bytes + DIRECTORY + i * ENTRY_SIZE;
    uint64_t length = get(entry, WORD);
    if (at + length <= whole.length &&
        checksum(bytes + at, (size_t)length) == get(entry + WORD, WORD)) {
      image->sections[i] = (rio_stretch){bytes + at, (size_t)length};
      image->damage &= ~(1 << i);
    }
    at += length;
  }
  /* Bytes left over mean that some length is wrong, and the program's is the last. */
  if (at < whole.length) {
    image->sections[RIO_SECTION_PROGRAM] = (rio_stretch){NULL, 0};
    image->damage |= 1 << RIO_SECTION_PROGRAM;
  }
  return true;
}

/* The earliest that can hold the image, so that an older release opens all that it can. */
static unsigned version_of(const rio_flash_image *image) {
  rio_stretch settings = image->sections[RIO_SECTION_SETTINGS];
  rio_flash_record record;
  while (rioS_next_record(&settings, &record))
    if (record.kind == RIO_RECORD_MOTION) return MOTION_VERSION;
  return FIRST_VERSION;
}

bool rioS_write_image(rio_heap *heap, const rio_flash_image *image, rio_bytes *whole) {
  rioC_bytes_append(heap, whole, MAGIC, MAGIC_SIZE);
  put(heap, whole, version_of(image), WORD);
  put(heap, whole, checksum(whole->items, whole->count), WORD);
  for (int i = 0; i < RIO_SECTION_COUNT; i++) {
    put(heap, whole, image->sections[i].length, WORD);
    put(heap, whole, checksum(image->sections[i].bytes, image->sections[i].length), WORD);
  }
  for (int i = 0; i < RIO_SECTION_COUNT; i++)
    rioC_bytes_append(heap, whole, image->sections[i].bytes, image->sections[i].length);
  return !heap->failed;
}

bool rioS_next_record(rio_stretch *section, rio_flash_record *record) {
  const uint8_t *bytes = section->bytes;
  if (section->length < RECORD_HEAD) return false;
  *record =
      (rio_flash_record){bytes[0], get(bytes + 1, RIO_NAME_LENGTH),
                         (uint32_t)get(bytes + 1 + RIO_NAME_LENGTH, WORD), bytes + RECORD_HEAD};
  uint64_t size = RECORD_HEAD + (uint64_t)record->count * VALUE_SIZE;
  if (size > section->length) return false;
  *section = (rio_stretch){bytes + size, section->length - (size_t)size};
  return true;
}

rio_num rioS_record_value(const rio_flash_record *record, uint32_t index) {
  return rioC_wrap(get(record->values + (size_t)index * VALUE_SIZE, VALUE_SIZE));
}

void rioS_append_record(rio_heap *heap, rio_bytes *section, rio_record_kind kind, rio_name name,
                        uint32_t count) {
  put(heap, section, kind, 1);
  put(heap, section, name, RIO_NAME_LENGTH);
  put(heap, section, count, WORD);
}

void rioS_append_value(rio_heap *heap, rio_bytes *section, rio_num value) {
  put(heap, section, (uint64_t)value, VALUE_SIZE);
}
