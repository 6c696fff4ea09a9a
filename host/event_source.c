#include "host/event_source.h"

#include <assert.h>

#include "host/duration.h"
#include "host/text.h"

watched_input *prospects_watch(prospects *ahead, int descriptor) {
  _Static_assert(COUNT_OF(ahead->inputs) <= MOST_WATCHED, "all can be slept on at once");
  assert(ahead->input_count < COUNT_OF(ahead->inputs));
  watched_input *added = &ahead->inputs[ahead->input_count++];
  *added = (watched_input){descriptor, false};
  return added;
}

void sources_serve(const event_source *sources, size_t count, rio_vm *vm, prospects *ahead) {
  *ahead = (prospects){.next = RIO_FOREVER};
  for (size_t i = 0; i < count; i++) {
    const event_source *source = &sources[i];
    if (source->serve) ahead->next = earlier(ahead->next, source->serve(source->self, vm));
    if (source->is_unfinished) ahead->unfinished |= source->is_unfinished(source->self);
    int descriptor = source->descriptor ? source->descriptor(source->self) : -1;
    if (descriptor >= 0) prospects_watch(ahead, descriptor);
  }
}
