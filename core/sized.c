#include "core/sized.h"

#include "core/compiler.h"

#include <string.h>

/* No struct will ever be this large, so such a size is a field that was never set. */
enum { LARGEST = 4096 };

typedef struct field {
  size_t offset, size;
} field;

#define FIELD(type, name)                                                                          \
  { offsetof(type, name), sizeof((type *)NULL)->name }

static bool cuts_a_field(size_t size, const field *fields, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (size > fields[i].offset && size < fields[i].offset + fields[i].size) return true;
  return false;
}

/* A field that is added later asks for nothing while it is zero. */
static bool sets_newer_field(const unsigned char *hosts, size_t size, size_t own_size) {
  for (size_t i = own_size; i < size; i++)
    if (hosts[i] != 0) return true;
  return false;
}

/* `fields` are all that follow the size. */
static bool adopt(void *own, size_t own_size, const void *hosts, const field *fields,
                  size_t count) {
  size_t size;
  RIO_ASSERT(fields[count - 1].offset + fields[count - 1].size + sizeof(int64_t) > own_size);
  if (!hosts) return false;
  memcpy(&size, hosts, sizeof size);
  if (size <= sizeof size || size > LARGEST) return false;
  if (cuts_a_field(size, fields, count) || sets_newer_field(hosts, size, own_size)) return false;
  memcpy(own, hosts, size < own_size ? size : own_size);
  memcpy(own, &own_size, sizeof own_size);
  return true;
}

#define ADOPT(own, hosts, fields) adopt(own, sizeof *(own), hosts, fields, RIO_COUNT(fields))

// NOLINTBEGIN(bugprone-sizeof-expression): the size of a pointer field is what is wanted

bool rioC_adopt_config(rio_config *own, const rio_config *hosts) {
#define OF(name) FIELD(rio_config, name)
  static const field FIELDS[] = {
      OF(model),        OF(command_time),   OF(jitter_seed),  OF(optimize),
      OF(allocate),     OF(allocator_user), OF(memory_limit), OF(on_event),
      OF(user),         OF(backend),        OF(backend_self), OF(storage),
      OF(storage_self), OF(network),        OF(network_self), OF(address)};
#undef OF
  *own = (rio_config)RIO_CONFIG_INIT;
  return ADOPT(own, hosts, FIELDS);
}

bool rioC_adopt_question(rio_question *own, const rio_question *hosts) {
#define OF(name) FIELD(rio_question, name)
  static const field FIELDS[] = {OF(freedoms), OF(freedom_count), OF(claims),   OF(claim_count),
                                 OF(fastest),  OF(slowest),       OF(lateness), OF(memory_limit),
                                 OF(is_exact), OF(confirm),       OF(goes_on),  OF(note),
                                 OF(user)};
#undef OF
  *own = (rio_question){0};
  return ADOPT(own, hosts, FIELDS);
}

bool rioC_adopt_backend(rio_backend *own, const rio_backend *hosts) {
  static const field FIELDS[] = {FIELD(rio_backend, has), FIELD(rio_backend, scan),
                                 FIELD(rio_backend, write)};
  *own = (rio_backend){0};
  return ADOPT(own, hosts, FIELDS);
}

bool rioC_adopt_storage(rio_storage *own, const rio_storage *hosts) {
  static const field FIELDS[] = {FIELD(rio_storage, load), FIELD(rio_storage, save)};
  *own = (rio_storage){0};
  return ADOPT(own, hosts, FIELDS);
}

bool rioC_adopt_network(rio_network *own, const rio_network *hosts) {
  static const field FIELDS[] = {FIELD(rio_network, send), FIELD(rio_network, connect),
                                 FIELD(rio_network, close), FIELD(rio_network, swap)};
  *own = (rio_network){0};
  return ADOPT(own, hosts, FIELDS);
}

bool rioC_adopt_peer(rio_peer *own, const rio_peer *hosts) {
  static const field FIELDS[] = {FIELD(rio_peer, protocol), FIELD(rio_peer, address),
                                 FIELD(rio_peer, port), FIELD(rio_peer, local_port),
                                 FIELD(rio_peer, outgoing)};
  *own = (rio_peer){0};
  return ADOPT(own, hosts, FIELDS);
}

bool rioC_adopt_source(rio_source *own, const rio_source *hosts) {
  static const field FIELDS[] = {FIELD(rio_source, name), FIELD(rio_source, bytes),
                                 FIELD(rio_source, length), FIELD(rio_source, read),
                                 FIELD(rio_source, user)};
  *own = (rio_source){0};
  if (!ADOPT(own, hosts, FIELDS) || (!own->bytes && own->length > 0)) return false;
  if (!own->name) own->name = "<program>";
  if (!own->bytes) own->bytes = "";
  return true;
}

// NOLINTEND(bugprone-sizeof-expression)
