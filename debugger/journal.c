/* What the user has done to the controller, and when. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "debugger/history.h"

static rio_status act(rio_vm *vm, const journal_entry *entry) {
  const char *text = text_of(&entry->text);
  size_t taken = 0;
  switch (entry->kind) {
  case ENTRY_COMMAND: return rio_command(vm, text);
  case ENTRY_POINT: return rio_set_io(vm, entry->at.kind, entry->at.index, entry->value);
  case ENTRY_VALUE:
    if (entry->element < 0) return rio_set_variable(vm, text, entry->value);
    return rio_set_array(vm, text, (size_t)entry->element, 1, &entry->value);
  case ENTRY_HALT: return rio_halt(vm, -1);
  case ENTRY_ABORT: return rio_set_abort(vm, entry->value != 0);
  case ENTRY_AXIS:
    return rio_sim_axis(vm, entry->change.axis, entry->change.part, entry->change.first,
                        entry->change.second);
  case ENTRY_SERIAL:
    rio_port_receive(vm, RIO_PORT_SERIAL, text, entry->text.length, &taken);
    return taken == entry->text.length ? RIO_OK : RIO_BUSY;
  }
  return RIO_INVALID;
}

rio_status journal_apply(rig *target, const journal_entry *entry) {
  const rio_status status = act(target->vm, entry);
  rig_serve(target);
  return status;
}

static rio_status enter(debugger *self, journal_entry entry, const char *bytes, size_t length) {
  entry.when = debugger_moment(self);
  if (entry.when.thread < 0) rig_settle(self->present);
  checkpoint_if_due(self);
  text_append(&entry.text, bytes, length);
  const rio_status status = journal_apply(self->present, &entry);
  debugger_follow_program(self);
  if (self->history.checkpoints.count > 0)
    *LIST_ADD(&self->history.journal) = entry;
  else
    text_free(&entry.text);
  return status;
}

rio_status debugger_command(debugger *self, const char *line) {
  return enter(self, (journal_entry){.kind = ENTRY_COMMAND}, line, strlen(line));
}

rio_status debugger_serial(debugger *self, char byte) {
  return enter(self, (journal_entry){.kind = ENTRY_SERIAL}, &byte, 1);
}

rio_status debugger_set_point(debugger *self, point at, rio_num value) {
  return enter(self, (journal_entry){ENTRY_POINT, .at = at, .value = value}, NULL, 0);
}

rio_status debugger_set_value(debugger *self, const char *name, int index, rio_num value) {
  const journal_entry entry = {ENTRY_VALUE, .element = index, .value = value};
  return enter(self, entry, name, strlen(name));
}

rio_status debugger_change_axis(debugger *self, axis_change change) {
  return enter(self, (journal_entry){ENTRY_AXIS, .change = change}, NULL, 0);
}

rio_status debugger_set_abort(debugger *self, bool is_active) {
  return enter(self, (journal_entry){ENTRY_ABORT, .value = is_active}, NULL, 0);
}

rio_status debugger_halt(debugger *self) {
  return enter(self, (journal_entry){.kind = ENTRY_HALT}, NULL, 0);
}

void journal_keep(run_history *self, size_t first, size_t end) {
  journal_entry *entries = self->journal.items;
  assert(first <= end && end <= self->journal.count);
  for (size_t i = 0; i < first; i++) text_free(&entries[i].text);
  for (size_t i = end; i < self->journal.count; i++) text_free(&entries[i].text);
  if (first > 0) memmove(entries, entries + first, (end - first) * sizeof *entries);
  self->journal.count = end - first;
}

void history_clear(run_history *self) {
  checkpoints_cut(self, 0);
  journal_keep(self, 0, 0);
  free(self->checkpoints.items);
  free(self->journal.items);
  *self = (run_history){0};
}
