#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "host/duration.h"
#include "host/tokens.h"
#include "scenario/condition.h"
#include "scenario/remote/trial.h"

#define POLL_PERIOD (5 * RIO_MILLISECOND)

typedef struct remote_trial {
  remote_target *target;
  const scenario_script *script;
  const script_case *chosen;
  size_t position;
  text_buffer *failure;
  const char *label; /* to start at */
  bool has_program, has_auto, started, refused;
  text_buffer reply, report;
  size_t sifted;       /* of target->printed, which has had its reports taken out */
  LIST_OF(int) errors; /* not yet matched */
  LIST_OF(const scenario_step *) guards;
  size_t guards_waited; /* how many of them have been in force during a wait */
  condition_scope scope;
} remote_trial;

typedef bool remote_step_fn(remote_trial *self, const scenario_step *step);

static bool fail(remote_trial *self, const scenario_step *step, const char *message) {
  script_blame(self->script, step, WHOLE_STEP, RIO_ERROR, message, self->failure);
  return false;
}

static bool matches(remote_trial *self, const scenario_step *step, const char *found,
                    size_t length) {
  if (step_matches(step, found, length)) return true;
  fail(self, step, "the controller differs");
  text_printf(self->failure, "  found ");
  text_append_quoted(self->failure, found, length);
  text_printf(self->failure, "\n");
  return false;
}

static int last_code(remote_trial *self) {
  rio_num code;
  return remote_target_evaluate(self->target, "_TC", &code) ? (int)(code / RIO_NUM_ONE) : 0;
}

/* A run-time error shows only as a line such as `?001 SB 99` among the messages. */
static void sift_reports(remote_trial *self) {
  text_buffer *printed = &self->target->printed;
  for (const char *end;
       (end = memchr(text_of(printed) + self->sifted, '\n', printed->length - self->sifted));) {
    char *line = printed->bytes + self->sifted;
    size_t length = (size_t)(end + 1 - line);
    if (line[0] != '?' || !isdigit((unsigned char)line[1])) {
      self->sifted += length;
      continue;
    }
    text_clear(&self->report);
    text_append(&self->report, line, strcspn(line, "\r\n"));
    memmove(line, line + length, printed->length - self->sifted - length);
    text_cut(printed, printed->length - length);
    int code = last_code(self);
    *LIST_ADD(&self->errors) = code;
  }
}

static void take_printed(remote_trial *self, size_t length) {
  text_remove_front(&self->target->printed, length);
  self->sifted = self->sifted > length ? self->sifted - length : 0;
}

static bool is_true(remote_trial *self, const scenario_step *step, bool *is_known) {
  rio_num value = 0;
  condition translated = condition_translate(&self->scope, step->conditions[0]);
  *is_known = remote_target_evaluate(self->target, text_of(&translated.text), &value);
  condition_free(&translated);
  return value != 0;
}

static bool guards_hold(remote_trial *self) {
  for (size_t i = 0; i < self->guards.count; i++) {
    const scenario_step *guard = self->guards.items[i];
    bool is_known, holds = is_true(self, guard, &is_known);
    if (is_known && holds != (guard->form->kind == STEP_ALWAYS))
      return fail(self, guard, holds ? "this came true" : "this came false");
  }
  return true;
}

static void start(remote_trial *self) {
  if (self->started) return;
  self->started = true;
  rio_num state;
  if (self->label
          ? strcmp(self->label, "nothing") == 0
          : !self->has_program || (remote_target_evaluate(self->target, "_HX0", &state) && state))
    return;
  const char *label = self->label ? self->label : self->has_auto ? "AUTO" : NULL;
  char *line = host_format("HX 0;XQ %s%s", label && *label != '#' ? "#" : "", label ? label : "0");
  remote_target_command(self->target, line);
  free(line);
}

typedef enum wait_result { WAIT_MET, WAIT_LATE, WAIT_BROKEN } wait_result;

/* `is_met` is asked once more after the time is up, since the answer takes time to come. */
static wait_result wait_for(remote_trial *self, const scenario_step *step, remote_step_fn *is_met) {
  start(self);
  self->guards_waited = self->guards.count;
  rio_time deadline = remote_target_now(self->target) + step->time;
  for (bool is_late = false; remote_target_is_usable(self->target) && guards_hold(self);) {
    if (is_late) remote_target_command(self->target, "NO");
    sift_reports(self);
    if (is_met && is_met(self, step)) return WAIT_MET;
    if (is_late) return WAIT_LATE;
    remote_target_rest(self->target,
                       earlier(POLL_PERIOD, deadline - remote_target_now(self->target)));
    is_late = remote_target_now(self->target) >= deadline;
  }
  return WAIT_BROKEN;
}

static bool await(remote_trial *self, const scenario_step *step, remote_step_fn *is_met) {
  wait_result result = wait_for(self, step, is_met);
  if (result == WAIT_LATE) fail(self, step, "this did not happen in time");
  return result == WAIT_MET;
}

static bool play_wait(remote_trial *self, const scenario_step *step) {
  self->refused = false;
  return wait_for(self, step, NULL) == WAIT_LATE;
}

static bool play_program(remote_trial *self, const scenario_step *step) {
  text_buffer lines = {0};
  bool sent =
      rio_pack(self->target->vm, &step->program->source, 0, text_append, &lines) == RIO_OK &&
      remote_target_download(self->target, &lines);
  rio_num line;
  self->has_program = lines.length > 0;
  self->has_auto = line_has_token(text_of(&lines), RIO_TOKEN_LABEL, "#AUTO") &&
                   remote_target_evaluate(self->target, "#AUTO", &line);
  self->started = false;
  text_free(&lines);
  return sent || fail(self, step, "the program was refused");
}

static bool play_start(remote_trial *self, const scenario_step *step) {
  self->label = text_of(&step->text);
  if (!self->started) return true;
  self->started = false;
  start(self);
  return true;
}

static bool play_send(remote_trial *self, const scenario_step *step) {
  self->refused = !remote_target_command(self->target, text_of(&step->text));
  size_t length;
  const char *reply = remote_target_reply(self->target, &length);
  text_clear(&self->reply);
  text_append(&self->reply, reply, length);
  if (!self->refused || script_looks_at_refusal(self->script, self->chosen, self->position + 1))
    return true;
  char *what = host_format("the command was refused with error %d", last_code(self));
  fail(self, step, what);
  free(what);
  return false;
}

static bool play_reply(remote_trial *self, const scenario_step *step) {
  const char *reply = text_of(&self->reply);
  return matches(self, step, reply, reply_length(reply, self->reply.length));
}

static bool play_report(remote_trial *self, const scenario_step *step) {
  return matches(self, step, text_of(&self->report), self->report.length);
}

static bool has_line(remote_trial *self, const scenario_step *step) {
  (void)step;
  return self->sifted > 0;
}

static bool play_message(remote_trial *self, const scenario_step *step) {
  if (!await(self, step, has_line)) return false;
  const char *line = text_of(&self->target->printed), *end = memchr(line, '\n', self->sifted);
  size_t whole = end ? (size_t)(end + 1 - line) : 0;
  bool is_same = matches(self, step, line, line_length(line, whole));
  take_printed(self, whole);
  return is_same;
}

static bool has_output(remote_trial *self, const scenario_step *step) {
  return self->target->printed.length >= step->text.length;
}

static bool play_output(remote_trial *self, const scenario_step *step) {
  if (!await(self, step, has_output)) return false;
  bool is_same = matches(self, step, text_of(&self->target->printed), step->text.length);
  take_printed(self, step->text.length);
  return is_same;
}

static bool play_no_message(remote_trial *self, const scenario_step *step) {
  return matches(self, step, text_of(&self->target->printed), self->target->printed.length);
}

static bool play_forget(remote_trial *self, const scenario_step *step) {
  (void)step;
  take_printed(self, self->target->printed.length);
  return true;
}

static bool has_error(remote_trial *self, const scenario_step *step) {
  (void)step;
  return self->errors.count > 0;
}

static bool play_error(remote_trial *self, const scenario_step *step) {
  if (!self->refused && !await(self, step, has_error)) return false;
  int found = self->refused ? last_code(self) : self->errors.items[0];
  if (!self->refused)
    memmove(self->errors.items, self->errors.items + 1, --self->errors.count * sizeof found);
  self->refused = false;
  if (found == (int)step->numbers[0]) return true;
  fail(self, step, "the controller differs");
  text_printf(self->failure, "  found error %d\n", found);
  return false;
}

static bool has_come_true(remote_trial *self, const scenario_step *step) {
  bool is_known;
  return is_true(self, step, &is_known);
}

static bool play_within(remote_trial *self, const scenario_step *step) {
  return await(self, step, has_come_true);
}

static bool play_expect(remote_trial *self, const scenario_step *step) {
  bool is_known;
  return is_true(self, step, &is_known) ||
         fail(self, step, is_known ? "this is not true" : "the controller cannot work this out");
}

static bool play_guard(remote_trial *self, const scenario_step *step) {
  *LIST_ADD(&self->guards) = step;
  return true;
}

static bool play_nothing(remote_trial *self, const scenario_step *step) {
  (void)self, (void)step;
  return true;
}

/* A kind that has no row acts on the simulated world, which a terminal cannot reach. */
static remote_step_fn *const players[STEP_KIND_COUNT] = {
    [STEP_MODEL] = play_nothing,
    [STEP_PROGRAM] = play_program,
    [STEP_NAME] = play_nothing,
    [STEP_START] = play_start,
    [STEP_WAIT] = play_wait,
    [STEP_SEND] = play_send,
    [STEP_EXPECT_MESSAGE] = play_message,
    [STEP_EXPECT_OUTPUT] = play_output,
    [STEP_EXPECT_NO_MESSAGE] = play_no_message,
    [STEP_EXPECT_REPLY] = play_reply,
    [STEP_EXPECT_ERROR] = play_error,
    [STEP_EXPECT_REPORT] = play_report,
    [STEP_EXPECT_WITHIN] = play_within,
    [STEP_EXPECT] = play_expect,
    [STEP_ALWAYS] = play_guard,
    [STEP_NEVER] = play_guard,
    [STEP_FORGET] = play_forget,
};

bool remote_trial_can_play(step_kind kind) { return players[kind] != NULL; }

static bool play(remote_trial *self, const scenario_step *step) {
  remote_step_fn *player = players[step->form->kind];
  if (!player) return fail(self, step, "this step works only on a simulated controller");
  return player(self, step) && guards_hold(self);
}

bool remote_trial_run(remote_target *target, const scenario_script *script,
                      const script_case *chosen, text_buffer *failure) {
  remote_trial self = {target, script, chosen, .failure = failure};
  scope_open(&self.scope, script, chosen, target->vm);
  bool passed = true;
  const scenario_step *step, *last = NULL;
  for (; passed && (step = script_step(script, chosen, self.position)); self.position++) {
    last = step;
    passed = remote_target_is_usable(target) && play(&self, step);
  }
  if (passed && self.errors.count > 0 && last)
    passed = fail(&self, last, "an error was neither expected nor handled");
  if (passed && self.guards_waited < self.guards.count)
    passed = fail(&self, self.guards.items[self.guards_waited], "this watched no time");
  if (!passed && self.errors.count > 0)
    text_printf(failure, "The program had stopped with error %d: %s\n",
                self.errors.items[self.errors.count - 1], text_of(&self.report));
  free(self.errors.items);
  free(self.guards.items);
  scope_close(&self.scope);
  text_free(&self.reply);
  text_free(&self.report);
  return passed;
}
