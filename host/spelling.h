/* Finds the word that a mistyped one was most likely meant to be. */
#ifndef HOST_SPELLING_H
#define HOST_SPELLING_H

#include "host/text.h"

/* Set `word`, and leave the rest zero. */
typedef struct spelling_guess {
  text_span word;
  text_span best; /* with no start while no candidate has been near enough */
  size_t slips;   /* between the two */
} spelling_guess;

/* Of candidates that are equally near, the first is kept. */
void spelling_consider(spelling_guess *guess, text_span candidate);

#endif
