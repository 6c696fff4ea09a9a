/* The input is a flash image. A fuzzer cannot guess checksums, so it is also tried as the contents
 * of each section of a sound one. */
#include "stdlib/board/flash_image.h"
#include "tests/fuzz/target.h"

static rio_status load(void *self, const void **bytes, size_t *length) {
  const rio_stretch *image = self;
  *bytes = image->bytes;
  *length = image->length;
  return RIO_OK;
}

static rio_status save(void *self, const void *bytes, size_t length) {
  rio_flash_image image;
  (void)self;
  bool readable = rioS_read_image((rio_stretch){bytes, length}, &image);
  assert(readable && !image.damage);
  return RIO_OK;
}

static void power_up(rio_config config, rio_stretch image) {
  static const rio_storage storage = {sizeof storage, load, save};
  config.storage = &storage;
  config.storage_self = &image;
  rio_vm *vm = make_controller(&config);
  rio_power_cycle(vm);
  run_briefly(vm);
  /* Whatever was restored must be fit to use. */
  rio_command(vm, "HX;LV;LA;LS;TH;TZ;QR;MG 1.5,_RS;KP ?;IA ?;MD ?;AF 0;AZ 0;PM 2;MG {M}1");
  rio_command(vm, "PW a,a;CF ?;VF ?;CW ?,?;SE 0,?;QE;RO ?;BN;BP;BV");
  rio_run_for(vm, 30 * RIO_MILLISECOND);
  rio_free(vm);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  uint64_t hash = 0;
  unsigned section = size > 0 ? data[0] / 8 % (RIO_SECTION_COUNT + 1) : 0;
  rio_config config = take_config(&data, &size, &hash);
  if (section == RIO_SECTION_COUNT) {
    power_up(config, (rio_stretch){data, size});
    return 0;
  }
  rio_heap heap = {0};
  rio_bytes whole = {0};
  rio_flash_image image = {0};
  image.sections[section] = (rio_stretch){data, size};
  if (rioS_write_image(&heap, &image, &whole))
    power_up(config, (rio_stretch){(const uint8_t *)whole.items, whole.count});
  RIO_CLEAR(&heap, &whole);
  return 0;
}
