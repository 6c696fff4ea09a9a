#include "server/origin.h"

#include <stdlib.h>
#include <string.h>
#include <uv.h>

#include "server/address.h"

static bool is_this_machine(const char *name) {
  char own[UV_MAXHOSTNAMESIZE] = {0};
  return gethostname(own, sizeof own - 1) == 0 && strcasecmp(name, own) == 0;
}

/* The server has only IPv4, but a tunnel or a container may bring it requests from IPv6. */
static bool literal_is_ours(const char *name, uint32_t bound) {
  struct in6_addr address;
  if (inet_pton(AF_INET6, name, &address) != 1) return false;
  const bool is_mapped_loopback = IN6_IS_ADDR_V4MAPPED(&address) && address.s6_addr[12] == 127;
  return IN6_IS_ADDR_LOOPBACK(&address) || is_mapped_loopback || !is_loopback(bound);
}

static bool name_is_ours(const char *name, uint32_t bound) {
  uint32_t address;
  if (address_parse(name, &address)) return is_loopback(address) || !is_loopback(bound);
  return !is_loopback(bound) && is_this_machine(name);
}

/* The port may be any, since a tunnel or a container can change it. */
bool host_is_ours(const char *host, uint32_t bound) {
  if (!host) return false;
  const bool is_bracketed = *host == '[' && strchr(host, ']');
  const size_t length = strcspn(host + is_bracketed, is_bracketed ? "]" : ":");
  const char *rest = host + length + (is_bracketed ? 2 : 0);
  char *name = host_format("%.*s", (int)length, host + is_bracketed);
  const bool is_ours = is_bracketed ? literal_is_ours(name, bound) : name_is_ours(name, bound);
  free(name);
  return is_ours && (!*rest || (*rest == ':' && port_parse(rest + 1, &(uint16_t){0})));
}

bool origin_is_ours(const char *host, const char *origin, const char *fetch_site) {
  if (fetch_site && strcmp(fetch_site, "same-origin") != 0 && strcmp(fetch_site, "none") != 0)
    return false;
  static const char scheme[] = "http://";
  return !origin || (starts_with(origin, scheme) && strcasecmp(origin + strlen(scheme), host) == 0);
}
