#include "host/flash.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "host/file.h"

static rio_status load(void *self, const void **bytes, size_t *length) {
  const flash_file *flash = self;
  *bytes = text_of(&flash->image);
  *length = flash->image.length;
  return RIO_OK;
}

static rio_status save(void *self, const void *bytes, size_t length) {
  flash_file *flash = self;
  const char *path = flash->spare_path ? flash->spare_path : flash->path;
  if (!file_replace(path, bytes, length)) {
    complain("cannot write %s: %s. It holds what it held before.", path, write_problem());
    return RIO_FLASH_FAILED;
  }
  text_clear(&flash->image);
  text_append(&flash->image, bytes, length);
  return RIO_OK;
}

bool flash_open(flash_file *flash, const char *path, rio_config *config) {
  static const rio_storage storage = {sizeof storage, load, save};
  *flash = (flash_file){.path = path};
  config->storage = &storage;
  config->storage_self = flash;

  /* Reading a pipe would wait, and no burn could be written to it. */
  const file_kind kind = file_kind_of(path);
  if (strcmp(path, "-") == 0 || (kind != FILE_ABSENT && kind != FILE_REGULAR)) {
    complain("cannot keep flash in %s: it is not a regular file", path);
    return false;
  }
  remove_abandoned_draft(path);
  if (file_read(path, &flash->image) || errno == ENOENT) return true;
  complain("cannot read %s: %s", path, file_problem());
  return false;
}

bool flash_power_up(flash_file *flash, rio_vm *vm) {
  rio_status status = rio_power_cycle(vm);
  if (status == RIO_OK) return true;
  if (status == RIO_FLASH_DAMAGED) {
    if (!flash->spare_path) flash->spare_path = host_format("%s.new", flash->path);
    remove_abandoned_draft(flash->spare_path);
    complain("%s is damaged, and _RS tells which part. It is kept as it is: burns go to %s",
             flash->path, flash->spare_path);
    return true;
  }
  if (status == RIO_FLASH_TOO_NEW)
    complain("%s was written by a newer version of riovm than this one, " RIO_VERSION
             ". It has not been changed.",
             flash->path);
  else
    complain("cannot power up from %s: %s", flash->path, rio_status_text(status));
  return false;
}

void flash_close(flash_file *flash) {
  free(flash->spare_path);
  text_free(&flash->image);
}
