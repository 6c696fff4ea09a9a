#include <stdlib.h>
#include <string.h>

#include "packaging/describe.h"

/* Writes `before`, the text and a line end. `line_end` stands for those within the text. */
static void put(FILE *out, const char *before, const char *text, const char *line_end) {
  fprintf(out, "%s\\&", before);
  for (; *text; text++) {
    const char *escape = *text == '\\'   ? "\\e"
                         : *text == '-'  ? "\\-"
                         : *text == '\'' ? "\\(aq"
                         : *text == '`'  ? "\\(ga"
                         : *text == '^'  ? "\\(ha"
                         : *text == '"'  ? "\\(dq"
                                         : NULL;
    if (*text == '\n')
      fprintf(out, "%s\\&", line_end);
    else if (escape)
      fputs(escape, out);
    else
      fputc(*text, out);
  }
  fputc('\n', out);
}

static void put_entry(FILE *out, const char *term, const char *meaning) {
  put(out, ".TP\n.B ", term, " ");
  put(out, "", meaning, "\n.br\n");
}

static void put_more(FILE *out, const subcommand *command) {
  char *text = NULL;
  size_t length;
  FILE *memory = open_memstream(&text, &length);
  if (!memory) abort();
  command->print_more(memory);
  fclose(memory);
  put(out, ".PP\n.nf\n", text + (*text == '\n'), "\n");
  fputs(".fi\n", out);
  free(text);
}

static void put_subcommand(FILE *out, const subcommand *command) {
  text_buffer term = {0};
  text_printf(&term, "riovm %s%s %s", command->name, command->options ? " [OPTIONS]" : "",
              command->operands);
  put(out, ".SS ", text_of(&term), " ");
  put(out, "", command->description, "\n.PP\n");
  EACH_OPTION(option, command) {
    text_clear(&term);
    describe_option(option, &term);
    put_entry(out, text_of(&term), option->help);
  }
  text_free(&term);
  if (command->print_more) put_more(out, command);
  if (command->examples) fputs(".PP\nExamples:\n", out);
  for (const cli_example *example = command->examples; example && example->command; example++)
    put_entry(out, example->command, example->purpose);
}

void write_man_page(FILE *out) {
  fputs(".TH RIOVM 1 \"\" \"riovm " RIO_VERSION "\"\n.nh\n.ad l\n"
        ".SH NAME\nriovm \\- check, run and test programs for Galil RIO and DMC controllers\n"
        ".SH SYNOPSIS\n.B riovm\n.I COMMAND\n.RI [ OPTIONS ]\\ ...\n.br\n"
        ".BR \"riovm \\-\\-help\" \" | \" \\-\\-version\n"
        ".SH DESCRIPTION\n"
        "riovm works on programs in Galil's RIO and DMC language, without the controller.\n"
        "It follows the vendor's manuals, and has not been compared with a physical unit.\n",
        out);
  EACH_SUBCOMMAND(command) { put_entry(out, command->name, command->summary); }
  fputs(".SH COMMANDS\n", out);
  EACH_SUBCOMMAND(command) { put_subcommand(out, command); }
  fputs(".SH EXIT STATUS\n", out);
  put(out, "", EXIT_STATUSES, " ");
  fputs(".SH ENVIRONMENT\n", out);
  put_entry(out, "NO_COLOR", "If it is set, findings are not coloured, even on a terminal.");
  fputs(".SH SEE ALSO\nThe manual and the examples in\n.IR share/doc/riovm ,\n"
        "and the C API in\n.IR riovm.h .\n",
        out);
}
