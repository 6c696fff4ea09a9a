/* The scopes and what is in them. A reference is a kind of container and a number, so it stays good
 * for the whole session. */
#include <stdlib.h>
#include <string.h>

#include "editor/dap/state.h"
#include "host/axes.h"

typedef enum container_kind {
  NO_CONTAINER,
  LOCALS, /* of the frame with this id */
  VARIABLES,
  ARRAYS,
  INPUTS,
  OUTPUTS,
  AXES,
  CONTROLLER,
  ELEMENTS, /* of this one of adapter.arrays */
  AXIS,     /* with this number */
  CONTAINER_KINDS
} container_kind;

enum { LOCAL_COUNT = 8, MOST_FRAME_IDS = 1 << 16 };

static int reference(container_kind kind, int number) {
  return number * CONTAINER_KINDS + (int)kind;
}

int array_reference(adapter *self, const char *name) {
  size_t index = 0;
  while (index < self->arrays.count && strcmp(self->arrays.items[index], name) != 0) index++;
  if (index == self->arrays.count) paths_add(&self->arrays, name);
  return reference(ELEMENTS, (int)index);
}

typedef struct array_search {
  const char *name;
  int length;
} array_search;

static void consider_array(void *user, const char *name, rio_num length) {
  array_search *search = user;
  if (strcmp(name, search->name) == 0) search->length = (int)(length / RIO_NUM_ONE);
}

int array_length(const rio_vm *vm, const char *name) {
  array_search search = {name, 0};
  rio_each_symbol(vm, RIO_ARRAY, consider_array, &search);
  return search.length;
}

static const char *array_numbered(const adapter *self, int number) {
  return (size_t)number < self->arrays.count ? self->arrays.items[number] : "";
}

/* ---- Values ---------------------------------------------------------------------------------- */

json_t *number_as_json(rio_num value, const json_t *arguments) {
  char text[RIO_NUM_TEXT_SIZE];
  rio_num_format(value, json_flag_at(arguments, "format.hex", false) ? "$8.4" : NULL, text);
  return json_string(text);
}

json_t *point_as_json(const adapter *self, point at, const json_t *arguments) {
  const rio_num value = point_read(vm_of(self), at);
  if (at.kind != RIO_AI && at.kind != RIO_AO) return number_as_json(value, arguments);
  text_buffer text = {0};
  name_describe_value(names_of(&self->launch.names, at), rio_inspect(vm_of(self))->model, value,
                      &text);
  json_t *shown = json_text(text_of(&text));
  text_free(&text);
  return shown;
}

bool find_point(const adapter *self, const char *name, point *found) {
  const point_name *own = names_find(&self->launch.names, name, strlen(name));
  if (own) *found = own->at;
  return (own || (*name && point_parse(name, found) == strlen(name))) &&
         point_exists(vm_of(self), *found);
}

/* ---- Listing --------------------------------------------------------------------------------- */

typedef struct listing {
  adapter *owner;
  const json_t *arguments;
  json_t *variables;
} listing;

/* `expression` gives the value again, and may be NULL. */
static json_t *add(listing *self, const char *name, json_t *value, const char *expression) {
  json_t *variable = json_pack("{so so si ss*}", "name", json_text(name), "value", value,
                               "variablesReference", 0, "evaluateName", expression);
  json_array_append_new(self->variables, variable);
  return variable;
}

static json_t *add_fixed(listing *self, const char *name, json_t *value) {
  json_t *variable = add(self, name, value, NULL);
  json_object_set_new(variable, "presentationHint", json_pack("{s[s]}", "attributes", "readOnly"));
  return variable;
}

static void add_variable(void *user, const char *name, rio_num value) {
  listing *self = user;
  add(self, name, number_as_json(value, self->arguments), name);
}

static void link_array(listing *self, json_t *variable, const char *name) {
  json_object_set_new(variable, "variablesReference",
                      json_integer(array_reference(self->owner, name)));
  json_object_set_new(variable, "indexedVariables",
                      json_integer(array_length(vm_of(self->owner), name)));
}

static void add_array(void *user, const char *name, rio_num length) {
  listing *self = user;
  link_array(self, add_fixed(self, name, json_sprintf("[%d]", (int)(length / RIO_NUM_ONE))), name);
}

static void list_locals(listing *self, frame where) {
  rio_vm *vm = vm_of(self->owner);
  rio_num value;
  char array[RIO_NAME_SIZE];
  for (int i = 0; i < LOCAL_COUNT; i++) {
    if (rio_get_local(vm, where.thread, where.level, i, &value, array) != RIO_OK) continue;
    const char name[] = {'^', (char)('a' + i), '\0'};
    if (array_length(vm, array) > 0)
      link_array(self, add_fixed(self, name, json_sprintf("%s[]", array)), array);
    else
      add_fixed(self, name, number_as_json(value, self->arguments));
  }
}

static void list_elements(listing *self, const char *array) {
  const char *filter = json_text_at(self->arguments, "filter");
  if (filter && strcmp(filter, "named") == 0) return;
  const int first = json_int_at(self->arguments, "start", 0);
  const int count = json_int_at(self->arguments, "count", 0);
  rio_num value;
  for (int i = first; i >= 0 && (count <= 0 || i - first < count) &&
                      rio_get_array(vm_of(self->owner), array, (size_t)i, 1, &value) == RIO_OK;
       i++) {
    char *element = host_format("%s[%d]", array, i);
    add(self, element + strlen(array), number_as_json(value, self->arguments), element);
    free(element);
  }
}

/* A point with a name of the user's is shown as `DO0 pump`. */
static void list_points(listing *self, rio_io kind) {
  for (point at = {kind, -1}; point_next(vm_of(self->owner), &at);) {
    const point_name *own = names_of(&self->owner->launch.names, at);
    char *name = host_format("%s%s%s", point_show(at).text, own ? " " : "", own ? own->text : "");
    add(self, name, point_as_json(self->owner, at, self->arguments), point_show(at).text);
    free(name);
  }
}

static void list_axes(listing *self) {
  const rio_axis_info *axis;
  for (int i = 0; (axis = rio_axis_at(vm_of(self->owner), i)); i++) {
    const char *state = axis->is_active ? ", moving" : axis->is_enabled ? "" : ", motor off";
    json_t *variable = add_fixed(self, (char[]){axis_letter(i), '\0'},
                                 json_sprintf("at %ld%s", (long)axis_position(axis), state));
    json_object_set_new(variable, "variablesReference", json_integer(reference(AXIS, i)));
  }
}

static void list_axis(listing *self, int number) {
  const rio_axis_info *axis = rio_axis_at(vm_of(self->owner), number);
  if (!axis) return;
  const struct {
    const char *name;
    double value;
  } rows[] = {{"command position", axis->command},
              {"encoder", axis->encoder},
              {"auxiliary encoder", axis->auxiliary},
              {"speed", axis->speed},
              {"output volts", axis->volts},
              {"stop code", axis->stop_code},
              {"in a move", axis->is_moving},
              {"motor on", axis->is_enabled},
              {"at forward limit", axis->forward_blocked},
              {"at reverse limit", axis->reverse_blocked},
              {"home input", axis->home}};
  for (size_t i = 0; i < COUNT_OF(rows); i++)
    add_fixed(self, rows[i].name,
              number_as_json(rio_num_from_double(rows[i].value), self->arguments));
}

static void list_controller(listing *self) {
  rio_vm *vm = vm_of(self->owner);
  const scenario_player *player = self->owner->debugger.present->player;
  const scenario_step *step = player ? player_step(player) : NULL;
  add_fixed(self, "time", json_string(duration_show(rio_now(vm)).text));
  add_fixed(self, "model", json_string(rio_inspect(vm)->model->name));
  if (step) add_fixed(self, "scenario step", json_text(step->source));
}

json_t *on_variables(adapter *self, const json_t *arguments) {
  const int wanted = json_int_at(arguments, "variablesReference", 0);
  const int number = wanted / CONTAINER_KINDS;
  if (wanted <= 0) return refuse(self, "there is no such reference");
  listing list = {self, arguments, json_array()};
  switch ((container_kind)(wanted % CONTAINER_KINDS)) {
  case LOCALS: list_locals(&list, frame_of(number)); break;
  case VARIABLES: rio_each_symbol(vm_of(self), RIO_VARIABLE, add_variable, &list); break;
  case ARRAYS: rio_each_symbol(vm_of(self), RIO_ARRAY, add_array, &list); break;
  case INPUTS:
    list_points(&list, RIO_DI);
    list_points(&list, RIO_AI);
    list_points(&list, RIO_ENCODER);
    break;
  case OUTPUTS:
    list_points(&list, RIO_DO);
    list_points(&list, RIO_AO);
    break;
  case AXES: list_axes(&list); break;
  case CONTROLLER: list_controller(&list); break;
  case ELEMENTS: list_elements(&list, array_numbered(self, number)); break;
  case AXIS: list_axis(&list, number); break;
  default: break;
  }
  return json_pack("{so}", "variables", list.variables);
}

static void add_scope(json_t *scopes, const char *name, container_kind kind, int number) {
  json_array_append_new(scopes, json_pack("{ss si sb}", "name", name, "variablesReference",
                                          reference(kind, number), "expensive", false));
}

json_t *on_scopes(adapter *self, const json_t *arguments) {
  const int id = json_int_at(arguments, "frameId", 0) % MOST_FRAME_IDS;
  const rio_model *model = rio_inspect(vm_of(self))->model;
  /* A thread that has failed has lost its locals, or has its handler's. */
  const bool is_lost = self->fault.is_present && self->fault.thread == frame_of(id).thread;
  json_t *scopes = json_array();
  add_scope(scopes, "Variables", VARIABLES, 0);
  if ((model->features & RIO_HAS_ARGUMENTS) && id > 0 && !is_lost)
    add_scope(scopes, "Locals", LOCALS, id);
  add_scope(scopes, "Arrays", ARRAYS, 0);
  add_scope(scopes, "Inputs", INPUTS, 0);
  add_scope(scopes, "Outputs", OUTPUTS, 0);
  if (model->axes > 0) add_scope(scopes, "Axes", AXES, 0);
  add_scope(scopes, "Controller", CONTROLLER, 0);
  return json_pack("{so}", "scopes", scopes);
}

/* ---- Setting --------------------------------------------------------------------------------- */

static json_t *set_number(adapter *self, const json_t *arguments, const char *name, int index) {
  rio_num value;
  if (!work_out(self, frame_of(0), json_text_at(arguments, "value"), &value)) return NULL;
  const rio_status status = debugger_set_value(&self->debugger, name, index, value);
  if (status != RIO_OK)
    return refuse(self, "`%s` cannot be set: %s", name, rio_status_text(status));
  return json_pack("{so}", "value", number_as_json(value, arguments));
}

json_t *on_set_variable(adapter *self, const json_t *arguments) {
  const int wanted = json_int_at(arguments, "variablesReference", 0);
  const char *name = json_text_at(arguments, "name"), *value = json_text_at(arguments, "value");
  const container_kind kind = (container_kind)(wanted > 0 ? wanted % CONTAINER_KINDS : 0);
  if (!name || !value) return refuse(self, "give a name and a value");
  point at;
  if (kind == VARIABLES) return set_number(self, arguments, name, -1);
  if (kind == ELEMENTS && name[0] == '[' && name[1] != '-' && strlen(name) < sizeof "[999999999]")
    return set_number(self, arguments, array_numbered(self, wanted / CONTAINER_KINDS),
                      (int)strtoul(name + 1, NULL, 10));
  if ((kind != INPUTS && kind != OUTPUTS) || point_parse(name, &at) == 0)
    return refuse(self, "`%s` cannot be set", name);
  if (!set_point(self, at, value)) return NULL;
  return json_pack("{so}", "value", point_as_json(self, at, arguments));
}
