#include <riovm.h>
#include <stdio.h>
#include <string.h>

static void on_event(void *user, rio_vm *vm, const rio_event *event) {
  (void)user, (void)vm;
  if (event->kind == RIO_EVENT_MESSAGE) fwrite(event->text, 1, event->length, stdout);
}

int main(void) {
  const char *program = "AA 0,2.5; MG \"high\",@AN[0]{Z1.1}; SB 1";
  rio_source source = RIO_SOURCE_INIT("alarm.dmc", program, strlen(program));
  rio_config config = RIO_CONFIG_INIT;
  config.on_event = on_event;

  rio_vm *vm;
  if (rio_new(&config, &vm) != RIO_OK || rio_load(vm, &source) != RIO_OK) return 1;
  rio_start(vm, NULL, 0);
  rio_set_io(vm, RIO_AI, 0, RIO_NUM(3)); /* volts */
  rio_run_for(vm, RIO_SECOND);

  rio_num alarm;
  rio_get_io(vm, RIO_DO, 1, &alarm);
  printf("output 1 is %s\n", alarm ? "on" : "off");
  rio_free(vm);
}
