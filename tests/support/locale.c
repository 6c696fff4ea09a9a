/* Adopts the locale that $RIOVM_TEST_LOCALE names before main starts, as a host of the libraries
 * might. It is linked into each test program, and preloaded into the command. */
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

__attribute__((constructor)) static void adopt_locale(void) {
  const char *name = getenv("RIOVM_TEST_LOCALE");
  if (!name || (setlocale(LC_ALL, name) && strcmp(localeconv()->decimal_point, ",") == 0)) return;
  fprintf(stderr, "there is no locale %s with a decimal comma\n", name);
  abort();
}
