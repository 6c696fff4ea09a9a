/* What is said of a case that has been proved, or is undecided. */
#include <inttypes.h>
#include <stdlib.h>

#include "host/duration.h"
#include "scenario/prove/proving.h"

static const char *plural(uint64_t count) { return count == 1 ? "" : "s"; }

/* ---- Proved ---------------------------------------------------------------------------------- */

static void warn(proving *self, const scenario_step *step, text_span words, char *message) {
  script_blame(self->script, step, words, RIO_WARNING, message, &self->result.warnings);
  free(message);
}

static void warn_of_claim(proving *self, const kept_remark *remark) {
  const scenario_step *step = self->claims.items[remark->index];
  if (remark->kind == RIO_REMARK_NO_VALUE)
    warn(self, step, WHOLE_STEP,
         host_format(
             "this is vacuous: it names something that never has a value\nCheck its spelling"));
  else if (remark->kind == RIO_REMARK_NO_CAUSE)
    warn(
        self, step, step->conditions[0],
        host_format(
            "this never becomes true, so the `after` is vacuous\nShould another input be `free`?"));
  else
    warn(self, step, step->conditions[0],
         host_format("this may be vacuous: `%s` is %s true, whatever the rest is\n"
                     "Should another input be `free`?",
                     remark->text, step->form->kind == STEP_NEVER ? "never" : "always"));
}

static void warn_of_vacuity(proving *self) {
  for (size_t i = 0; i < self->remarks.count; i++) {
    const kept_remark *remark = &self->remarks.items[i];
    if (remark->kind <= RIO_REMARK_IDLE_PART) warn_of_claim(self, remark);
    if (remark->kind != RIO_REMARK_UNREAD) continue;
    const freedom *unread = &self->freedoms.items[remark->index];
    warn(self, unread->step, unread->written,
         host_format("the program decides nothing by this, so it being free changes nothing"));
  }
}

static void write_freedoms(const proving *self, text_buffer *out) {
  size_t inputs = 0;
  for (size_t i = 0; i < self->freedoms.count; i++) {
    const freedom *each = &self->freedoms.items[i];
    if (!each->variable[0])
      text_printf(out, "%s%.*s", inputs++ ? ", " : "  - ", SPAN_ARGUMENTS(each->written));
  }
  if (inputs > 0)
    text_printf(out, " may change between any two commands. No other input changes.\n");
  if (inputs == 0) text_printf(out, "  - No input changes, since none is `free`.\n");
  const scenario_step *step;
  for (size_t i = 0; (step = script_step(self->script, self->chosen, i)); i++)
    if (step->form->kind == STEP_FREE && step->declared.start)
      text_printf(out, "  - The host may set %.*s to any of %.*s between any two commands.\n",
                  SPAN_ARGUMENTS(step->declared), SPAN_ARGUMENTS(step->last_value));
  text_printf(out, "  - No host sends anything%s, and the power stays on.\n",
              inputs < self->freedoms.count ? " else" : "");
}

static void write_assumptions(const proving *self, text_buffer *out) {
  text_printf(out, "This assumes:\n");
  if (self->began > 0)
    text_printf(out, "  - The first %s go just as the scene has them.\n",
                duration_show(self->began).text);
  write_freedoms(self, out);
  text_printf(out, "  - Each command takes from %s to %s, and threads take turns by the line.\n",
              duration_show(scene_fastest(self)).text, duration_show(scene_slowest(self)).text);
  text_printf(out, "  - A thread starts or wakes at most %s late.\n",
              duration_show(scene_lateness(self)).text);
  text_printf(
      out,
      "  - The controller acts as riovm's model of the %s does. This is no safety certificate.\n",
      self->model_name);
}

void report_proved(proving *self) {
  text_buffer *out = &self->result.report;
  for (size_t i = 0; i < self->claims.count; i++)
    text_printf(out, "  %s\n", self->claims.items[i]->source);
  text_printf(out, "  no run-time error goes unhandled\n");
  text_printf(out, "Every reachable state was seen: %" PRIu64 " state%s.\n", self->proof.states,
              plural(self->proof.states));
  write_assumptions(self, out);
  warn_of_vacuity(self);
}

/* ---- Undecided ------------------------------------------------------------------------------- */

static void write_cause(const proving *self, text_buffer *out) {
  enum { MEBIBYTE = 1024 * 1024 };
  switch (self->proof.verdict) {
  case RIO_OUT_OF_TIME:
    text_printf(out, "The search did not end within its share of the %s time limit.\n",
                duration_show(self->options->time_limit).text);
    break;
  case RIO_OUT_OF_MEMORY:
    text_printf(out, "The search reached its memory limit of %zu MiB.\n",
                self->options->memory_limit / MEBIBYTE);
    break;
  case RIO_UNEXPLORABLE:
    text_printf(out, "Not every state can be explored:\n  %s", text_of(&self->obstacle));
    break;
  default: break;
  }
  if (self->proof.has_unconfirmed)
    text_printf(
        out,
        "The search found a way to fail that did not happen when it was played. It may be real,\n"
        "and need commands of unequal length, or it may come from what the search left out.\n");
}

static int by_falling_count(const void *a, const void *b) {
  const kept_remark *first = a, *second = b;
  if (first->count != second->count) return first->count < second->count ? 1 : -1;
  return (int)first->kind - (int)second->kind;
}

static void write_remark(const proving *self, const kept_remark *remark, text_buffer *out) {
  if (remark->kind == RIO_REMARK_VALUES)
    text_printf(out, "  - %s took %" PRIu64 " values or more.\n", remark->text, remark->count);
  else if (remark->kind == RIO_REMARK_ABSTRACTED)
    text_printf(out, "  - %s took so many values that it was taken to have any.\n", remark->text);
  else if (remark->kind == RIO_REMARK_STEPS)
    text_printf(out, "  - Each of the %" PRIu64 " steps of %.*s had to be tried.\n", remark->count,
                SPAN_ARGUMENTS(self->freedoms.items[remark->index].written));
  else if (remark->kind == RIO_REMARK_ZONES)
    text_printf(out, "  - Waits that run side by side gave each state about %" PRIu64 " timings.\n",
                remark->count);
  else if (remark->kind == RIO_REMARK_GUESSED)
    text_printf(out,
                "  - A decision on TIME, or on a value that was left out, was taken both ways.\n");
}

static void write_remarks(proving *self, text_buffer *out) {
  enum { MOST_TOLD = 6 };
  const size_t count = self->remarks.count;
  if (count == 0) return;
  qsort(self->remarks.items, count, sizeof *self->remarks.items, by_falling_count);
  text_printf(out, "What made the states many, or was left out:\n");
  for (size_t i = 0; i < count; i++)
    if (i < MOST_TOLD || self->remarks.items[i].kind == RIO_REMARK_GUESSED)
      write_remark(self, &self->remarks.items[i], out);
}

static const char *advice_for(rio_verdict verdict) {
  switch (verdict) {
  case RIO_UNEXPLORABLE:
    return "Prove the logic in a program without that part, with `free` inputs in its place.";
  case RIO_UNCONFIRMED:
    return "Try a wider margin in an `after`, or WT and AT in place of a test of TIME.";
  case RIO_OUT_OF_MEMORY:
    return "Try fewer `free` inputs or values, smaller counts, or a larger --memory-limit.";
  default: return "Try fewer `free` inputs or values, smaller counts, or a longer --time-limit.";
  }
}

void report_undecided(proving *self) {
  text_buffer *out = &self->result.report;
  const uint64_t runs = self->result.progress.random_runs;
  write_cause(self, out);
  if (self->proof.states > 0)
    text_printf(
        out, "It saw %" PRIu64 " state%s, up to %" PRIu64 " commands and waits from the start.\n",
        self->proof.states, plural(self->proof.states), self->proof.depth);
  write_remarks(self, out);
  text_printf(out, "%" PRIu64 " random run%s found no fault, which proves nothing.\n%s\n", runs,
              plural(runs), advice_for(self->proof.verdict));
}
