/* The bytes of flash. docs/flash.md gives the format. */
#ifndef RIO_STDLIB_FLASH_IMAGE_H
#define RIO_STDLIB_FLASH_IMAGE_H

#include "core/names.h"
#include "core/number.h"

/* In the order of the bits of _RS. */
typedef enum rio_section {
  RIO_SECTION_VARIABLES,
  RIO_SECTION_SETTINGS,
  RIO_SECTION_PROGRAM,
  RIO_SECTION_COUNT
} rio_section;

typedef struct rio_stretch {
  const uint8_t *bytes;
  size_t length;
} rio_stretch;

typedef struct rio_flash_image {
  rio_stretch sections[RIO_SECTION_COUNT]; /* a damaged one is empty */
  int damage;                              /* a bit for each that is */
} rio_flash_image;

/* False if a later release wrote it. */
bool rioS_read_image(rio_stretch whole, rio_flash_image *image);
bool rioS_write_image(rio_heap *heap, const rio_flash_image *image, rio_bytes *whole);

typedef enum rio_record_kind {
  RIO_RECORD_VARIABLE = 'V',
  RIO_RECORD_ARRAY = 'A',
  RIO_RECORD_SETTING = 'S',
  RIO_RECORD_MOTION = 'M' /* from version 2 */
} rio_record_kind;

typedef struct rio_flash_record {
  uint8_t kind; /* rio_record_kind */
  rio_name name;
  uint32_t count;
  const uint8_t *values;
} rio_flash_record;

/* Takes a record off the front of a section. False if what is left is not one. */
bool rioS_next_record(rio_stretch *section, rio_flash_record *record);
rio_num rioS_record_value(const rio_flash_record *record, uint32_t index);

/* A record's head must be followed by `count` values. */
void rioS_append_record(rio_heap *heap, rio_bytes *section, rio_record_kind kind, rio_name name,
                        uint32_t count);
void rioS_append_value(rio_heap *heap, rio_bytes *section, rio_num value);

#endif
