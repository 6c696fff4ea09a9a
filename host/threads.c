#include "host/threads.h"

#include <string.h>

#include "host/axes.h"
#include "host/duration.h"

enum { MOST_INPUTS = 64 };

number_text number_show(rio_num number) {
  number_text shown;
  rio_num_format(number, NULL, shown.text);
  return shown;
}

bool any_thread_runs(rio_vm *vm) {
  const rio_thread_info *thread;
  for (int i = 0; (thread = rio_thread_at(vm, i)); i++)
    if (thread->state != RIO_THREAD_STOPPED) return true;
  return false;
}

const char *place_start(const rio_place *place) {
  int column = 0;
  for (size_t i = 0; i < place->text_length; i++) {
    if (is_utf8_tail(place->text[i])) continue;
    column++;
    if (column == place->column) return place->text + i;
  }
  return NULL;
}

void describe_place(const rio_place *place, text_buffer *out) {
  if (place->file && place->line > 0) {
    text_append_harmless(out, span_of(place->file));
    text_printf(out, ":%d", place->line);
  } else {
    text_printf(out, "program line %03d", place->program_line);
  }
}

static void describe_inputs(const rio_thread_info *thread, text_buffer *out) {
  const char *joint = "waits for";
  for (int input = 0; input < MOST_INPUTS; input++) {
    bool high = thread->need_high >> input & 1, low = thread->need_low >> input & 1;
    if (!high && !low) continue;
    text_printf(out, "%s input %d to be %s", joint, input, high ? "high" : "low");
    joint = " and";
  }
  if (!thread->need_high && !thread->need_low) text_printf(out, "has its inputs");
}

void describe_wait(const rio_thread_info *thread, text_buffer *out) {
  switch (thread->wait) {
  case RIO_WAIT_NONE:
    text_printf(out, thread->state == RIO_THREAD_HELD ? "is at a breakpoint" : "is running");
    break;
  case RIO_WAIT_TIME: text_printf(out, "waits until %s", duration_show(thread->wakes).text); break;
  case RIO_WAIT_DIGITAL: describe_inputs(thread, out); break;
  case RIO_WAIT_ANALOG:
    text_printf(out, "waits for analog input %d to go %s %s V", thread->channel,
                thread->below ? "below" : "above", number_show(thread->volts).text);
    break;
  case RIO_WAIT_ENTRY: text_printf(out, "waits for a line on the serial port"); break;
  case RIO_WAIT_DEVICE: text_printf(out, "waits for a device"); break;
  case RIO_WAIT_MOTION:
    text_printf(out, "waits for the motion of %s %s", strlen(thread->axes) > 1 ? "axes" : "axis",
                thread->axes);
    break;
  }
}

void describe_source(const rio_place *place, text_buffer *out) {
  size_t indent = 0;
  while (indent < place->text_length && (place->text[indent] == ' ' || place->text[indent] == '\t'))
    indent++;
  describe_place(place, out);
  if (indent < place->text_length)
    text_printf(out, ": %.*s", (int)(place->text_length - indent), place->text + indent);
  text_printf(out, "\n");
}

void describe_thread(int number, const rio_thread_info *thread, text_buffer *out) {
  text_printf(out, "  thread %d ", number);
  describe_wait(thread, out);
  text_printf(out, "\n    at ");
  describe_source(&thread->place, out);
  for (int level = 0; level < thread->caller_count; level++) {
    text_printf(out, "    called from ");
    describe_source(&thread->callers[level], out);
  }
}

void describe_threads(rio_vm *vm, text_buffer *out) {
  const rio_thread_info *thread;
  for (int i = 0; (thread = rio_thread_at(vm, i)); i++)
    if (thread->state != RIO_THREAD_STOPPED) describe_thread(i, thread, out);
  if (!any_thread_runs(vm)) text_printf(out, "  no thread is running\n");
  describe_active_axes(vm, out);
}
