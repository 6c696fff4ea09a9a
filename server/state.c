/* The answer to GET /api/state: all that the page shows, and that changes as the controller runs.
 */
#include <math.h>
#include <stdlib.h>

#include "host/axes.h"
#include "server/api.h"

enum { ELEMENTS_IN_STATE = 8 };

static json_t *range_of(rio_vm *vm, point at) {
  /* By the mode of AQ, and of DQ. Mode 0 is the fixed range. */
  static const int inputs[][2] = {{0, 5}, {-5, 5}, {-10, 10}, {0, 5}, {0, 10}};
  static const int outputs[][2] = {{0, 5}, {0, 5}, {0, 10}, {-5, 5}, {-10, 10}};
  const bool is_input = at.kind == RIO_AI;
  char operand[16];
  snprintf(operand, sizeof operand, "_%cQ%d", is_input ? 'A' : 'D', at.index);
  rio_num mode = 0;
  if (rio_inspect(vm)->model->features & (is_input ? RIO_HAS_AQ_RANGES : RIO_HAS_DQ_RANGES))
    rio_evaluate(vm, operand, &mode);
  const int *range =
      (is_input ? inputs : outputs)[(size_t)llabs(mode / RIO_NUM_ONE) % COUNT_OF(inputs)];
  return json_pack("[ii]", range[0], range[1]);
}

static void add_points(const api *self, json_t *state) {
  json_t *values = json_object(), *ranges = json_object(), *wired = json_array();
  for (rio_io kind = RIO_DI; kind <= RIO_ENCODER; kind++) {
    for (point at = {kind, -1}; point_next(self->vm, &at);) {
      rio_num value;
      const rio_status status = rio_get_io(self->vm, kind, at.index, &value);
      if (status != RIO_OK && status != RIO_BUSY) continue;
      const point_text name = point_show(at);
      json_object_set_new(values, name.text, status == RIO_OK ? api_number(value) : json_null());
      if (kind == RIO_AI || kind == RIO_AO)
        json_object_set_new(ranges, name.text, range_of(self->vm, at));
      if (api_is_on_device(self, at)) json_array_append_new(wired, json_string(name.text));
    }
  }
  json_object_set_new(state, "points", values);
  json_object_set_new(state, "ranges", ranges);
  json_object_set_new(state, "on_devices", wired);
}

/* A scaled name's quantity is `offset` plus `gain` times the volts. */
static json_t *describe_name(const point_name *name, const rio_model *model) {
  if (!name_is_scaled(name)) return json_pack("{ss}", "name", name->text);
  const double offset = name_from_volts(name, model, 0), *range = name->scale.range;
  return json_pack("{sssosfsfs[ff]}", "name", name->text, "unit", api_words(name->scale.unit),
                   "offset", offset, "gain", name_from_volts(name, model, 1) - offset, "range",
                   fmin(range[0], range[1]), fmax(range[0], range[1]));
}

static json_t *names_of_points(const api *self) {
  json_t *names = json_object();
  for (size_t i = 0; self->names && i < self->names->count; i++) {
    const point_name *each = &self->names->items[i];
    if (names_of(self->names, each->at) != each || !point_exists(self->vm, each->at)) continue;
    json_object_set_new(names, point_show(each->at).text,
                        describe_name(each, rio_inspect(self->vm)->model));
  }
  return names;
}

static json_t *first_elements_of(const rio_vm *vm, json_t *arrays) {
  json_t *all = json_object(), *length;
  const char *name;
  json_object_foreach(arrays, name, length)
      json_object_set_new(all, name, api_elements(vm, name, ELEMENTS_IN_STATE));
  return all;
}

static void add_symbol(void *object, const char *name, rio_num value) {
  json_object_set_new(object, name, api_number(value));
}

static json_t *symbols_of(const rio_vm *vm, rio_symbol_kind kind) {
  json_t *symbols = json_object();
  rio_each_symbol(vm, kind, add_symbol, symbols);
  return symbols;
}

static json_t *threads_of(rio_vm *vm) {
  static const char *const states[] = {"stopped", "running", "waiting", "held"};
  json_t *threads = json_array();
  const rio_thread_info *thread;
  for (int i = 0; (thread = rio_thread_at(vm, i)); i++) {
    json_t *line = thread->state == RIO_THREAD_STOPPED ? json_null()
                                                       : json_integer(thread->place.program_line);
    json_array_append_new(threads,
                          json_pack("{ssso}", "state", states[thread->state], "line", line));
  }
  return threads;
}

static json_t *address_of(const rio_peer *peer) {
  const unsigned address = peer->address;
  return json_sprintf("%u.%u.%u.%u", address >> 24, address >> 16 & 0xFF, address >> 8 & 0xFF,
                      address & 0xFF);
}

static json_t *handles_of(rio_vm *vm) {
  json_t *handles = json_object();
  for (int i = 0; i < rio_inspect(vm)->model->handles; i++) {
    const rio_peer *peer = rio_port_peer(vm, i);
    json_object_set_new(handles, (char[]){(char)('A' + i), 0},
                        !peer ? json_null()
                              : json_pack("{sssosisisb}", "protocol",
                                          peer->protocol == RIO_TCP ? "tcp" : "udp", "address",
                                          address_of(peer), "port", peer->port, "local_port",
                                          peer->local_port, "outgoing", peer->outgoing));
  }
  return handles;
}

static json_t *json_place(double position) {
  return isfinite(position) ? json_real(position) : json_null();
}

static json_t *machine_of(rio_vm *vm, int axis) {
  rio_sim_layout layout;
  if (rio_sim_layout_of(vm, axis, &layout) != RIO_OK) return json_null();
  return json_pack("{sosososo}", "position", json_place(layout.position), "reverse_limit",
                   json_place(layout.reverse_limit), "forward_limit",
                   json_place(layout.forward_limit), "home", json_place(layout.home));
}

static json_t *describe_axis(const rio_axis_info *axis) {
  json_t *fields = json_object();
  json_object_set_new(fields, "position", json_integer(axis_position(axis)));
  json_object_set_new(fields, "command", json_integer(axis->command));
  json_object_set_new(fields, "encoder", json_integer(axis->encoder));
  json_object_set_new(fields, "speed", json_integer(llround(axis->speed)));
  json_object_set_new(fields, "stop_code", json_integer(axis->stop_code));
  json_object_set_new(fields, "moving", json_boolean(axis->is_moving || axis->is_active));
  json_object_set_new(fields, "enabled", json_boolean(axis->is_enabled));
  json_object_set_new(fields, "stepper", json_boolean(axis->is_stepper));
  json_object_set_new(fields, "reverse_limit", json_boolean(axis->reverse_blocked));
  json_object_set_new(fields, "forward_limit", json_boolean(axis->forward_blocked));
  json_object_set_new(fields, "home", json_boolean(axis->home));
  return fields;
}

static json_t *axes_of(rio_vm *vm) {
  json_t *axes = json_object();
  const rio_axis_info *axis;
  for (int i = 0; (axis = rio_axis_at(vm, i)); i++) {
    json_t *fields = describe_axis(axis);
    json_object_set_new(fields, "machine", machine_of(vm, i));
    json_object_set_new(axes, (char[]){axis_letter(i), 0}, fields);
  }
  return axes;
}

api_answer api_state(api *self, const api_request *request) {
  (void)request;
  rio_vm *vm = self->vm;
  const rio_model *model = rio_inspect(vm)->model;
  json_t *state = json_pack("{sssssf}", "model", model->name, "firmware", model->firmware, "time",
                            (double)rio_now(vm) / (double)RIO_SECOND);
  add_points(self, state);
  json_object_set_new(state, "axes", axes_of(vm));
  json_object_set_new(state, "variables", symbols_of(vm, RIO_VARIABLE));
  json_object_set_new(state, "arrays", symbols_of(vm, RIO_ARRAY));
  json_object_set_new(state, "first_elements",
                      first_elements_of(vm, json_object_get(state, "arrays")));
  json_object_set_new(state, "names", names_of_points(self));
  json_object_set_new(state, "threads", threads_of(vm));
  json_object_set_new(state, "handles", handles_of(vm));
  json_object_set_new(state, "program_revision", json_integer(self->program_revision));
  json_object_set_new(state, "messages_end", json_integer(api_messages_end(self)));
  json_object_set_new(state, "errors", json_integer(self->errors));
  json_object_set_new(state, "last_error",
                      self->errors ? api_words(text_of(&self->error)) : json_null());
  return (api_answer){API_OK, state};
}
