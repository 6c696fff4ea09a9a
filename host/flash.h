/* A controller's flash, kept in a file. */
#ifndef HOST_FLASH_H
#define HOST_FLASH_H

#include <riovm.h>

#include "host/report.h"

typedef struct flash_file {
  const char *path;
  char *spare_path; /* where burns go while the file is damaged, so that it is never overwritten */
  text_buffer image;
} flash_file;

#define FLASH_OPTION(target)                                                                       \
  {                                                                                                \
    "flash", "FILE", "keep what BN, BP and BV burn in this file, and power up from it",            \
        .text = (target)                                                                           \
  }

/* Reads the file, of which a missing one is blank flash, and makes it the storage in `config`.
 * Complains if it fails. The path and the flash_file must outlive the controller. */
bool flash_open(flash_file *flash, const char *path, rio_config *config);

/* Powers the controller up from the file. Complains of damage, which is no failure, and of a file
 * that cannot be used. */
bool flash_power_up(flash_file *flash, rio_vm *vm);

/* Harmless on a zeroed flash_file. */
void flash_close(flash_file *flash);

#endif
