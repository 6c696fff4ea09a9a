/* version-1.flash and version-2.flash were written from docs/flash.md by other means, and
 * version-1-dmc.flash by release 0.1.0. All must open for ever. */
#include "tests/support/rig.h"

enum { HEADER = 40, VARIABLES = 69, SETTINGS = 245 };

typedef struct chip {
  unsigned char bytes[8192];
  size_t length;
  rio_status saving;
} chip;

static rio_status load(void *self, const void **bytes, size_t *length) {
  *bytes = ((chip *)self)->bytes;
  *length = ((chip *)self)->length;
  return RIO_OK;
}

static rio_status save(void *self, const void *bytes, size_t length) {
  chip *flash = self;
  if (flash->saving == RIO_OK) memcpy(flash->bytes, bytes, flash->length = length);
  return flash->saving;
}

static chip read_sample(const char *path) {
  chip flash = {.saving = RIO_OK};
  FILE *file = fopen(path, "rb");
  cr_assert(file);
  flash.length = fread(flash.bytes, 1, sizeof flash.bytes, file);
  fclose(file);
  return flash;
}

static chip sample(void) { return read_sample(TESTS_DIR "/api/version-1.flash"); }

static rig *with_flash(chip *flash, const char *model) {
  static const rio_storage storage = {sizeof storage, load, save};
  rio_config config = RIO_CONFIG_INIT;
  config.model = model;
  config.storage = &storage;
  config.storage_self = flash;
  return rig_new(&config, NULL);
}

static void expect_the_sample(chip *flash) {
  rig *r = with_flash(flash, NULL);
  cr_assert_eq(rio_power_cycle(r->vm), RIO_OK);
  cr_expect_eq(rig_value(r, "(count=41.5)&(neg=-2)&(table[1]=2.25)&(table[2]=-3)&(_DM=997)"), 1);
  cr_expect_eq(rig_value(r, "(_LZ=0)&(_KPA=1.5)&(_KPB=2)&(_OP0=5)&(_OP1=1)&(_IA1=100)"), 1);
  rio_command(r->vm, "MD ?;IA ?;BN;BV;BP");
  cr_expect_str_eq(rio_reply(r->vm, NULL), "op@example.com\r\n: 127, 0, 0, 9\r\n::::");
  cr_expect_eq(rio_run_for(r->vm, RIO_SECOND), RIO_ENDED);
  cr_expect_str_eq(rig_printed(r), "up 42.5\r\n");
  rig_free(r);
}

Test(flash, version_1_opens_whole_and_survives_being_burned_again) {
  chip flash = sample();
  expect_the_sample(&flash);
  expect_the_sample(&flash);
}

enum { VERSION_BYTE = 11 };

Test(flash, version_1_opens_on_a_motion_controller_and_stays_so_until_motion_is_burned) {
  chip flash = read_sample(TESTS_DIR "/api/version-1-dmc.flash");
  for (int round = 0; round < 3; round++) {
    rig *r = with_flash(&flash, "DMC-4143");
    cr_assert_eq(rio_power_cycle(r->vm), RIO_OK);
    cr_expect_eq(rig_value(r, "(n=7)&(t[1]=2.5)&(_LZ=0)&(_OP0=5)&(_XQ0=0)"), 1);
    cr_expect_eq(rig_value(r, "_SPA"), round < 2 ? 25000 : 300);
    cr_expect_eq(flash.bytes[VERSION_BYTE], round < 2 ? 1 : 2);
    cr_expect_eq(rio_command(r->vm, round == 0 ? "BN;BV" : "SPA=300;BN;BV"), RIO_OK);
    rig_free(r);
  }
}

Test(flash, version_2_opens_whole_and_survives_being_burned_again) {
  chip flash = read_sample(TESTS_DIR "/api/version-2.flash");
  for (int round = 0; round < 2; round++) {
    rig *r = with_flash(&flash, "DMC-4143");
    cr_assert_eq(rio_power_cycle(r->vm), RIO_OK);
    cr_expect_eq(
        rig_value(r, "(_SPA=25000)&(_SPB=1000)&(_SPN=50)&(_MTC=-2.5)&(_KPA=20.125)&(_MOD=1)"), 1);
    cr_expect_eq(rig_value(r, "(_TM=500)&(_CN0=1)&(_CN4=1)&(_VST=600)&(_LZ=0)&(_GRB=2)"), 1);
    cr_expect_eq(rio_command(r->vm, "BN;BV;BP;CN -1;PRA=100;BGA"), RIO_OK);
    rio_run_for(r->vm, RIO_SECOND);
    cr_expect_eq(rig_value(r, "(_RPB=200)&(TIME=2048)"), 1);
    cr_expect_str_eq(rig_printed(r), "up 12.5\r\n");
    rig_free(r);
  }
}

/* A model with ranges burns the same bytes as a 0-5 V model of release 0.1 did. */
Test(flash, a_limit_and_a_bias_past_a_models_range_still_load) {
  chip flash = {.saving = RIO_OK};
  rig *r = with_flash(&flash, "RIO-47120");
  cr_assert_eq(rio_command(r->vm, "IL 7;OF -3;BN"), RIO_OK);
  rig_free(r);
  r = with_flash(&flash, "RIO-47100");
  cr_assert_eq(rio_power_cycle(r->vm), RIO_OK);
  cr_expect_eq(rig_value(r, "(_ILA=7)&(_OFA=-3)"), 1);
  rig_free(r);
}

Test(flash, every_flipped_bit_and_every_cut_is_noticed) {
  const chip sound = sample();
  for (size_t at = 0; at < 2 * sound.length; at++) {
    chip flash = sound;
    if (at < sound.length)
      flash.bytes[at] ^= 1 << at % 8;
    else
      flash.length = at == sound.length ? at + 1 : at - sound.length;
    rig *r = with_flash(&flash, NULL);
    cr_assert_eq(rio_power_cycle(r->vm), RIO_FLASH_DAMAGED, "at %zu", at);
    int part = at < HEADER + VARIABLES ? 1 : at < HEADER + VARIABLES + SETTINGS ? 2 : 4;
    if (at >= HEADER && at < sound.length) cr_assert_eq(rig_value(r, "_RS"), part, "at %zu", at);
    rig_free(r);
  }
}

Test(flash, the_sound_parts_of_a_damaged_image_load_and_autoerr_runs) {
  chip flash = sample();
  flash.bytes[HEADER + VARIABLES + 1] ^= 1;
  rig *r = with_flash(&flash, NULL);
  cr_expect_eq(rio_power_cycle(r->vm), RIO_FLASH_DAMAGED);
  rio_run_for(r->vm, RIO_SECOND);
  cr_expect_str_eq(rig_printed(r), "damaged 2\r\n");
  cr_expect_eq(rig_value(r, "(count=41.5)&(_LZ=1)&(_TC=14)"), 1);
  rig_free(r);
}

Test(flash, a_later_version_is_neither_loaded_nor_overwritten) {
  chip flash = sample();
  memcpy(flash.bytes + 8, (unsigned char[]){0, 0, 0, 3, 0x23, 0x77, 0x92, 0x32}, 8);
  const chip before = flash;
  rig *r = with_flash(&flash, NULL);
  rio_command(r->vm, "x=1");
  cr_expect_eq(rio_power_cycle(r->vm), RIO_FLASH_TOO_NEW);
  cr_expect_eq(rig_value(r, "x"), 1);
  rio_command(r->vm, "BV;RS;^R^S");
  cr_expect_str_eq(rio_reply(r->vm, NULL), "???");
  cr_expect_arr_eq(flash.bytes, before.bytes, sizeof flash.bytes);
  rig_free(r);
}

Test(flash, a_failed_write_is_error_15) {
  chip flash = {.saving = RIO_FLASH_FAILED};
  rig *r = with_flash(&flash, NULL);
  cr_expect_eq(rio_command(r->vm, "BN"), RIO_REFUSED);
  cr_expect_eq(rio_last_error(r->vm)->code, 15);
  rig_free(r);
}

Test(flash, what_does_not_fit_a_smaller_model_counts_as_damaged) {
  chip flash = {.saving = RIO_OK};
  rig *large = with_flash(&flash, NULL), *small = with_flash(&flash, "RIO-47100");
  cr_assert_eq(rio_command(large->vm, "DM a[401];BV"), RIO_OK);
  cr_expect_eq(rio_power_cycle(small->vm), RIO_FLASH_DAMAGED);
  cr_expect_eq(rig_value(small, "_RS"), 1);
  rig_free(large);
  rig_free(small);
}
