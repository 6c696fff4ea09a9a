/* A back end and a Modbus peer that stall when told to, and log every write that reaches them. */
#ifndef TESTS_SUPPORT_PLANT_H
#define TESTS_SUPPORT_PLANT_H

#include "tests/support/dice.h"
#include "tests/support/rig.h"

enum { PLANT_POINTS = 64, PLANT_FRAME = 260 };

typedef struct plant {
  FILE *writes;
  char *writes_text;
  size_t writes_size;

  /* With dice that are not 0, it stalls at random. Otherwise only as the next fields say. */
  uint64_t dice;
  int capacity;     /* writes that the back end will still take; negative is any number */
  int refused;      /* a digital output that it refuses, or -1 */
  bool is_silent;   /* the peer holds its answers back */
  rio_status news;  /* for the next scan */
  uint64_t stale;   /* digital inputs */
  uint64_t outputs; /* as the device has them */

  /* The peer, on handle A. Its input n reads n & 1. */
  bool is_connecting;
  uint8_t request[PLANT_FRAME];
  size_t request_length;
  bool coils[PLANT_POINTS];
  uint8_t registers[4 * PLANT_POINTS];
} plant;

static inline bool plant_stalls(plant *self) { return self->dice && below(&self->dice, 3) == 0; }

static inline rio_status plant_write(void *user, rio_io kind, int index, rio_num value) {
  plant *self = user;
  if (self->capacity == 0 || plant_stalls(self)) return RIO_BUSY;
  if (kind == RIO_DO && index == self->refused) return RIO_INVALID;
  if (self->capacity > 0) self->capacity--;
  if (kind == RIO_DO)
    self->outputs = (self->outputs & ~(UINT64_C(1) << index)) | (uint64_t)(value != 0) << index;
  static const char *const NAMES[] = {
      [RIO_DO] = "DO", [RIO_AO] = "AO", [RIO_PWM_DUTY] = "duty", [RIO_PWM_FREQUENCY] = "hertz"};
  fprintf(self->writes, "%s%d=%.10g\n", NAMES[kind], index, rio_num_to_double(value));
  return RIO_OK;
}

/* Digital input n reads n & 1 too, whenever it is not stale. */
static inline rio_status plant_scan(void *user, rio_vm *vm) {
  plant *self = user;
  for (int i = 1; i <= 4; i++) {
    bool is_stale = (self->stale >> i & 1) || plant_stalls(self);
    rio_set_io(vm, RIO_DI, i, is_stale ? RIO_STALE : RIO_NUM(i & 1));
  }
  rio_status news = self->news;
  self->news = RIO_OK;
  return news;
}

static inline void plant_send(void *user, int handle, const void *bytes, size_t length) {
  plant *self = user;
  if (handle != 0) return;
  cr_assert_eq(self->request_length, 0, "a second request came before the first was answered");
  memcpy(self->request, bytes, length);
  self->request_length = length;
  /* It acts at once, and only its answer is late. */
  const uint8_t *frame = self->request;
  int function = frame[7], address = frame[9] % PLANT_POINTS;
  if (function == 5) {
    self->coils[address] = frame[10] != 0;
    fprintf(self->writes, "coil%d=%d\n", address, self->coils[address]);
  } else if (function == 16) {
    memcpy(self->registers + 2 * address, frame + 13, frame[12]);
    fprintf(self->writes, "register%d=%02x%02x\n", address, frame[13], frame[14]);
  }
}

static inline void plant_connect(void *user, int handle, const rio_peer *peer) {
  (void)handle, (void)peer;
  ((plant *)user)->is_connecting = true;
}

static inline void plant_close(void *user, int handle) {
  if (handle == 0) ((plant *)user)->request_length = 0;
}

/* It serves only handle A, so a connection that is moved from there is not answered. */
static inline void plant_swap(void *user, int first, int second) {
  plant_close(user, first);
  plant_close(user, second);
}

static inline void plant_answer(plant *self, rio_vm *vm) {
  uint8_t answer[PLANT_FRAME];
  memcpy(answer, self->request, 12);
  int function = answer[7], address = answer[9] % PLANT_POINTS;
  size_t length = 12;
  if (function <= 2) {
    answer[8] = 1;
    answer[9] = function == 1 ? self->coils[address] : address & 1;
    length = 10;
  } else if (function <= 4) {
    answer[8] = (uint8_t)(2 * self->request[11]);
    memcpy(answer + 9, self->registers + 2 * address, answer[8]);
    length = 9U + answer[8];
  }
  answer[5] = (uint8_t)(length - 6);
  self->request_length = 0;
  rio_port_receive(vm, 0, answer, length, NULL);
}

/* Does between two runs what a host would. */
static inline void plant_attend(plant *self, rio_vm *vm) {
  if (self->is_connecting && !plant_stalls(self)) {
    self->is_connecting = false;
    rio_port_notify(vm, 0, RIO_PORT_CONNECTED);
  }
  if (self->request_length && !self->is_silent && !plant_stalls(self)) plant_answer(self, vm);
}

/* Runs a millisecond at a time, and gives the last status. */
static inline rio_status plant_run(plant *self, rio_vm *vm, int milliseconds) {
  rio_status status = RIO_OK;
  for (int i = 0; i < milliseconds && status != RIO_FAILED; i++) {
    plant_attend(self, vm);
    status = rio_run_for(vm, RIO_MILLISECOND);
  }
  return status;
}

/* Starts a plant, and names it in a config as the back end, the network or both. */
enum { PLANT_BACKEND = 1, PLANT_PEER = 2 };

static inline void plant_attach(plant *self, rio_config *config, unsigned roles) {
  static const rio_backend BACKEND = {sizeof BACKEND, NULL, plant_scan, plant_write};
  static const rio_network NETWORK = {sizeof NETWORK, plant_send, plant_connect, plant_close,
                                      plant_swap};
  *self = (plant){.capacity = -1, .refused = -1};
  self->writes = open_memstream(&self->writes_text, &self->writes_size);
  if (roles & PLANT_BACKEND) config->backend = &BACKEND;
  if (roles & PLANT_PEER) config->network = &NETWORK;
  config->backend_self = self;
  config->network_self = self;
}

static inline const char *plant_writes(plant *self) {
  return fflush(self->writes), self->writes_text;
}

static inline void plant_free(plant *self) {
  fclose(self->writes);
  free(self->writes_text);
}

#endif
