/* The controller's threads, and the calls that have led each to where it is. */
#include <stdlib.h>
#include <string.h>

#include "editor/dap/state.h"
#include "editor/language/source.h"
#include "editor/protocol/uri.h"
#include "host/report.h"

frame frame_of(int id) {
  return id > 0 ? (frame){(id - 1) / MOST_FRAMES, (id - 1) % MOST_FRAMES} : (frame){-1, 0};
}

static int frame_id(frame it) { return it.thread * MOST_FRAMES + it.level + 1; }

json_t *source_as_json(const adapter *self, const char *file) {
  if (!file || !*file || strcmp(file, TYPED_NAME) == 0) return NULL;
  char *path = path_tidied(file), *uri = uri_of_path(path);
  path_make_native(path);
  json_t *source = json_pack("{so so}", "name", json_text(path + path_folder_length(path)), "path",
                             json_text(self->uses_uris ? uri : path));
  free(uri);
  free(path);
  return source;
}

static bool has_fault(const adapter *self, int thread) {
  return self->fault.is_present && self->fault.thread == thread;
}

/* A client can pause only a thread, so the first is listed even if none runs. */
json_t *on_threads(adapter *self, const json_t *arguments) {
  (void)arguments;
  const bool is_idle = !any_thread_runs(vm_of(self)) && !self->fault.is_present;
  json_t *threads = json_array();
  const rio_thread_info *thread;
  for (int i = 0; (thread = rio_thread_at(vm_of(self), i)); i++) {
    if (thread->state == RIO_THREAD_STOPPED && !has_fault(self, i) && !(is_idle && i == 0))
      continue;
    text_buffer name = {0};
    text_printf(&name, "Thread %d", i);
    if (self->debugger.is_held && thread->wait != RIO_WAIT_NONE) {
      text_printf(&name, " ");
      describe_wait(thread, &name);
    }
    json_array_append_new(threads, json_pack("{si ss}", "id", thread_id(i), "name", name.bytes));
    text_free(&name);
  }
  return json_pack("{so}", "threads", threads);
}

/* The nearest label at or above a line. */
typedef struct label_search {
  int line, found_line;
  char found[RIO_NAME_SIZE + 1];
} label_search;

static void consider_label(void *user, const char *name, rio_num value) {
  label_search *search = user;
  const int line = (int)(value / RIO_NUM_ONE);
  if (line > search->line || line < search->found_line) return;
  search->found_line = line;
  snprintf(search->found, sizeof search->found, "#%s", name);
}

static json_t *frame_as_json(adapter *self, frame it, const rio_place *place) {
  label_search search = {place->program_line, 0, "(start)"};
  rio_each_symbol(vm_of(self), RIO_LABEL, consider_label, &search);
  const text_span before = span_before((text_span){place->text, place->text_length}, place->column);
  json_t *source = source_as_json(self, place->file);
  return json_pack("{si ss si si so*}", "id", frame_id(it), "name", search.found, "line",
                   source ? place->line - 1 + self->first_line : 0, "column",
                   source ? span_utf16_length(before) + self->first_column : 0, "source", source);
}

/* Copies the places, innermost first, and gives their number. */
static int find_frames(adapter *self, int number, rio_place places[MOST_FRAMES]) {
  if (has_fault(self, number)) {
    memcpy(places, self->fault.frames, sizeof self->fault.frames);
    return self->fault.frame_count;
  }
  const rio_thread_info *thread = rio_thread_at(vm_of(self), number);
  if (thread->place.program_line < 0) return 0;
  int count = 1;
  places[0] = thread->place;
  for (; count <= thread->caller_count && count < MOST_FRAMES; count++)
    places[count] = thread->callers[count - 1];
  return count;
}

/* A client shows variables only for a frame, so a thread that is nowhere gets one too. */
json_t *on_stack_trace(adapter *self, const json_t *arguments) {
  const int number = json_int_at(arguments, "threadId", 0) - thread_id(0);
  if (!rio_thread_at(vm_of(self), number)) return refuse(self, "there is no such thread");
  const int first = json_int_at(arguments, "startFrame", 0);
  const int wanted = json_int_at(arguments, "levels", 0);
  rio_place places[MOST_FRAMES];
  const int count = find_frames(self, number, places);
  json_t *frames = json_array();
  for (int level = first; level >= 0 && level < count && (wanted <= 0 || level - first < wanted);
       level++)
    json_array_append_new(frames, frame_as_json(self, (frame){number, level}, &places[level]));
  if (count == 0 && first == 0)
    json_array_append_new(frames, json_pack("{si ss si si}", "id", frame_id((frame){number, 0}),
                                            "name", "(not running)", "line", 0, "column", 0));
  return json_pack("{so si}", "stackFrames", frames, "totalFrames", count > 0 ? count : 1);
}

static json_t *exception_as_json(const char *name, const char *summary, bool was_handled) {
  return json_pack("{so so ss}", "exceptionId", json_text(name), "description", json_text(summary),
                   "breakMode", was_handled ? "always" : "unhandled");
}

json_t *on_exception_info(adapter *self, const json_t *arguments) {
  (void)arguments;
  const scenario_player *player = self->debugger.present->player;
  const fault *it = &self->fault;
  if (!it->is_present && player && player_failure(player))
    return exception_as_json("The scenario failed", player_failure(player), false);
  if (!it->is_present) return refuse(self, "no error has stopped the program");
  const rio_help *help = help_for_error(it->code);
  char *name = host_format("%d %s", it->code, help ? help->syntax : "");
  json_t *body = exception_as_json(name, text_of(&it->summary), it->was_handled);
  free(name);
  return body;
}
