/* What the user has done to the controller, and when. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "repl/debugger/history.h"

rio_status journal_apply(rio_vm *vm, const journal_entry *entry) {
  size_t taken = 0;
  switch (entry->kind) {
  case ENTRY_COMMAND: return rio_command(vm, text_of(&entry->text));
  case ENTRY_SET: return rio_set_io(vm, entry->input.kind, entry->input.index, entry->value);
  case ENTRY_HALT: return rio_halt(vm, -1);
  case ENTRY_ABORT: return rio_set_abort(vm, entry->value != 0);
  case ENTRY_AXIS:
    return rio_sim_axis(vm, entry->change.axis, entry->change.part, entry->change.first,
                        entry->change.second);
  case ENTRY_SERIAL:
    rio_port_receive(vm, RIO_PORT_SERIAL, text_of(&entry->text), entry->text.length, &taken);
    return taken == entry->text.length ? RIO_OK : RIO_BUSY;
  }
  return RIO_INVALID;
}

/* There is no going back past a new program or a reset, since the REPL's own copy of the program
 * would then be wrong. So either begins the history anew. */
static rio_status enter(repl *self, journal_entry entry, const char *bytes, size_t length) {
  checkpoint_if_due(self);
  text_append(&entry.text, bytes, length);
  entry.when = debugger_moment(self);
  const rio_status status = journal_apply(self->vm, &entry);
  if (self->program_changed || self->was_reset) history_clear(&self->history);
  if (self->history.checkpoints.count > 0)
    *LIST_ADD(&self->history.journal) = entry;
  else
    text_free(&entry.text);
  return status;
}

rio_status journal_command(repl *self, const char *line) {
  return enter(self, (journal_entry){.kind = ENTRY_COMMAND}, line, strlen(line));
}

rio_status journal_serial(repl *self, char byte) {
  return enter(self, (journal_entry){.kind = ENTRY_SERIAL}, &byte, 1);
}

rio_status journal_set(repl *self, point input, rio_num value) {
  return enter(self, (journal_entry){ENTRY_SET, .input = input, .value = value}, NULL, 0);
}

rio_status journal_axis(repl *self, axis_change change) {
  return enter(self, (journal_entry){ENTRY_AXIS, .change = change}, NULL, 0);
}

void journal_abort(repl *self, bool is_active) {
  enter(self, (journal_entry){ENTRY_ABORT, .value = is_active}, NULL, 0);
}

void journal_halt(repl *self) { enter(self, (journal_entry){.kind = ENTRY_HALT}, NULL, 0); }

rio_status journal_load(repl *self, const rio_source *source) {
  history_clear(&self->history);
  program_file program;
  program_from_text(&program, source->name, source->bytes, source->length);
  const rio_status status = rio_load(self->vm, &program.source);
  program_close(&program);
  return status;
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
