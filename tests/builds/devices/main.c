/* Uses both libraries, and touches no device. */
#include <riovm_io.h>
#include <string.h>

int main(void) {
  rio_devices *devices;
  if (rio_devices_new(&devices) != RIO_OK) return 1;
  bool sound = rio_devices_add(devices, "sim") == RIO_OK &&
               rio_devices_add(devices, "nothing://") == RIO_INVALID;
  rio_devices_free(devices);
  return !sound || strcmp(rio_version(), RIO_VERSION) != 0;
}
