#include "packaging/describe.h"

#include "host/file.h"

int main(int count, char **paths) {
  static void (*const writers[])(FILE *) = {write_man_page, write_bash_completion,
                                            write_zsh_completion};
  if (count != 1 + COUNT_OF(writers)) {
    complain("usage: riovm_describe MAN-PAGE BASH-COMPLETION ZSH-COMPLETION");
    return STATUS_USAGE;
  }
  for (size_t i = 0; i < COUNT_OF(writers); i++) {
    FILE *out = output_open(paths[1 + i]);
    if (out) writers[i](out);
    if (!out || !output_close(out, paths[1 + i])) return STATUS_USAGE;
  }
  return STATUS_FINE;
}
