/* Completion for bash and zsh. What a value may be is told from how --help shows it. */
#include <string.h>

#include "packaging/describe.h"

static bool is_path(const char *value) {
  return value && (strstr(value, "FILE") || strstr(value, "PATH") || strstr(value, "LINK"));
}

static bool has_words(const cli_option *option) {
  return option->choice || (option->value && (strcmp(option->value, "MODEL") == 0 ||
                                              strcmp(option->value, "RULE") == 0));
}

static void put_words(FILE *out, const cli_option *option) {
  if (option->choice) {
    for (const char *c = option->value; *c; c++) fputc(*c == '|' ? ' ' : *c, out);
  } else if (strcmp(option->value, "MODEL") == 0) {
    for (size_t i = 0; rio_model_at(i); i++) fprintf(out, "%s%s", i ? " " : "", rio_model_at(i));
  } else {
    fputs("all", out);
    for (size_t i = 0; rio_rule_at(i); i++) fprintf(out, " %s", rio_rule_at(i)->name);
  }
}

/* ---- bash ---- */

static void put_bash_case(FILE *out, const subcommand *command) {
  fprintf(out, "    %s)\n      case $previous in\n", command->name);
  EACH_OPTION(option, command) {
    if (option->flag) continue;
    fprintf(out, "        --%s", option->name);
    if (option->letter) fprintf(out, " | -%c", option->letter);
    fputs(has_words(option) ? ") words='" : is_path(option->value) ? ") files=1" : ")", out);
    if (has_words(option)) put_words(out, option);
    fputs(has_words(option) ? "' ;;\n" : " ;;\n", out);
  }
  fputs("        *) [[ $current == -* ]] && words='--help", out);
  EACH_OPTION(option, command) { fprintf(out, " --%s", option->name); }
  fprintf(out, "'%s ;;\n      esac ;;\n", is_path(command->operands) ? " || files=1" : "");
}

void write_bash_completion(FILE *out) {
  fputs("# bash completion for riovm\n\n_riovm() {\n"
        "  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}\n"
        "  local command=${COMP_WORDS[1]} words= files=\n"
        "  # bash cuts --model=RIO into three words.\n"
        "  [[ $current == = ]] && current=\n"
        "  [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
        "  ((COMP_CWORD > 1)) || command=\n"
        "  case $command in\n    '') words='--help --version",
        out);
  EACH_SUBCOMMAND(command) { fprintf(out, " %s", command->name); }
  fputs("' ;;\n", out);
  EACH_SUBCOMMAND(command) { put_bash_case(out, command); }
  fputs("  esac\n  COMPREPLY=($(compgen -W \"$words\" -- \"$current\"))\n"
        "  [[ -z $files ]] || compopt -o default\n}\n\ncomplete -F _riovm riovm\n",
        out);
}

/* ---- zsh ---- */

/* Within single quotes, and safe among the brackets and colons of _arguments. */
static void put_zsh_text(FILE *out, const char *text) {
  for (; *text; text++) {
    if (strchr("[]:\\", *text)) fputc('\\', out);
    if (*text == '\'') fputs("'\\'", out);
    fputc(*text == '\n' ? ' ' : *text, out);
  }
}

static void put_zsh_option(FILE *out, const cli_option *option, bool as_letter) {
  fprintf(out, "        '%s", option->texts ? "*" : "");
  if (as_letter)
    fprintf(out, "-%c%s[", option->letter, option->flag ? "" : "+");
  else
    fprintf(out, "--%s%s[", option->name, option->flag ? "" : "=");
  put_zsh_text(out, option->help);
  fputc(']', out);
  if (!option->flag) {
    fputc(':', out);
    put_zsh_text(out, option->value);
    fputs(has_words(option) ? ":(" : is_path(option->value) ? ":_files" : ": ", out);
    if (has_words(option)) put_words(out, option);
  }
  fputs(has_words(option) ? ")' \\\n" : "' \\\n", out);
}

void write_zsh_completion(FILE *out) {
  fputs("#compdef riovm\n\nlocal -a subcommands=(\n", out);
  EACH_SUBCOMMAND(command) {
    fprintf(out, "  '%s:", command->name);
    put_zsh_text(out, command->summary);
    fputs("'\n", out);
  }
  fputs(")\n\nif ((CURRENT == 2)); then\n  _describe command subcommands\n"
        "  [[ $PREFIX != -* ]] || compadd -- --help --version\n"
        "else\n  shift words\n  ((CURRENT--))\n  case $words[1] in\n",
        out);
  EACH_SUBCOMMAND(command) {
    fprintf(out, "    %s)\n      _arguments -S '--help[show options and examples]' \\\n",
            command->name);
    EACH_OPTION(option, command) {
      put_zsh_option(out, option, false);
      if (option->letter) put_zsh_option(out, option, true);
    }
    fprintf(out, "        '*:%s' ;;\n", is_path(command->operands) ? "file:_files" : "argument: ");
  }
  fputs("  esac\nfi\n", out);
}
