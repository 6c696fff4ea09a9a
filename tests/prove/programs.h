/* Small random programs, each with a property and what is free in it. */
#ifndef TESTS_PROVE_PROGRAMS_H
#define TESTS_PROVE_PROGRAMS_H

#include "host/text.h"
#include "tests/support/dice.h"

/* DI1 is always free, and one thing besides. */
typedef enum second_freedom { FREES_DI2, FREES_AI1, FREES_VARIABLE, FREEDOM_KINDS } second_freedom;

typedef struct puzzle {
  uint64_t dice;
  bool is_dmc;
  bool uses_at; /* which gives a search without zones no end of states */
  second_freedom second;
  text_buffer program;
  text_buffer condition, effect; /* of a `never`, or with an effect of an `after` */
  int limit_us;
  int labels;
} puzzle;

static inline const char *any_variable(puzzle *self) {
  return ONE_OF(&self->dice, "a", "a", "b", "t[0]", "t[1]");
}

static inline const char *any_reading(puzzle *self) {
  if (below(&self->dice, 2) == 0) return ONE_OF(&self->dice, "@IN[1]=0", "@IN[1]=1");
  if (self->second == FREES_DI2)
    return ONE_OF(&self->dice, "@IN[2]=0", "@IN[2]=1", "@IN[1]=@IN[2]", "_TI0&4");
  if (self->second == FREES_VARIABLE)
    return ONE_OF(&self->dice, "cmd=1", "cmd>0", "cmd=a", "cmd<>2");
  return ONE_OF(&self->dice, "@AN[1]>2", "@AN[1]<2.01", "@AN[1]*2>5", "v>3", "v<1", "@ABS[v-2]<0.5",
                "@AN[1]>a");
}

static inline void write_test(puzzle *self, text_buffer *out) {
  uint64_t *dice = &self->dice;
  const int kind = below(dice, 6);
  if (kind < 3) text_printf(out, "%s", any_reading(self));
  if (kind == 3) text_printf(out, "@OUT[%d]=1", 1 + below(dice, 2));
  if (kind <= 3) return;
  text_printf(out, "%s", any_variable(self));
  text_printf(out, "%s", ONE_OF(dice, "=0", "=1", "=2", ">0", "=b", "<>b"));
}

static inline void write_assignment(puzzle *self) {
  uint64_t *dice = &self->dice;
  text_printf(&self->program, "%s=", below(dice, 12) ? any_variable(self) : "t[a]");
  text_printf(&self->program, "%s",
              ONE_OF(dice, "0", "1", "2", "a", "b", "t[0]", "(a+1)%3", "(b+1)%2", "@IN[1]", "(b=0)",
                     "@OUT[1]"));
}

static inline const char *any_wait(puzzle *self) {
  if (self->uses_at && below(&self->dice, 2)) return ONE_OF(&self->dice, "AT -1", "AT -2", "AT 0");
  return ONE_OF(&self->dice, "WT 1", "WT 1", "WT 2", "AI 1", "AI -1", "AI -1");
}

static inline const char *any_rarity(puzzle *self) {
  if (self->second == FREES_VARIABLE && below(&self->dice, 2))
    return ONE_OF(&self->dice, "cmd=0", "a=cmd", "cmd=3");
  if (self->second == FREES_AI1 && below(&self->dice, 4))
    return ONE_OF(&self->dice, "v=@AN[1]", "v=@AN[1]+1", "v=0");
  return ONE_OF(&self->dice, "JS #sub", "JS #sub", "n=n+1", "b=(n>2)", "MG 1/(a-2)", "OP 0",
                "XQ #once,2", "HX 2", "b=_HX2>0");
}

static inline void write_statement(puzzle *self) {
  uint64_t *dice = &self->dice;
  text_buffer *out = &self->program;
  const int kind = below(dice, 12), output = 1 + below(dice, 2);
  if (kind < 3) text_printf(out, "%s %d", ONE_OF(dice, "SB", "CB", "CB"), output);
  if (kind == 3 || kind == 4) text_printf(out, "OB %d,", output);
  if (kind == 3 || kind == 4) write_test(self, out);
  if (kind >= 5 && kind < 8) write_assignment(self);
  if (kind == 8 || kind == 9) text_printf(out, "%s", any_wait(self));
  if (kind >= 10) text_printf(out, "%s", any_rarity(self));
}

static inline void write_line(puzzle *self) {
  write_statement(self);
  const bool has_second = below(&self->dice, 3) == 0;
  if (has_second) text_printf(&self->program, ";");
  if (has_second) write_statement(self);
  text_printf(&self->program, "\n");
}

static inline void write_branch(puzzle *self) {
  text_buffer *out = &self->program;
  const int form = below(&self->dice, 3), label = self->labels++;
  text_printf(out, form == 0 ? "JP #s%d," : "IF ", label);
  write_test(self, out);
  text_printf(out, "\n");
  write_line(self);
  if (form == 1) text_printf(out, "ELSE\n");
  if (form == 1) write_line(self);
  text_printf(out, form == 0 ? "#s%d\n" : "ENDIF\n", label);
}

static inline void write_loop(puzzle *self, const char *label) {
  text_printf(&self->program, "#%s\n", label);
  for (int count = 1 + below(&self->dice, 4); count > 0; count--)
    (below(&self->dice, 3) == 0 ? write_branch : write_line)(self);
  text_printf(&self->program, "JP #%s\n", label);
}

static inline void write_program(puzzle *self) {
  text_buffer *out = &self->program;
  const bool has_thread = below(&self->dice, 2), has_interrupt = below(&self->dice, 4) == 0;
  text_printf(out, "#AUTO\nDM t[3];a=0;b=0;n=0;v=0%s\n", self->uses_at ? ";AT 0" : "");
  if (has_interrupt) text_printf(out, self->is_dmc ? "II 1\n" : "II 0,0,-1\n");
  if (has_thread) text_printf(out, "XQ #other,1\n");
  write_loop(self, "main");
  if (has_thread) write_loop(self, "other");
  text_printf(out, "#once\nSB 2\nWT 1\nCB 2\nEN\n#sub\n");
  write_assignment(self);
  text_printf(out, "\nEN\n");
  if (!has_interrupt) return;
  text_printf(out, self->is_dmc ? "#ININT\n" : "#ININT0\n");
  write_line(self);
  text_printf(out, "AI 1\nRI %d\n", below(&self->dice, 2));
}

static inline void write_property(puzzle *self) {
  static const int LIMITS_US[] = {300, 1500, 2500, 7000};
  const bool is_after = below(&self->dice, 3) == 0;
  text_buffer cause = {0};
  write_test(self, &cause);
  if (is_after) {
    self->limit_us = LIMITS_US[below(&self->dice, COUNT_OF(LIMITS_US))];
    text_printf(&self->condition, "%s", text_of(&cause));
    text_printf(&self->effect, "((%s)=0)|(", text_of(&cause));
  } else {
    text_printf(&self->condition, "((%s)<>0)&(", text_of(&cause));
  }
  text_buffer *rest = is_after ? &self->effect : &self->condition;
  text_printf(
      rest, "%s)",
      ONE_OF(&self->dice, "@OUT[1]=1", "@OUT[2]=1", "@OUT[1]<>@OUT[2]", "a=2", "a<>b", "t[0]=1"));
  text_free(&cause);
}

static inline puzzle puzzle_new(uint64_t seed) {
  puzzle self = {.dice = seed, .is_dmc = seed % 4 == 0, .uses_at = seed % 7 == 0};
  self.second = (second_freedom)below(&self.dice, FREEDOM_KINDS);
  write_program(&self);
  write_property(&self);
  return self;
}

static inline const char *puzzle_model(const puzzle *self) {
  return self->is_dmc ? "DMC-4143" : "RIO-47142";
}

static inline text_buffer puzzle_as_scenario(const puzzle *self) {
  static const char *const FREE[] = {"DI2", "AI1", "cmd in 0,1,2"};
  text_buffer out = {0};
  text_printf(&out, "model %s\nprogram <<\n%s>>\nfree DI1\nfree %s\n", puzzle_model(self),
              text_of(&self->program), FREE[self->second]);
  if (self->limit_us)
    text_printf(&out, "after %s within %dus %s\n", text_of(&self->condition), self->limit_us,
                text_of(&self->effect));
  else
    text_printf(&out, "never %s\n", text_of(&self->condition));
  return out;
}

static inline void puzzle_free(puzzle *self) {
  text_free(&self->program);
  text_free(&self->condition);
  text_free(&self->effect);
}

#endif
