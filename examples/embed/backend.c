/* A back end and an @function of the host's own. The "device" is a tank with one valve and one
 * level sensor, where a real host would talk to its hardware. */
#include <riovm.h>
#include <stdio.h>
#include <string.h>

static const char program[] = "SB 0\n"
                              "AA 0,2.95\n"
                              "CB 0\n"
                              "MG \"filled to\",@AN[0]{Z1.1},\" m,\"{N}\n"
                              "MG @VOLUME[@AN[0]]{Z1.1},\" m3\"\n";

typedef struct tank {
  double level, area; /* in metres, which the sensor gives as volts, and square metres */
  bool filling;
  long milliseconds;
} tank;

static bool tank_has(void *self, rio_io kind, int index) {
  (void)self;
  return (kind == RIO_DO || kind == RIO_AI) && index == 0;
}

static rio_status tank_scan(void *self, rio_vm *vm) {
  const tank *t = self;
  return rio_set_io(vm, RIO_AI, 0, rio_num_from_double(t->level));
}

static rio_status tank_write(void *self, rio_io kind, int index, rio_num value) {
  tank *t = self;
  (void)kind;
  t->filling = value != 0;
  printf("%ld ms: valve %d %s\n", t->milliseconds, index, t->filling ? "opens" : "shuts");
  return RIO_OK;
}

static const rio_backend tank_backend = {sizeof(rio_backend), tank_has, tank_scan, tank_write};

static int volume(void *user, rio_vm *vm, const rio_num *arguments, int count, rio_num *result) {
  const tank *t = user;
  (void)vm, (void)count;
  if (arguments[0] < 0) return 6; /* the device's "Number out of range" */
  *result = rio_num_from_double(rio_num_to_double(arguments[0]) * t->area);
  return 0;
}

static void on_event(void *user, rio_vm *vm, const rio_event *event) {
  (void)user, (void)vm;
  if (event->kind == RIO_EVENT_MESSAGE) fwrite(event->text, 1, event->length, stdout);
}

int main(void) {
  tank t = {.area = 2};
  rio_config config = RIO_CONFIG_INIT;
  config.on_event = on_event;
  config.backend = &tank_backend;
  config.backend_self = &t;
  rio_vm *vm;
  if (rio_new(&config, &vm) != RIO_OK) return 1;

  rio_source source = RIO_SOURCE_INIT("fill.dmc", program, strlen(program));
  rio_status status = rio_define_function(vm, "VOLUME", volume, &t);
  if (status == RIO_OK) status = rio_load(vm, &source);
  if (status == RIO_OK) status = rio_start(vm, NULL, 0);
  /* RIO_STUCK only means that the program waits for the tank. */
  while (status == RIO_OK || status == RIO_STUCK) {
    status = rio_run_for(vm, 10 * RIO_MILLISECOND);
    t.milliseconds += 10;
    if (t.filling) t.level += 0.1;
  }
  rio_free(vm);
  return status != RIO_ENDED;
}
