#include "host/program.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "host/file.h"
#include "host/report.h"

enum { LIST_WIDTH = 80 };

static bool read_include(void *user, const char *path, const void **bytes, size_t *length) {
  program_file *program = user;
  text_clear(&program->included);
  const bool is_read = program->read
                           ? program->read(program->reader, path, &program->included)
                           : strcmp(path, "-") != 0 && file_read(path, &program->included);
  if (!is_read) return false;
  *bytes = text_of(&program->included);
  *length = program->included.length;
  return true;
}

static void adopt(program_file *program, const char *name, text_buffer contents) {
  *program = (program_file){
      .source = RIO_SOURCE_INIT(name, text_of(&contents), contents.length),
      .contents = contents,
  };
  program->source.read = read_include;
  program->source.user = program;
  if (!rio_source_model(&program->source, program->model, sizeof program->model))
    program->model[0] = '\0';
}

bool program_read(program_file *program, const char *path) {
  text_buffer contents = {0};
  if (file_read(path, &contents)) {
    adopt(program, strcmp(path, "-") == 0 ? "<stdin>" : path, contents);
    return true;
  }
  int reason = errno;
  text_free(&contents);
  *program = (program_file){0};
  errno = reason;
  return false;
}

bool program_open(program_file *program, const char *path) {
  if (program_read(program, path)) return true;
  complain("cannot read %s: %s", path, file_problem());
  return false;
}

void program_from_text(program_file *program, const char *name, const char *bytes, size_t length) {
  text_buffer contents = {0};
  text_append(&contents, bytes, length);
  adopt(program, name, contents);
}

void program_close(program_file *program) {
  text_free(&program->contents);
  text_free(&program->included);
}

void program_share(const program_file *program, program_file *view) {
  *view = (program_file){.source = program->source};
  view->source.user = view;
  memcpy(view->model, program->model, sizeof view->model);
}

typedef struct text_tour {
  program_file view;
  program_text_fn *take;
  void *user;
} text_tour;

/* Returns whether the text may include another. */
static bool show_text(const text_tour *tour, const rio_source *source) {
  text_buffer text = {0};
  rio_source_decode(source, text_append, &text);
  tour->take(tour->user, source->name, &text);
  const bool has_directives = strstr(text_of(&text), "##");
  text_free(&text);
  return has_directives;
}

static bool show_include(void *user, const char *path, const void **bytes, size_t *length) {
  text_tour *tour = user;
  if (!read_include(&tour->view, path, bytes, length)) return false;
  show_text(tour, &(rio_source)RIO_SOURCE_INIT(path, *bytes, *length));
  return true;
}

static void discard(void *user, const char *bytes, size_t length) {
  (void)user;
  (void)bytes;
  (void)length;
}

/* Only the library knows how includes are found, so it is watched as it packs the program. */
void program_each_text(const program_file *program, program_text_fn *take, void *user) {
  text_tour tour = {.take = take, .user = user};
  if (!show_text(&tour, &program->source) || !program->source.read) return;
  rio_source watched = program->source;
  watched.read = show_include;
  watched.user = &tour;
  rio_vm *vm;
  if (rio_new(NULL, &vm) != RIO_OK) host_out_of_memory();
  rio_pack(vm, &watched, 0, discard, NULL);
  rio_free(vm);
  program_close(&tour.view);
}

const char *program_model(const program_file *program, const char *chosen) {
  return chosen || !program || !program->model[0] ? chosen : program->model;
}

static void describe_models(text_buffer *out) {
  size_t line_start = out->length;
  const char *name;
  for (size_t i = 0; (name = rio_model_at(i)); i++) {
    if (out->length - line_start + 2 + strlen(name) > LIST_WIDTH) {
      text_printf(out, "\n");
      line_start = out->length;
    }
    text_printf(out, "  %s", name);
  }
}

/* Says which option is wrong, if the name is a model's up to some dash. */
static bool blame_option(const char *name, text_buffer *problem) {
  char *known = host_format("%s", name);
  rio_config config = RIO_CONFIG_INIT;
  rio_vm *vm = NULL;
  config.model = known;
  for (char *dash; !vm && (dash = strrchr(known, '-'));) {
    *dash = '\0';
    if (rio_new(&config, &vm) != RIO_OK) continue;
    const char *option = name + (dash - known) + 1;
    text_printf(problem, "there is no model `%s`: the %s has no option -%.*s", name,
                rio_inspect(vm)->model->name, (int)strcspn(option, "-"), option);
  }
  bool is_found = vm != NULL;
  rio_free(vm);
  free(known);
  return is_found;
}

rio_vm *controller_try(const rio_config *config, text_buffer *problem) {
  rio_vm *vm = NULL;
  rio_status status = rio_new(config, &vm);
  if (status == RIO_OK) {
    rio_advise(vm, true);
    return vm;
  }
  if (status != RIO_NOT_FOUND) {
    text_printf(problem, "cannot make a controller: %s", rio_status_text(status));
    return NULL;
  }
  if (blame_option(config->model, problem)) return NULL;
  text_printf(problem, "there is no model `%s`. Options may follow these, as in RIO-47142-QUAD:\n",
              config->model);
  describe_models(problem);
  return NULL;
}

rio_vm *controller_new(const rio_config *config) {
  text_buffer problem = {0};
  rio_vm *vm = controller_try(config, &problem);
  if (!vm) complain("%s", text_of(&problem));
  text_free(&problem);
  return vm;
}

static void print_finding(void *user, rio_vm *vm, const rio_event *event) {
  (void)user;
  (void)vm;
  if (event->kind == RIO_EVENT_DIAGNOSTIC) print_diagnostic(stderr, event->diagnostic);
}

rio_vm *controller_for_download(const program_file *program, const char *chosen) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = program_model(program, chosen);
  config.on_event = print_finding;
  return controller_new(&config);
}
