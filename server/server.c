#include "server/server.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

#include "host/report.h"
#include "server/log.h"
#include "server/page.h"
#include "server/pty.h"

typedef enum service_kind { COMMANDS, MODBUS, PAGE } service_kind;

typedef struct service {
  service_kind kind;
  uint16_t port;
  uint16_t spare; /* taken if the port cannot be, unless it is 0 */
  bool is_optional;
} service;

static const struct {
  const char *option, *name;
} kinds[] = {
    [COMMANDS] = {"port", "commands"},
    [MODBUS] = {"modbus-port", "modbus"},
    [PAGE] = {"http-port", "page"},
};

static const service usual_services[] = {
    {COMMANDS, 23, 2323, false},
    {COMMANDS, 60007, 0, true},
    {MODBUS, MODBUS_PORT, 5020, true},
    {PAGE, 80, 8080, true},
};

struct server {
  const server_options *options;
  uint32_t address;
  LIST_OF(service) services;
  pty *serial;
  page *web;
  api backing;
};

static bool plan(server *self, service_kind kind, const char *chosen) {
  for (size_t i = 0; !chosen && i < COUNT_OF(usual_services); i++)
    if (usual_services[i].kind == kind) *LIST_ADD(&self->services) = usual_services[i];
  if (!chosen || (kind != COMMANDS && strcmp(chosen, "off") == 0)) return true;
  service *added = LIST_ADD(&self->services);
  *added = (service){.kind = kind};
  if (port_parse(chosen, &added->port)) return true;
  complain("--%s takes a number from 0 to 65535%s, not `%s`", kinds[kind].option,
           kind == COMMANDS ? "" : ", or `off`", chosen);
  return false;
}

server *server_new(const server_options *options) {
  server *self = host_alloc(sizeof *self);
  self->options = options;
  bool is_valid = address_parse(options->bind ? options->bind : "localhost", &self->address);
  if (!is_valid)
    complain("--bind takes an IPv4 address such as 127.0.0.1, not `%s`", options->bind);
  if (options->ports.count == 0) plan(self, COMMANDS, NULL);
  for (size_t i = 0; is_valid && i < options->ports.count; i++)
    is_valid = plan(self, COMMANDS, options->ports.items[i]);
  if (is_valid && plan(self, MODBUS, options->modbus_port) && plan(self, PAGE, options->http_port))
    return self;
  server_free(self);
  return NULL;
}

bool server_configure(server *self, rio_config *config) {
  const server_options *options = self->options;
  config->address = self->address == INADDR_ANY ? INADDR_LOOPBACK : self->address;
  if (options->pty) self->serial = pty_open(options->pty, options->logs, config);
  return self->serial || !options->pty;
}

/* If the system refuses the port, the reason is in errno too. */
static bool take_port(server *self, network *net, service_kind kind, endpoint *at,
                      text_buffer *problem) {
  if (kind == PAGE) {
    const int socket = endpoint_bind(at, RIO_TCP);
    if (socket >= 0) {
      self->web = page_open(socket, at->address, &self->backing, net, problem);
      return self->web;
    }
  } else if (network_listen(net, at, kind == MODBUS ? PORT_FOR_MODBUS : PORT_FOR_COMMANDS)) {
    return true;
  }
  const int error = errno;
  text_printf(problem, "%s", errno_text(error));
  errno = error;
  return false;
}

/* Many clients have no setting for the command port, so its loss is explained. */
static void explain_spare(const service *wanted, int error) {
  const char *advice =
      error == EACCES ? " A port below 1024 takes root, or the capability CAP_NET_BIND_SERVICE."
      : error == EADDRINUSE
          ? " If Galil's gcaps or another server has it, `--bind 127.0.0.2` serves beside that."
          : "";
  complain("cannot have port %u: %s. Trying %u instead.%s", wanted->port, errno_text(error),
           wanted->spare, advice);
}

static bool start_service(server *self, network *net, const service *wanted, text_buffer *taken) {
  endpoint at = {self->address, wanted->port};
  text_buffer problem = {0};
  bool has_port = take_port(self, net, wanted->kind, &at, &problem);
  if (!has_port && wanted->spare) {
    if (wanted->kind == COMMANDS) explain_spare(wanted, errno);
    at.port = wanted->spare;
    text_clear(&problem);
    has_port = take_port(self, net, wanted->kind, &at, &problem);
  }
  if (!has_port)
    complain("%s %s on %s: %s. --%s chooses another port.",
             wanted->is_optional ? "going on without" : "cannot serve", kinds[wanted->kind].name,
             endpoint_show(at).text, text_of(&problem), kinds[wanted->kind].option);
  else if (wanted->kind == PAGE)
    text_printf(taken, "%-9s http://%s/\n", kinds[PAGE].name, endpoint_show(at).text);
  else
    text_printf(taken, "%-9s %s (TCP%s)\n", kinds[wanted->kind].name, endpoint_show(at).text,
                wanted->kind == COMMANDS ? " and UDP" : "");
  text_free(&problem);
  return has_port || wanted->is_optional;
}

void server_name_points(server *self, const point_names *names) { self->backing.names = names; }

bool server_start(server *self, network *net, rio_vm *vm, rio_devices *devices) {
  self->backing.vm = vm;
  self->backing.devices = devices;
  self->backing.logs = self->options->logs;
  if (!is_loopback(self->address))
    complain("warning: the protocol has no authentication. Whoever can reach %s can switch the "
             "outputs and replace the program.",
             self->options->bind);
  text_buffer taken = {0};
  text_printf(&taken, "%-9s %s\n", "model", rio_inspect(vm)->model->name);
  bool has_started = true;
  for (size_t i = 0; has_started && i < self->services.count; i++)
    has_started = start_service(self, net, &self->services.items[i], &taken);
  if (self->serial) {
    pty_attach(self->serial, net, vm);
    text_printf(&taken, "%-9s %s\n", "serial", self->options->pty);
  }
  if (has_started) printf("%sready\n", text_of(&taken));
  fflush(stdout);
  text_free(&taken);
  return has_started;
}

static void print_finding(const rio_diagnostic *finding) {
  if (finding->handled) return;
  text_buffer text = {0};
  rio_diagnostic_write(finding, false, text_append, &text);
  log_write_safely(STANDARD_ERROR, text_of(&text), text.length);
  text_free(&text);
}

void server_notice(server *self, const rio_event *event) {
  api_notice(&self->backing, event);
  if (event->kind == RIO_EVENT_DIAGNOSTIC) print_finding(event->diagnostic);
  if (event->kind == RIO_EVENT_MESSAGE && event->port == RIO_PORT_SERIAL && !self->serial)
    log_write_safely(STANDARD_OUTPUT, event->text, event->length);
}

rio_time server_serve(void *user, rio_vm *vm) {
  server *self = user;
  (void)vm;
  if (self->serial) pty_serve(self->serial);
  return self->web ? page_serve(self->web) : RIO_FOREVER;
}

void server_free(server *self) {
  if (!self) return;
  page_close(self->web);
  pty_close(self->serial);
  text_free(&self->backing.messages);
  text_free(&self->backing.error);
  free(self->services.items);
  free(self);
}
