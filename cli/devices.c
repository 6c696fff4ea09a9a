#include "cli/devices.h"

#include "platform/signals.h"

exit_status device_failure(rio_status status, const char *message) {
  complain("%s", status == RIO_NO_MEMORY ? rio_status_text(status) : message);
  return status == RIO_INVALID ? STATUS_USAGE : STATUS_DEVICE;
}

bool devices_open(device_set *self, const device_options *options, rio_config *config) {
  *self = (device_set){options, NULL};
  if (options->urls.count == 0) return true;
  rio_devices *devices;
  rio_status status = rio_devices_new(&devices);
  for (size_t i = 0; status == RIO_OK && i < options->urls.count; i++)
    status = rio_devices_add(devices, options->urls.items[i]);
  if (status == RIO_OK) status = rio_devices_connect(devices, RIO_DEVICES_DRIVE);
  const bool opened = status == RIO_OK || status == RIO_DEVICE_LOST;
  if (!opened) device_failure(status, devices ? rio_devices_error(devices) : "");
  if (!opened || !rio_devices_are_real(devices)) {
    if (devices) rio_devices_close(devices, RIO_OUTPUTS_WATCHDOG);
    rio_devices_free(devices);
    return opened;
  }
  self->devices = devices;
  rio_devices_configure(devices, config);
  if (!config->model) config->model = rio_devices_model(devices);
  /* Those signals would end the process with writes unsent and outputs on. */
  signals_divert_to_terminate();
  return true;
}

static void tell(void *user, const char *news) {
  (void)user;
  complain("%s", news);
}

rio_time devices_serve(void *self, rio_vm *vm) {
  rio_devices *devices = ((device_set *)self)->devices;
  if (devices) rio_devices_service(devices, vm, tell, NULL);
  return RIO_FOREVER;
}

int devices_descriptor(void *self) {
  const rio_devices *devices = ((device_set *)self)->devices;
  return devices ? rio_devices_fd(devices) : -1;
}

bool devices_close(device_set *self, bool is_clean) {
  if (!self->devices) return true;
  rio_safe_outputs outputs = (rio_safe_outputs)self->options->safe_outputs;
  if (outputs == RIO_OUTPUTS_HOLD && !is_clean) outputs = RIO_OUTPUTS_WATCHDOG;
  const rio_status status = rio_devices_close(self->devices, outputs);
  if (status != RIO_OK) device_failure(status, rio_devices_error(self->devices));
  rio_devices_free(self->devices);
  self->devices = NULL;
  return status == RIO_OK;
}
