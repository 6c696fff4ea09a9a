/* What the core's fuzz targets share. */
#ifndef TESTS_FUZZ_TARGET_H
#define TESTS_FUZZ_TARGET_H

#undef NDEBUG
#include <assert.h>
#include <riovm.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A rio_writer that reads every byte, into the uint64_t hash that is its user. */
static inline void absorb(void *user, const char *bytes, size_t length) {
  uint64_t *hash = user;
  for (size_t i = 0; i < length; i++) *hash = (*hash ^ (uint8_t)bytes[i]) * UINT64_C(0x100000001B3);
}

static inline void absorb_finding(void *user, const rio_diagnostic *finding) {
  assert(finding->rule && finding->message && finding->place.length >= 0);
  assert(finding->place.column <= (int)finding->place.text_length + 1);
  rio_diagnostic_write(finding, true, absorb, user);
}

static inline void absorb_event(void *user, rio_vm *vm, const rio_event *event) {
  (void)vm;
  if (event->kind == RIO_EVENT_DIAGNOSTIC) absorb_finding(user, event->diagnostic);
  if (event->text) absorb(user, event->text, event->length);
  if (event->kind == RIO_EVENT_OUTPUT) absorb(user, (const char *)&event->value, sizeof(rio_num));
}

/* The first byte of an input chooses the model, and is taken off it. `0` is the default one. */
static inline rio_config take_config(const uint8_t **data, size_t *size, uint64_t *hash) {
  static const char *const models[] = {
      "RIO-47142",     "DMC-4143", "RIO-47100", "RIO-47300-24EX-RTC-PWM-HS-QUAD-BISS",
      "RIO-47162-SSI", "DMC-21x3", "DMC-30010", "RIO-47200"};
  rio_config config = RIO_CONFIG_INIT;
  if (*size > 0) {
    uint8_t choice = *(*data)++;
    /* The host model is slow to make, so only one byte chooses it. */
    config.model = choice == 'h' ? "host" : models[choice % 8];
    --*size;
  }
  config.on_event = absorb_event;
  config.user = hash;
  return config;
}

static inline rio_vm *make_controller(const rio_config *config) {
  rio_vm *vm;
  rio_status status = rio_new(config, &vm);
  assert(status == RIO_OK);
  return vm;
}

/* Runs for a virtual second, or less if the program is busy. */
static inline rio_status run_briefly(rio_vm *vm) {
  return rio_run_until(vm, rio_now(vm) + RIO_SECOND, 2000);
}

/* The input up to its first line end, as a string that the caller frees. */
static inline char *first_line(const uint8_t *data, size_t size) {
  const uint8_t *end = memchr(data, '\n', size);
  return strndup((const char *)data, end ? (size_t)(end - data) : size);
}

#endif
