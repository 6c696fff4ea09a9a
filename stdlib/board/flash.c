/* Burning with BN, BP and BV, and loading what they burned. */
#include "stdlib/board.h"
#include "stdlib/board/flash_image.h"

static bool is_burned(rio_command_id id) { return rioC_command_row_of(id)->flags & RIO_BURNED; }

/* ^L^K has no name that a record could hold. */
static rio_name setting_name(rio_command_id id) {
  return rioC_name_of(id == RIO_CMD_LOCK ? "LOCK" : rioC_command_row_of(id)->help.name);
}

/* The image is borrowed, until the next use of the storage. */
static rio_status read_flash(rio_vm *vm, rio_flash_image *image) {
  const void *bytes = rioV_board_of(vm)->flash.items;
  size_t length = rioV_board_of(vm)->flash.count;
  const rio_services *host = rioV_reach_host(vm);
  if (host->storage.load && host->storage.load(host->storage_self, &bytes, &length) != RIO_OK)
    return RIO_FLASH_FAILED;
  return rioS_read_image((rio_stretch){bytes, length}, image) ? RIO_OK : RIO_FLASH_TOO_NEW;
}

rio_status rioS_check_flash(rio_vm *vm) {
  rio_flash_image image;
  return read_flash(vm, &image);
}

/* Flash is replaced wholly or not at all. */
static rio_error write_flash(rio_vm *vm, const rio_flash_image *image) {
  const rio_services *host = rioV_reach_host(vm);
  rio_bytes whole = {0};
  rio_error error = RIO_E_NONE;
  if (!rioS_write_image(rioV_heap_of(vm), image, &whole)) {
    error = rioV_fail(vm, RIO_E_FLASH_WRITE, "the host has no memory for the flash image");
  } else if (!host->storage.save) {
    rio_bytes old = rioV_board_of(vm)->flash;
    rioV_board_of(vm)->flash = whole;
    whole = old;
  } else if (host->storage.save(host->storage_self, whole.items, whole.count) != RIO_OK) {
    error = rioV_fail(vm, RIO_E_FLASH_WRITE, "flash could not be written, and is as it was");
  }
  RIO_CLEAR(rioV_heap_of(vm), &whole);
  return error;
}

static rio_error read_for_burning(rio_vm *vm, rio_flash_image *image) {
  rio_status status = read_flash(vm, image);
  return status == RIO_OK ? RIO_E_NONE
                          : rioV_fail(vm, RIO_E_FLASH_WRITE, "%s", rio_status_text(status));
}

rio_error rioS_erase_flash(rio_vm *vm) {
  rio_flash_image image;
  rio_error error = read_for_burning(vm, &image);
  return error ? error : write_flash(vm, &(rio_flash_image){.damage = 0});
}

static void write_settings(rio_vm *vm, rio_bytes *section) {
  rioS_settings(vm, RIO_CMD_OP)[0] = rioC_wrap(rioS_output_bits(vm, 0, RIO_MAX_DIGITAL));
  for (rio_command_id id = 0; id < RIO_BOARD_COMMANDS; id++) {
    if (!is_burned(id)) continue;
    rioS_append_record(rioV_heap_of(vm), section, RIO_RECORD_SETTING, setting_name(id),
                       RIO_SETTING_FIELDS);
    for (int i = 0; i < RIO_SETTING_FIELDS; i++)
      rioS_append_value(rioV_heap_of(vm), section, rioS_settings(vm, id)[i]);
  }
  rioM_write_settings(vm, section);
}

static void write_variables(rio_vm *vm, rio_bytes *section) {
  rio_heap *heap = rioV_heap_of(vm);
  RIO_EACH_VARIABLE (vm, each) {
    rioS_append_record(heap, section, RIO_RECORD_VARIABLE, each.name, 1);
    rioS_append_value(heap, section, rioV_slot_value(rioV_symbols_of(vm), each.index));
  }
  RIO_EACH_ARRAY (vm, each) {
    rio_array array = rioV_array_at(vm, each.index);
    rioS_append_record(heap, section, RIO_RECORD_ARRAY, each.name, array.length);
    for (uint32_t i = 0; i < array.length; i++)
      rioS_append_value(heap, section, rioV_number_of(array.items[i]));
  }
}

/* Each command replaces one section, and carries the other two over. */
rio_error rioS_do_burn(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_flash_image image;
  rio_error error = read_for_burning(vm, &image);
  if (error) return error;
  rio_section which = call->id == RIO_CMD_BV   ? RIO_SECTION_VARIABLES
                      : call->id == RIO_CMD_BN ? RIO_SECTION_SETTINGS
                                               : RIO_SECTION_PROGRAM;
  rio_bytes made = {0};
  rioV_heap_of(vm)->failed = false;
  if (which == RIO_SECTION_VARIABLES) write_variables(vm, &made);
  if (which == RIO_SECTION_SETTINGS) write_settings(vm, &made);
  if (which == RIO_SECTION_PROGRAM)
    rioV_copy_lines(rioV_heap_of(vm), rioV_program_of(vm), rioV_line_count(rioV_program_of(vm)),
                    &made);
  image.sections[which] = (rio_stretch){(const uint8_t *)made.items, made.count};
  error = write_flash(vm, &image);
  RIO_CLEAR(rioV_heap_of(vm), &made);
  return error;
}

/* Release 0.1 let a 0-5 V model burn any IL or OF, and what it burned still loads. */
static bool is_loadable(const rio_model *model, rio_field field, rio_num *value) {
  if (field.kind == RIO_FIELD_LOOP_VOLTS) field.kind = RIO_FIELD_REAL;
  return rioC_field_accepts(model, &field, value);
}

/* A field that this model lacks, or that holds its factory value, is passed over. */
static bool load_setting(rio_vm *vm, const rio_flash_record *record) {
  rio_command_id id = 0;
  while (id < RIO_BOARD_COMMANDS && !(is_burned(id) && setting_name(id) == record->name)) id++;
  if (id == RIO_BOARD_COMMANDS || record->count != RIO_SETTING_FIELDS) return false;
  const rio_command_row *row = rioC_command_row_of(id);
  for (int i = 0; i < RIO_SETTING_FIELDS; i++) {
    rio_num value = rioS_record_value(record, (uint32_t)i);
    if (!(row->flags & RIO_SETTING) ||
        is_loadable(rioV_model_of(vm), *rioC_command_field(row, i), &value))
      rioS_settings(vm, id)[i] = value;
  }
  return true;
}

static bool load_array(rio_vm *vm, const rio_flash_record *record) {
  uint32_t array = rioV_name_array(vm, record->name);
  if (array == RIO_ABSENT || rioV_dimension(vm, array, record->count)) return false;
  for (uint32_t i = 0; i < record->count; i++)
    rioV_array_at(vm, array).items[i] = rioV_word_of(rioS_record_value(record, i));
  return true;
}

/* False if the record is not one that a burn could have made, or does not fit. */
static bool load_record(rio_vm *vm, const rio_flash_record *record) {
  if (!record->name || rioC_name_of(rioC_spelled(record->name).text) != record->name ||
      record->count == 0)
    return false;
  if (record->kind == RIO_RECORD_SETTING) return load_setting(vm, record);
  if (record->kind == RIO_RECORD_MOTION) return rioM_load_setting(vm, record);
  if (record->kind == RIO_RECORD_ARRAY) return load_array(vm, record);
  if (record->kind != RIO_RECORD_VARIABLE) return false;
  uint32_t slot = rioV_name_variable(vm, record->name);
  return slot != RIO_ABSENT && !rioV_write_variable(vm, slot, rioS_record_value(record, 0));
}

static bool load_section(rio_vm *vm, rio_section which, rio_stretch section) {
  if (which == RIO_SECTION_PROGRAM)
    return section.length == 0 ||
           rioV_install(vm, &(rio_source)RIO_SOURCE_INIT("<flash>", section.bytes, section.length),
                        true) == RIO_OK;
  rio_flash_record record;
  while (section.length > 0)
    if (!rioS_next_record(&section, &record) || !load_record(vm, &record)) return false;
  return true;
}

/* A sound section that does not fit this model counts as damaged too. */
rio_status rioS_load_flash(rio_vm *vm) {
  rio_flash_image image;
  rio_status status = read_flash(vm, &image);
  if (status != RIO_OK) return status;
  for (rio_section i = 0; i < RIO_SECTION_COUNT; i++)
    if (!load_section(vm, i, image.sections[i])) image.damage |= 1 << i;
  if (rioV_heap_of(vm)->failed) return RIO_NO_MEMORY;
  rioS_state_of(vm)->damage = image.damage;
  if (image.damage) rioV_errors(vm)->code = RIO_E_CHECKSUM;
  return image.damage ? RIO_FLASH_DAMAGED : RIO_OK;
}
