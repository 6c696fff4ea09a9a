#include "server/origin.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/address.h"

static bool is_this_machine(const char *name) {
  char own[HOST_NAME_MAX + 1] = {0};
  return gethostname(own, sizeof own - 1) == 0 && strcasecmp(name, own) == 0;
}

/* The port may be any, since a tunnel or a container can change it. */
bool host_is_ours(const char *host, uint32_t bound) {
  if (!host) return false;
  char *name = host_format("%s", host), *port = name;
  strsep(&port, ":");
  uint32_t address;
  bool is_ours = address_parse(name, &address) ? is_loopback(address) || !is_loopback(bound)
                                               : !is_loopback(bound) && is_this_machine(name);
  is_ours &= !port || port_parse(port, &(uint16_t){0});
  free(name);
  return is_ours;
}

bool origin_is_ours(const char *host, const char *origin, const char *fetch_site) {
  if (fetch_site && strcmp(fetch_site, "same-origin") != 0 && strcmp(fetch_site, "none") != 0)
    return false;
  static const char scheme[] = "http://";
  return !origin || (starts_with(origin, scheme) && strcasecmp(origin + strlen(scheme), host) == 0);
}
