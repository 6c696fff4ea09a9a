#include "cli/subcommand.h"
#include "host/program.h"

static const char *model;

static exit_status disassemble(const program_file *program) {
  rio_vm *vm = controller_for_download(program, model);
  if (!vm) return STATUS_USAGE;
  bool loaded = rio_load(vm, &program->source) == RIO_OK;
  if (loaded) rio_disassemble(vm, 0, -1, write_to_stream, stdout);
  rio_free(vm);
  return loaded ? STATUS_FINE : STATUS_FAILED;
}

static exit_status disasm_main(int count, char **operands) {
  (void)count;
  program_file program;
  if (!program_open(&program, operands[0])) return STATUS_USAGE;
  exit_status status = disassemble(&program);
  program_close(&program);
  return status;
}

const subcommand disasm_subcommand = {
    .name = "disasm",
    .summary = "show the bytecode that a program compiles to",
    .operands = "FILE",
    .least_operands = 1,
    .most_operands = 1,
    .description = "Compiles a program and prints each line with its bytecode. Nothing is run. "
                   "A FILE of `-` is standard input.",
    .options = (const cli_option[]){MODEL_OPTION(&model), {0}},
    .examples = (const cli_example[]){{"riovm disasm tank.dmc", "List the whole program."}, {0}},
    .run = disasm_main,
};
