#include "host/event_source.h"

#include "host/duration.h"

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

/* Signals are let in only during the wait, so that one cannot slip in just before it. */
void sources_sleep(prospects *ahead, rio_time span, const volatile sig_atomic_t *signalled) {
  span = later(0, earlier(span, DURATION_HOUR));
  sigset_t all, usual;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, &usual);
  if (!*signalled)
    ppoll(ahead->descriptors, ahead->descriptor_count,
          &(struct timespec){span / RIO_SECOND, span % RIO_SECOND}, &usual);
  sigprocmask(SIG_SETMASK, &usual, NULL);
}
