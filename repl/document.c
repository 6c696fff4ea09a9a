/* The program: typing it, and its way between a file, an editor and the controller. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "platform/process.h"
#include "repl/state.h"
#include "repl/tutor/lesson.h"

static const char *plural(int count) { return count == 1 ? "" : "s"; }

void document_free(document *self) {
  program_close(&self->file);
  free(self->path);
  text_free(&self->draft);
  text_free(&self->on_disk);
}

/* The path may be NULL, or the present one. */
static void replace(document *self, const char *path, const text_buffer *text, bool is_unsaved) {
  char *kept = path ? host_format("%s", path) : NULL;
  text_buffer copy = {0};
  text_append(&copy, text_of(text), text->length);
  free(self->path);
  program_close(&self->file);
  self->path = kept;
  self->is_unsaved = is_unsaved;
  program_from_text(&self->file, kept ? kept : TYPED_NAME, text_of(&copy), copy.length);
  if (!is_unsaved) {
    text_clear(&self->on_disk);
    text_append(&self->on_disk, text_of(&copy), copy.length);
  }
  text_free(&copy);
}

/* Until something else is loaded, the program of a remote controller is the one that it holds. */
bool document_exists(repl *self) {
  document *it = &self->document;
  text_buffer held = {0};
  if (!it->file.source.name && self->options.remote && remote_upload(self, &held) && held.length)
    replace(it, NULL, &held, false);
  text_free(&held);
  if (!it->file.source.name)
    say(self, "There is no program yet. Type one that starts with a #label, or .load a file.\n");
  return it->file.source.name;
}

/* The download has told of its own findings. */
static void tell_finding(void *user, const rio_diagnostic *finding) {
  const repl *self = user;
  bool is_given = self->lesson && strcmp(finding->rule, "unset-variable") == 0 &&
                  lesson_sets(self->lesson, &finding->place);
  if (!is_given && strcmp(finding->rule, "compressed") != 0) say_finding(user, finding);
}

static void follow_model_line(repl *self) {
  const char *wanted = self->document.file.model;
  if (!*wanted || self->options.model_is_fixed || self->options.is_live ||
      strcasecmp(wanted, self->model) == 0)
    return;
  if (repl_change_model(self, wanted)) say(self, "The program asks for a %s.\n", self->model);
}

static void tell_loaded(repl *self) {
  rio_num value;
  const char *start =
      rio_evaluate(self->vm, "#AUTO", &value) == RIO_OK && value ? "XQ #AUTO" : "XQ";
  int lines = rio_inspect(self->vm)->usage.lines;
  say(self, "Downloaded %d line%s. %s runs the program.\n", lines, plural(lines), start);
}

void document_download(repl *self) {
  const rio_source *source = &self->document.file.source;
  if (!self->options.remote) follow_model_line(self);
  if (any_thread_runs(self->vm)) {
    say(self, "The old program is halted.\n");
    debugger_halt(&self->debugger);
  }
  self->debugger.is_held = false;
  bool loaded = debugger_load(&self->debugger, source) == RIO_OK;
  self->program_changed = false;
  if (loaded) rio_check(self->vm, source, tell_finding, self, NULL);
  if (loaded && self->options.remote) loaded = remote_download(self, source);
  if (!loaded)
    say(self,
        "The controller did not take the program. .edit changes it, and .load tries again.\n");
  else if (self->lesson)
    tutor_judge(self);
  else
    tell_loaded(self);
  clock_anchor(self);
}

static void forget_draft(document *self) {
  self->is_typing = self->began_with_dl = false;
  self->draft_lines = 0;
  text_clear(&self->draft);
}

static void ignore_finding(void *user, const rio_diagnostic *finding) { (void)user, (void)finding; }

/* Only a download tool compresses. A program that needs that gets the controller's own answer. */
static bool refuses_plain_download(repl *self) {
  const rio_usage *usage = NULL;
  rio_check(self->vm, &self->document.file.source, ignore_finding, NULL, &usage);
  if (self->options.remote || !usage || usage->compression == 0) return false;
  debugger_command(&self->debugger, "DL");
  for (char *rest = self->document.draft.bytes; rest && *rest;)
    debugger_command(&self->debugger, strsep(&rest, "\n"));
  if (debugger_command(&self->debugger, "\\") != RIO_REFUSED) return false;
  self->program_changed = false;
  say(self, "?\n");
  say_last_error(self);
  say(self, ".load compresses it to fit, as Galil's download tool would.\n");
  return true;
}

void document_finish_typing(repl *self) {
  document *it = &self->document;
  bool has_program = it->is_typing;
  if (has_program) replace(it, NULL, &it->draft, it->draft_lines > 0);
  if (has_program && !(it->began_with_dl && refuses_plain_download(self))) document_download(self);
  forget_draft(it);
}

void document_abandon_typing(repl *self) {
  forget_draft(&self->document);
  say(self, "Dropped. The program is as it was.\n");
}

static void start_typing(repl *self) {
  document *it = &self->document;
  it->is_typing = true;
  if (!self->screen.is_terminal || self->keys.next < self->keys.count) return;
  say(self, "Type the program, and end it with a line of only \\\n");
  if (it->is_unsaved && !self->lesson)
    say(self, "It will replace one that is not saved. Ctrl-C keeps that, and DL # adds to it.\n");
}

/* What a line means for the program that is being typed, or is about to be. */
typedef enum line_role {
  LINE_BLANK,
  LINE_REMARK,
  LINE_LABEL,
  LINE_DOWNLOAD,
  LINE_CLOSE,
  LINE_OTHER
} line_role;

static line_role role_of(const char *text) {
  rio_lexer lexer;
  rio_lexer_start(&lexer, text, strlen(text), RIO_LEX_FILE);
  const rio_token first = *next_token(&lexer);
  const bool is_alone = next_token(&lexer)->kind == RIO_TOKEN_END;
  if (first.kind == RIO_TOKEN_END) return LINE_BLANK;
  if (first.kind == RIO_TOKEN_LABEL) return LINE_LABEL;
  /* A download would drop `REMOTE=1`, but at the terminal it sets a variable. */
  if (first.kind == RIO_TOKEN_REMARK) return line_is_assignment(text) ? LINE_OTHER : LINE_REMARK;
  /* NO goes to the controller, since other commands may follow it. */
  if (first.kind == RIO_TOKEN_COMMENT) return first.text[0] == '\'' ? LINE_REMARK : LINE_OTHER;
  if (is_alone && token_is(&first, RIO_TOKEN_COMMAND, "DL")) return LINE_DOWNLOAD;
  return is_alone && token_is(&first, RIO_TOKEN_STRAY, "\\") ? LINE_CLOSE : LINE_OTHER;
}

bool document_takes(repl *self, const char *line) {
  document *it = &self->document;
  char *copy = host_format("%s", line);
  const line_role role = role_of(trim_blanks(copy));
  free(copy);
  const bool is_end = role == LINE_CLOSE, is_label = role == LINE_LABEL;
  const bool is_download = role == LINE_DOWNLOAD && !any_thread_runs(self->vm);
  const bool is_remark = role == LINE_REMARK || (role == LINE_BLANK && it->draft_lines > 0);
  if (it->is_typing && is_end) {
    document_finish_typing(self);
    return true;
  }
  if (!it->is_typing && (waits_for_entry(self) || !(is_label || is_remark))) {
    forget_draft(it);
    it->began_with_dl = is_download;
    if (is_download) start_typing(self);
    return is_download;
  }
  if (!it->is_typing && is_label) start_typing(self);
  text_printf(&it->draft, "%s\n", line);
  it->draft_lines++;
  return true;
}

/* DL with an argument and ED change the program inside the controller. The result has lost the
 * file's REM lines, and so must not be saved over that file unasked. */
void document_follow_controller(repl *self) {
  if (is_collecting(self)) return;
  if (self->was_reset) {
    self->debugger.is_held = false;
    if (self->document.file.source.name)
      say(self, "A reset keeps only what was burned. .load downloads your program again.\n");
  } else if (self->program_changed) {
    text_buffer text = {0};
    const rio_line *line;
    for (int i = 0; (line = rio_line_at(self->vm, i)); i++)
      text_printf(&text, "%.*s\n", (int)line->length, line->text);
    replace(&self->document, NULL, &text, true);
    text_free(&text);
    debugger_load(&self->debugger, &self->document.file.source);
    if (self->lesson) tutor_judge(self);
  }
  self->was_reset = self->program_changed = false;
}

/* Takes off quotes, and reads a leading ~ as a shell would. The caller frees the result. */
static char *path_from(const char *argument) {
  size_t length = strlen(argument);
  const char *home = home_folder();
  if (length >= 2 && strchr("\"'", argument[0]) && argument[length - 1] == argument[0])
    return host_copy(argument + 1, length - 2);
  if (home && argument[0] == '~' && is_separator(argument[1]))
    return host_format("%s%s", home, argument + 1);
  return host_format("%s", strcmp(argument, "-") == 0 ? "./-" : argument);
}

void document_load(repl *self, const char *path) {
  text_buffer text = {0};
  if (file_read(path, &text)) {
    replace(&self->document, path, &text, false);
    document_download(self);
  } else {
    complain("cannot read %s: %s", path, file_problem());
  }
  text_free(&text);
}

static bool may_drop_program(repl *self) {
  return !self->document.is_unsaved || self->lesson ||
         confirm(self, "The program has not been saved. Replace it?");
}

void dot_load(repl *self, char *argument) {
  const document *it = &self->document;
  if (*argument) {
    char *path = path_from(argument);
    if (!file_is_readable(path) || may_drop_program(self)) document_load(self, path);
    free(path);
  } else if (it->path && !it->is_unsaved) {
    document_load(self, it->path);
  } else if (document_exists(self)) {
    document_download(self);
  }
}

/* Whether nothing would be lost: the file is as it was loaded or saved, or as it is about to be. */
static bool holds_nothing_else(const document *self, const char *path) {
  text_buffer held = {0};
  const bool is_own = self->path && same_file(self->path, path);
  const bool is_read = file_read(strcmp(path, "-") == 0 ? "./-" : path, &held);
  const bool is_known =
      is_read && (held.length == 0 || buffers_equal(&held, &self->file.contents) ||
                  (is_own && buffers_equal(&held, &self->on_disk)));
  text_free(&held);
  return is_known;
}

/* What is not a regular file is either new, or will be refused by the writer. */
static bool may_write(repl *self, const char *path) {
  if (file_kind_of(path) != FILE_REGULAR || holds_nothing_else(&self->document, path)) return true;
  if (ask(self, "That file holds something else. Replace it?") == ANSWER_YES) return true;
  say(self, "Not saved: %s holds something else. .save --force FILE replaces it.\n", path);
  return false;
}

void dot_save(repl *self, char *argument) {
  static const char force[] = "--force";
  document *it = &self->document;
  const bool is_forced = text_equals(force, argument, strcspn(argument, " \t"));
  if (is_forced) argument = trim_blanks(argument + strlen(force));
  if (!document_exists(self)) return;
  if (!*argument && !it->path) {
    say(self, "The program has no file yet. Name one: .save pump.dmc\n");
    return;
  }
  char *path = *argument ? path_from(argument) : host_format("%s", it->path);
  const bool may = is_forced || may_write(self, path);
  if (may && file_replace(path, text_of(&it->file.contents), it->file.contents.length)) {
    replace(it, path, &it->file.contents, false);
    say(self, "Saved %s.\n", path);
  } else if (may) {
    complain("cannot write %s: %s", path, write_problem());
  }
  free(path);
}

static bool run_editor(repl *self, char *path) {
  fflush(self->options.out);
  if (self->screen.editor) editor_release(self->screen.editor);
  const bool succeeded = run_text_editor(path);
  input_forget_interrupt();
  clock_anchor(self);
  if (!succeeded) say(self, "The editor failed, so nothing was downloaded. $EDITOR chooses it.\n");
  return succeeded;
}

static void edit_copy(repl *self) {
  document *it = &self->document;
  char *path = scratch_file_holding(text_of(&it->file.contents), it->file.contents.length);
  if (!path) return;
  text_buffer text = {0};
  if (run_editor(self, path) && file_read(path, &text)) {
    if (buffers_equal(&text, &it->file.contents)) {
      say(self, "The program is unchanged.\n");
    } else {
      replace(it, it->path, &text, true);
      document_download(self);
    }
  }
  file_remove(path);
  text_free(&text);
  free(path);
}

void dot_edit(repl *self, char *argument) {
  const document *it = &self->document;
  if (self->options.is_live && any_thread_runs(self->vm)) {
    say(self, "The program would stand still with its devices on. Halt it first, with HX.\n");
  } else if (*argument || (it->path && !it->is_unsaved)) {
    char *path = path_from(*argument ? argument : it->path);
    char *operand = host_format("%s%s", strchr("-+", path[0]) ? "./" : "", path);
    if (may_drop_program(self) && run_editor(self, operand)) document_load(self, path);
    free(operand);
    free(path);
  } else {
    if (self->options.remote) document_exists(self);
    edit_copy(self);
  }
}

void dot_list(repl *self, char *argument) {
  (void)argument;
  if (!document_exists(self)) return;
  const rio_line *next =
      self->debugger.is_held ? rio_line_at(self->vm, self->debugger.stop.line) : NULL;
  int present = next ? next->place.line : 0, number = 1;
  text_buffer text = {0};
  rio_source_decode(&self->document.file.source, text_append, &text);
  for (char *rest = text.bytes; rest && *rest; number++)
    say(self, "%c%c%3d| %s\n", has_breakpoint_at(self, number) ? '*' : ' ',
        number == present ? '>' : ' ', number, strsep(&rest, "\n"));
  text_free(&text);
}

static void say_each_finding(void *user, const rio_diagnostic *finding) {
  say_finding(user, finding);
}

void dot_check(repl *self, char *argument) {
  (void)argument;
  if (!document_exists(self)) return;
  const rio_usage *usage = NULL;
  rio_check(self->vm, &self->document.file.source, say_each_finding, self, &usage);
  if (!usage) return;
  const rio_usage used = *usage;
  const rio_model *model = rio_inspect(self->vm)->model;
  say(self, "%d error%s and %d warning%s. It uses %d of %d lines and %d of %d variables.\n",
      used.errors, plural(used.errors), used.warnings, plural(used.warnings), used.lines,
      model->lines, used.variables, model->variables);
}
