/* The unit's own addresses, and who may reach it. They change nothing on the host. */
#include "stdlib/board.h"

#include <stdio.h>

enum { ADDRESS_FIELDS = 4, RETRY_FIELD = 4, MULTICAST_FIELD = 5, LINK_SPEED = 100 };

rio_error rioS_read_address_fields(const rio_call *call, uint32_t *address) {
  unsigned given = call->given & ((1U << ADDRESS_FIELDS) - 1);
  *address = rioC_to_bits(call->values[0]);
  if (given == 1) return RIO_E_NONE;
  if (given != (1U << ADDRESS_FIELDS) - 1)
    return rioV_fail(call->vm, RIO_E_FIELDS, "an address is four bytes, or one integer");
  if (*address > UINT8_MAX)
    return rioV_fail_field(call->vm, &call->row->fields[1], call->values[0]);
  for (int i = 1; i < ADDRESS_FIELDS; i++) *address = *address << 8 | rioC_to_bits(call->values[i]);
  return RIO_E_NONE;
}

void rioS_answer_address(rio_vm *vm, uint32_t address) {
  for (int shift = 24; shift >= 0; shift -= 8)
    rioS_answer(vm, RIO_NUM(address >> shift & UINT8_MAX), 0);
}

static uint32_t address_of(const rio_vm *vm, rio_command_id id) {
  return rioC_to_bits(rioS_settings(vm, id)[0]);
}

uint32_t rioS_own_address(const rio_vm *vm) { return address_of(vm, RIO_CMD_IA); }

void rioS_lease_address(rio_vm *vm) {
  uint32_t address = rioV_reach_host(vm)->address;
  if (address && rioS_setting(vm, RIO_CMD_DH, 0))
    rioS_settings(vm, RIO_CMD_IA)[0] = rioC_from_bits(address);
}

/* A new address ends every connection. A mask or IK ends those that could not now be made. */
static void cut_off_peers(rio_vm *vm, uint32_t old_address) {
  RIO_EACH_HANDLE (vm, port) {
    bool is_shut_out = !port->peer.outgoing && !rioS_admits(vm, &port->peer);
    if (!is_shut_out && rioS_own_address(vm) == old_address) continue;
    if (port == rioV_board_of(vm)->asker)
      rioS_cut_off_asker(port);
    else
      rioS_close_handle(vm, port);
  }
}

rio_error rioS_do_block_ports(rio_call *call) {
  rio_error error = rioS_do_setting(call);
  cut_off_peers(call->vm, rioS_own_address(call->vm));
  return error;
}

rio_error rioS_do_address(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_num *settings = rioS_settings(vm, call->id);
  uint32_t address = address_of(vm, call->id), old_address = rioS_own_address(vm);
  if (call->asked) rioS_answer_address(vm, address);
  if (call->given & ((1U << ADDRESS_FIELDS) - 1)) {
    rio_error error = rioS_read_address_fields(call, &address);
    if (error) return error;
    if (call->id == RIO_CMD_IA && rioS_setting(vm, RIO_CMD_DH, 0))
      return rioV_fail(vm, RIO_E_DHCP, "the address comes from DHCP until DH 0");
  }
  settings[0] = rioC_from_bits(address);
  if (rioV_given(call, RETRY_FIELD)) settings[1] = call->values[RETRY_FIELD];
  if (rioV_given(call, MULTICAST_FIELD)) settings[2] = call->values[MULTICAST_FIELD];
  cut_off_peers(vm, old_address);
  return RIO_E_NONE;
}

bool rioS_admits(const rio_vm *vm, const rio_peer *peer) {
  static const uint16_t ALWAYS_OPEN[] = {0,  23, RIO_MAIL_PORT,  RIO_TIME_PORT,
                                         68, 80, RIO_MODBUS_PORT};
  bool is_open = peer->local_port >= 1000 || !rioS_setting(vm, RIO_CMD_IK, 0);
  for (size_t i = 0; i < RIO_COUNT(ALWAYS_OPEN); i++) is_open |= peer->local_port == ALWAYS_OPEN[i];
  return is_open && ((peer->address ^ rioS_own_address(vm)) & address_of(vm, RIO_CMD_SM)) == 0;
}

rio_address_text rioS_show_address(uint32_t address, char separator) {
  rio_address_text shown;
  snprintf(shown.text, sizeof shown.text, "%u%c%u%c%u%c%u", (unsigned)(address >> 24), separator,
           (unsigned)(address >> 16 & UINT8_MAX), separator, (unsigned)(address >> 8 & UINT8_MAX),
           separator, (unsigned)(address & UINT8_MAX));
  return shown;
}

rio_error rioS_do_tell_handles(rio_call *call) {
  rio_vm *vm = call->vm;
  rioS_say_line(vm, "CONTROLLER IP ADDRESS %s ETHERNET ADDRESS 00-50-4C-28-%02X-%02X",
                rioS_show_address(rioS_own_address(vm), ',').text, RIO_SERIAL_NUMBER >> 8,
                RIO_SERIAL_NUMBER & UINT8_MAX);
  for (int i = 0; i < rioV_model_of(vm)->handles; i++) {
    const rio_peer *peer = &rioV_board_of(vm)->handles[i]->peer;
    if (rioV_board_of(vm)->handles[i]->link == RIO_LINK_FREE)
      rioS_say_line(vm, "IH%c AVAILABLE", 'A' + i);
    else
      rioS_say_line(vm, "IH%c %s PORT %u TO IP ADDRESS %s PORT %u", 'A' + i,
                    peer->protocol == RIO_TCP ? "TCP" : "UDP", peer->local_port,
                    rioS_show_address(peer->address, ',').text, peer->port);
  }
  return RIO_E_NONE;
}

/* The console counts as the serial port. */
static int asking_handle(const rio_vm *vm) {
  return rioV_board_of(vm)->asker && rioV_board_of(vm)->asker->number >= 0
             ? rioV_board_of(vm)->asker->number
             : -1;
}

rio_error rioS_do_which_handle(rio_call *call) {
  int handle = asking_handle(call->vm);
  if (handle < 0)
    rioS_say_line(call->vm, "RS232");
  else
    rioS_say_line(call->vm, "IH%c", 'A' + handle);
  return RIO_E_NONE;
}

rio_num rioS_read_address(rio_vm *vm, rio_operand operand) {
  int free_handles = 0;
  RIO_EACH_HANDLE (vm, port) {
    if (port->link == RIO_LINK_FREE) free_handles++;
  }
  const rio_num *own = rioS_settings(vm, RIO_CMD_IA);
  const rio_num parts[] = {own[0],
                           own[1],
                           RIO_NUM(free_handles),
                           RIO_NUM(asking_handle(vm)),
                           RIO_NUM(rioS_state_of(vm)->lost_handle),
                           RIO_NUM(LINK_SPEED),
                           RIO_NUM(-1)};
  switch (operand.id) {
  case RIO_OP_SM: return rioS_settings(vm, RIO_CMD_SM)[0];
  case RIO_OP_MA: return rioS_settings(vm, RIO_CMD_MA)[0];
  case RIO_OP_WH: return RIO_NUM(asking_handle(vm));
  default: return parts[rioS_digit(operand)];
  }
}
