/* The standard streams lead to a page's transcript, which shows colours. */
#include "platform/terminal.h"

bool wants_colour(FILE *stream) {
  (void)stream;
  return true;
}

bool run_text_editor(char *path) {
  (void)path;
  return false;
}
