/* A controller under test, with a log of all that it has told its host. */
#ifndef TESTS_SUPPORT_RIG_H
#define TESTS_SUPPORT_RIG_H

#include <criterion/criterion.h>
#include <inttypes.h>
#include <riovm.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct rig {
  rio_vm *vm;
  FILE *log, *printed; /* every event with its time; and the program's messages alone */
  char *log_text, *printed_text;
  size_t log_size, printed_size;
  void (*also)(struct rig *self, const rio_event *event);
  int count; /* for `also` to use */
} rig;

static inline void rig_notice(void *user, rio_vm *vm, const rio_event *event) {
  (void)vm;
  rig *self = user;
  fprintf(self->log, "%" PRId64 " kind %d thread %d point %d.%d=%" PRId64 " %.*s %s\n", event->time,
          event->kind, event->thread, event->io, event->index, event->value, (int)event->length,
          event->text ? event->text : "", event->diagnostic ? event->diagnostic->message : "");
  if (event->kind == RIO_EVENT_MESSAGE) fwrite(event->text, 1, event->length, self->printed);
  if (self->also) self->also(self, event);
}

static inline rio_status rig_load(rig *self, const char *program) {
  return rio_load(self->vm, &(rio_source)RIO_SOURCE_INIT("test.dmc", program, strlen(program)));
}

/* Loads and starts the program, if there is one. A NULL config is the default. */
static inline rig *rig_new(const rio_config *config, const char *program) {
  rig *self = calloc(1, sizeof *self);
  rio_config own = config ? *config : (rio_config)RIO_CONFIG_INIT;
  self->log = open_memstream(&self->log_text, &self->log_size);
  self->printed = open_memstream(&self->printed_text, &self->printed_size);
  own.on_event = rig_notice;
  own.user = self;
  cr_assert_eq(rio_new(&own, &self->vm), RIO_OK);
  if (!program) return self;
  cr_assert_eq(rig_load(self, program), RIO_OK, "%s\n%s", rio_last_error(self->vm)->message,
               program);
  cr_assert_eq(rio_start(self->vm, NULL, 0), RIO_OK);
  return self;
}

static inline rig *rig_for(const char *model, const char *program) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = model;
  return rig_new(&config, program);
}

static inline const char *rig_log(rig *self) { return fflush(self->log), self->log_text; }
static inline const char *rig_printed(rig *self) {
  return fflush(self->printed), self->printed_text;
}

static inline double rig_value(rig *self, const char *expression) {
  rio_num value = 0;
  cr_assert_eq(rio_evaluate(self->vm, expression, &value), RIO_OK, "%s", expression);
  return rio_num_to_double(value);
}

/* How many seeds a property test tries. RIOVM_SEEDS asks for more. */
static inline uint64_t seed_count(uint64_t usual) {
  const char *given = getenv("RIOVM_SEEDS");
  return given ? strtoull(given, NULL, 10) : usual;
}

/* Fails with the first line at which two logs differ. */
static inline void expect_same_log(const char *wanted, const char *found, uint64_t seed,
                                   const char *program) {
  size_t at = 0;
  while (wanted[at] && wanted[at] == found[at]) at++;
  if (wanted[at] == found[at]) return;
  while (at > 0 && wanted[at - 1] != '\n') at--;
  cr_assert_fail("seed %" PRIu64 ":\n%.300s\nbut\n%.300s\n%s", seed, wanted + at, found + at,
                 program);
}

static inline void rig_free(rig *self) {
  cr_assert_eq(rio_free(self->vm), RIO_OK);
  fclose(self->log);
  fclose(self->printed);
  free(self->log_text);
  free(self->printed_text);
  free(self);
}

#endif
