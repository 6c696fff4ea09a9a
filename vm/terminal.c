/* A terminal command is compiled and run by the same code as a program's. */
#include "vm/compiler/compiler.h"
#include "vm/fault.h"
#include "vm/interpreter/reference.h"

static rio_error compile(rio_vm *vm, const char *text) {
  uint64_t nodes[256];
  rio_arena arena = {&vm->heap, (char *)nodes, sizeof nodes, NULL};
  rio_parser parser = {&vm->language, &vm->program.labels, &arena, text, 0, NULL, false};
  rio_compiler compiler = {.heap = &vm->heap,
                           .language = &vm->language,
                           .symbols = &vm->symbols,
                           .code = &vm->terminal,
                           .optimize = vm->config.optimize};
  rio_statement statement;
  vm->terminal.cells.count = vm->terminal.texts.count = 0;
  rio_forget_unused_names(&vm->symbols);
  if (rio_parse_statement(&parser, &statement)) rio_compile_statement(&compiler, &statement);
  rio_arena_free(&arena);
  if (vm->heap.failed) return rio_fail_memory(vm);
  if (compiler.out_of_names) return rio_fail(vm, RIO_E_NAMES, "there is no room for another name");
  return RIO_E_NONE;
}

rio_error rio_run_terminal(rio_vm *vm, const char *text, rio_errand *errand) {
  rio_error error = compile(vm, text);
  if (error || vm->terminal.cells.count == 0) return error;
  const rio_cell *ip = vm->terminal.cells.items, *end = ip + vm->terminal.cells.count;
  vm->terminal_text = text;
  vm->errand = errand;
  errand->next = 0;
  error = rio_admit(vm, ip, end);
  bool assigns = rio_opcode_row_of(rio_opcode_of(end - 1))->c == RIO_HOLDS_RESULT;
  uint64_t effects = vm->polling.effects;
  while (!error && ip < end) error = rio_perform(vm, &ip, vm->terminal.texts.items);
  if (assigns || effects != vm->polling.effects) rio_polling_restart(vm);
  vm->terminal_text = NULL;
  return error;
}
