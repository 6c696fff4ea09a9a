#include "host/event_source.h"

#include "host/duration.h"

#define SHORT_WAIT (50 * RIO_MILLISECOND)

void sources_serve(const event_source *sources, size_t count, rio_vm *vm, prospects *ahead) {
  *ahead = (prospects){.next = RIO_FOREVER};
  for (size_t i = 0; i < count; i++) {
    const event_source *source = &sources[i];
    if (source->serve) ahead->next = earlier(ahead->next, source->serve(source->self, vm));
    if (source->is_unfinished) ahead->unfinished |= source->is_unfinished(source->self);
    int descriptor = source->descriptor ? source->descriptor(source->self) : -1;
    if (descriptor >= 0)
      ahead->descriptors[ahead->descriptor_count++] = (struct pollfd){descriptor, POLLIN, 0};
  }
}

static bool wait_for(prospects *ahead, rio_time span, const sigset_t *mask) {
  const struct timespec limit = {span / RIO_SECOND, span % RIO_SECOND};
  return ppoll(ahead->descriptors, ahead->descriptor_count, &limit, mask) != 0;
}

/* In a long wait, signals are let in only once it has begun, so that one cannot slip in just
 * before. That takes two more system calls, which a busy server is spared by a short wait first. */
void sources_sleep(prospects *ahead, rio_time span, const volatile sig_atomic_t *signalled) {
  span = later(0, earlier(span, DURATION_HOUR));
  const rio_time end = wall_clock() + span;
  if (*signalled || wait_for(ahead, earlier(span, SHORT_WAIT), NULL) || span <= SHORT_WAIT) return;
  sigset_t all, usual;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, &usual);
  if (!*signalled) wait_for(ahead, later(0, end - wall_clock()), &usual);
  sigprocmask(SIG_SETMASK, &usual, NULL);
}
