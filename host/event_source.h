/* Something outside a controller that gives it input, such as a scenario or a device. */
#ifndef HOST_EVENT_SOURCE_H
#define HOST_EVENT_SOURCE_H

#include "platform/clock.h"

enum { MOST_SOURCES = 8 };

/* Any function may be NULL. */
typedef struct event_source {
  void *self;
  /* Called between runs. Returns when it next has something to do, or RIO_FOREVER. */
  rio_time (*serve)(void *self, rio_vm *vm);
  /* A file descriptor that is readable when it has news, or -1 if none can come. */
  int (*descriptor)(void *self);
  /* Whether the run should go on although every thread has stopped. */
  bool (*is_unfinished)(void *self);
} event_source;

/* What the sources say between two runs. */
typedef struct prospects {
  rio_time next;
  bool unfinished;
  watched_input inputs[MOST_SOURCES + 2]; /* The host may add two of its own. */
  size_t input_count;
} prospects;

/* Serves them in order. */
void sources_serve(const event_source *sources, size_t count, rio_vm *vm, prospects *ahead);

/* Adds a descriptor to those that the host will sleep on. */
watched_input *prospects_watch(prospects *ahead, int descriptor);

#endif
