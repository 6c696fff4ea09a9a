/* Commands that keep their fields. The table says what each may be, and what it starts as. */
#include "stdlib/board.h"

#include <string.h>

enum { FACTORY_RETRY_MS = 250 };
#define LOOPBACK UINT32_C(0x7F000001)
#define FACTORY_MULTICAST UINT32_C(0xEFFF1338)

void rioS_set_factory_settings(rio_vm *vm) {
  const rio_model *model = rioV_model_of(vm);
  for (rio_command_id id = 0; id < RIO_BOARD_COMMANDS; id++) {
    const rio_command_row *row = rioC_command_row_of(id);
    for (int i = 0; (row->flags & RIO_SETTING) && i < RIO_SETTING_FIELDS; i++)
      rioS_settings(vm, id)[i] = rioC_field_initial(model, rioC_command_field(row, i));
  }
  rio_num *addresses = rioS_settings(vm, RIO_CMD_IA);
  addresses[0] = rioC_from_bits(LOOPBACK);
  addresses[1] = RIO_NUM(FACTORY_RETRY_MS);
  addresses[2] = rioC_from_bits(FACTORY_MULTICAST);
  rioS_lease_address(vm);
}

void rioS_spread_letters(rio_call *call) {
  if (!call->letters) return;
  unsigned all = (1U << rioC_command_capacity(rioV_model_of(call->vm), call->row)) - 1;
  unsigned chosen = call->letters & RIO_EVERY_LETTER ? all : call->letters & all;
  for (int i = 1; i < RIO_MOST_FIELDS; i++) call->values[i] = call->values[0];
  call->given = call->given ? chosen : 0;
  call->asked = call->asked ? chosen : 0;
}

rio_error rioS_do_setting(rio_call *call) {
  rio_num *settings = rioS_settings(call->vm, call->id);
  for (int i = 0; i < RIO_SETTING_FIELDS; i++) {
    if (rioV_given(call, i)) settings[i] = call->values[i];
    if (rioV_asked(call, i))
      rioS_answer(call->vm, settings[i], rioC_command_field(call->row, i)->decimals);
  }
  return RIO_E_NONE;
}

void rioS_keep_setting_text(rio_vm *vm, rio_command_id id, const char *text, size_t length) {
  for (size_t i = 0, at = 0; i < RIO_SETTING_FIELDS; i++, at += RIO_STRING_LENGTH)
    rioS_settings(vm, id)[i] = at < length ? rioC_from_string(text + at, length - at) : 0;
}

const char *rioS_setting_text(const rio_vm *vm, rio_command_id id, char text[RIO_SETTING_TEXT]) {
  for (size_t i = 0; i < RIO_SETTING_FIELDS; i++) {
    char part[RIO_NUM_TEXT_SIZE];
    rioC_print_number(rioS_settings(vm, id)[i],
                      (rio_format){RIO_STYLE_STRING, RIO_STRING_LENGTH, 0}, part);
    memcpy(text + i * RIO_STRING_LENGTH, part, RIO_STRING_LENGTH);
  }
  text[RIO_SETTING_TEXT - 1] = '\0';
  return text;
}
