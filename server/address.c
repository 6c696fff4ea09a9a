#include "server/address.h"

#include <stdlib.h>
#include <string.h>
#include <uv.h>

#include "host/report.h"
#include "platform/io.h"

endpoint_text endpoint_show(endpoint at) {
  endpoint_text shown;
  inet_ntop(AF_INET, &(struct in_addr){.s_addr = htonl(at.address)}, shown.text, sizeof shown.text);
  const size_t used = strlen(shown.text);
  if (at.port) snprintf(shown.text + used, sizeof shown.text - used, ":%u", at.port);
  return shown;
}

struct sockaddr_in endpoint_to_socket(endpoint at) {
  return (struct sockaddr_in){
      .sin_family = AF_INET, .sin_port = htons(at.port), .sin_addr.s_addr = htonl(at.address)};
}

endpoint endpoint_of_socket(const struct sockaddr_in *socket_address) {
  return (endpoint){ntohl(socket_address->sin_addr.s_addr), ntohs(socket_address->sin_port)};
}

bool address_parse(const char *text, uint32_t *address) {
  char *dotted = host_format("%s", strcasecmp(text, "localhost") == 0 ? "127.0.0.1" : text);
  for (char *comma; (comma = strchr(dotted, ','));) *comma = '.';
  struct in_addr parsed = {0};
  const bool is_valid = inet_pton(AF_INET, dotted, &parsed) == 1;
  free(dotted);
  *address = ntohl(parsed.s_addr);
  return is_valid;
}

bool port_parse(const char *text, uint16_t *port) {
  const unsigned long number = strtoul(text, NULL, 10);
  *port = (uint16_t)number;
  return *text && !text[strspn(text, "0123456789")] && number <= UINT16_MAX;
}

static bool look_up(const char *name, uint32_t *address) {
  /* The resolver would take a mistyped 127.0.1 for some other address. */
  if (!name[strspn(name, "0123456789.,")]) return false;
  struct addrinfo *found;
  if (getaddrinfo(name, NULL, &(struct addrinfo){.ai_family = AF_INET}, &found) != 0) return false;
  *address = endpoint_of_socket((const void *)found->ai_addr).address;
  freeaddrinfo(found);
  return true;
}

static bool cut_port(char *text, uint16_t *port) {
  strsep(&text, ":");
  return !text || (port_parse(text, port) && *port != 0);
}

bool routes_add(route_list *routes, const char *text) {
  char *from = host_format("%s", text), *to = from;
  strsep(&to, "=");
  route added = {0};
  bool is_valid = to && cut_port(from, &added.from.port) && cut_port(to, &added.to.port) &&
                  address_parse(from, &added.from.address);
  if (!is_valid) {
    complain("--route takes ADDRESS[:PORT]=HOST[:PORT], as in 192.168.1.120:502=127.0.0.1:5020, "
             "not `%s`",
             text);
  } else if (!address_parse(to, &added.to.address) && !look_up(to, &added.to.address)) {
    complain("--route %s: `%s` has no IPv4 address", text, to);
    is_valid = false;
  }
  free(from);
  if (is_valid) *LIST_ADD(routes) = added;
  return is_valid;
}

bool routes_redirect(const route_list *routes, endpoint *wanted) {
  const route *best = NULL;
  for (size_t i = 0; i < routes->count; i++) {
    const route *each = &routes->items[i];
    if (each->from.address != wanted->address) continue;
    if (each->from.port == wanted->port || (!each->from.port && !best)) best = each;
  }
  if (best) *wanted = (endpoint){best->to.address, best->to.port ? best->to.port : wanted->port};
  return best;
}

int endpoint_bind(endpoint *at, rio_protocol protocol) {
  return rio_sys_bind(at->address, &at->port, protocol == RIO_TCP);
}
