#include "cli/subcommand.h"
#include "host/program.h"

static const char *model;
static int64_t level;

static exit_status pack(const program_file *program) {
  rio_vm *vm = controller_for_download(program, model);
  if (!vm) return STATUS_USAGE;
  rio_status status = rio_pack(vm, &program->source, (int)level, write_to_stream, stdout);
  rio_free(vm);
  if (status != RIO_OK && status != RIO_REFUSED) complain("%s", rio_status_text(status));
  return status == RIO_OK ? STATUS_FINE : STATUS_FAILED;
}

static exit_status pack_main(int count, char **operands) {
  (void)count;
  program_file program;
  if (!program_open(&program, operands[0])) return STATUS_USAGE;
  exit_status status = pack(&program);
  program_close(&program);
  return status;
}

const subcommand pack_subcommand = {
    .name = "pack",
    .summary = "print the lines that a download would send",
    .operands = "FILE",
    .least_operands = 1,
    .most_operands = 1,
    .description =
        "Does what Galil's download tool does: drops REM lines, follows ##include, and compresses "
        "the program as far as it must to fit the model. A FILE of `-` is standard input.\n"
        "Level 1 drops needless spaces, 2 the ' comments and 3 the NO comments. Level 4 splits and "
        "fills lines. From level 2 on, line numbers change.",
    .options = (const cli_option[]){MODEL_OPTION(&model),
                                    {"level", "N", "compress at least this far, from 0 to 4",
                                     .number = &level, .most = 4},
                                    {0}},
    .examples =
        (const cli_example[]){
            {"riovm pack tank.dmc", "See the program as the controller will number it."},
            {"riovm pack --level 4 tank.dmc > small.dmc", "Make it as short as it can be."},
            {0}},
    .run = pack_main,
};
