/* A C host of libriovm 0.1.0. Its one argument is that release's flash sample. */
#include "../expect.h"

#include <riovm.h>

typedef struct sink {
  char text[8192];
  size_t length;
} sink;

static void write_to(void *user, const char *bytes, size_t length) {
  sink *out = user;
  EXPECT(out->length + length < sizeof out->text);
  memcpy(out->text + out->length, bytes, length);
  out->length += length;
  out->text[out->length] = 0;
}

/* What a controller has told its host. */
typedef struct record {
  sink printed;
  rio_event last[RIO_EVENT_CHANGE + 1];
  int error_code;
  bool pause_at_message;
} record;

static void on_event(void *user, rio_vm *vm, const rio_event *event) {
  record *seen = user;
  if (event->kind > RIO_EVENT_CHANGE) return; /* Enums may gain values. */
  seen->last[event->kind] = *event;
  if (event->kind == RIO_EVENT_DIAGNOSTIC) seen->error_code = event->diagnostic->code;
  if (event->kind != RIO_EVENT_MESSAGE) return;
  write_to(&seen->printed, event->text, event->length);
  EXPECT(rio_command(vm, "HX") == RIO_IN_CALLBACK);
  if (seen->pause_at_message) rio_pause(vm);
}

static rio_source source_of(const char *program) {
  rio_source source = RIO_SOURCE_INIT("host.dmc", program, strlen(program));
  return source;
}

static rio_vm *started(rio_config config, record *seen, const char *program) {
  rio_vm *vm;
  config.on_event = on_event;
  config.user = seen;
  EXPECT(rio_new(&config, &vm) == RIO_OK);
  if (!program) return vm;
  const rio_source source = source_of(program);
  EXPECT(rio_load(vm, &source) == RIO_OK);
  EXPECT(rio_start(vm, NULL, 0) == RIO_OK);
  return vm;
}

static rio_num value_of(rio_vm *vm, const char *expression) {
  rio_num value;
  EXPECT(rio_evaluate(vm, expression, &value) == RIO_OK);
  return value;
}

static const rio_config defaults = RIO_CONFIG_INIT;

static void numbers(void) {
  rio_num number;
  char text[RIO_NUM_TEXT_SIZE];
  EXPECT(strncmp(rio_version(), "0.", 2) == 0);
  EXPECT(strcmp(rio_status_text(RIO_OK), rio_status_text(RIO_PAUSED)) != 0);
  EXPECT(rio_num_from_double(-1.5) == -98304);
  EXPECT(rio_num_to_double(16384) == 0.25);
  EXPECT(rio_num_parse("$FF.8", &number) == RIO_OK && number == 0xFF8000);
  EXPECT(rio_num_format(number, NULL, text) == 5 && same(text, "255.5"));
  EXPECT(rio_num_format(number, "F4.2", text) == 8 && same(text, " 0255.50"));
}

static void tables(void) {
  bool has_model = false, has_topic = false, has_rule = false;
  for (size_t i = 0; rio_model_at(i); i++) has_model |= same(rio_model_at(i), "RIO-47142");
  for (size_t i = 0; rio_help_at(i); i++) {
    const rio_help *help = rio_help_at(i);
    if (!same(help->name, "@SIN")) continue;
    has_topic = true;
    EXPECT(help->topic == RIO_TOPIC_FUNCTION && strstr(help->syntax, "@SIN["));
    EXPECT(*help->summary && strstr(help->example, "@SIN[") && strchr(help->model, '-'));
  }
  for (size_t i = 0; rio_rule_at(i); i++) {
    const rio_rule *rule = rio_rule_at(i);
    if (!same(rule->name, "unknown-label")) continue;
    has_rule = true;
    EXPECT(rule->severity == RIO_ERROR && *rule->summary && *rule->explanation);
    EXPECT(strchr(rule->example, '#'));
  }
  EXPECT(has_model && has_topic && has_rule);
}

static void *count_bytes(void *user, void *block, size_t old_size, size_t new_size) {
  *(size_t *)user += new_size - old_size;
  if (new_size) return realloc(block, new_size);
  free(block);
  return NULL;
}

/* The figures are those of the RIO-47xxx user manual. */
static void models(void) {
  record seen = {0};
  sink page = {0};
  size_t held = 0;
  rio_config config = defaults;
  config.model = "rio-47100";
  config.allocate = count_bytes;
  config.allocator_user = &held;
  rio_vm *vm = started(config, &seen, NULL);
  const rio_info *info = rio_inspect(vm);
  const rio_model *model = info->model;
  EXPECT(held > 0 && info->memory == held && info->next_thread == -1 && !info->collecting);
  EXPECT(same(model->name, "RIO-47100") && strstr(model->firmware, "RIO47100"));
  EXPECT(model->features & RIO_HAS_RIO_DIALECT && !(model->features & RIO_HAS_DMC_DIALECT));
  EXPECT(model->threads == 4 && model->lines == 200 && model->width == 40 && model->labels == 62);
  EXPECT(model->variables == 126 && model->arrays == 6 && model->elements == 400);
  EXPECT(model->first_point == 0 && model->digital_inputs == 16 && model->digital_outputs == 16);
  EXPECT(model->analog_inputs == 8 && model->analog_outputs == 8);
  EXPECT(model->analog_input_bits == 12 && model->analog_output_bits == 12);
  EXPECT(model->sinking_banks == 2 && model->low_power_banks == 2);
  EXPECT(model->loops == 2 && model->handles == 3 && model->axes == 0);
  EXPECT(rio_help_write(vm, "SB", write_to, &page) == RIO_OK && strstr(page.text, "0 to 15"));
  EXPECT(rio_free(vm) == RIO_OK && held == 0);

  config.memory_limit = 100;
  EXPECT(rio_new(&config, &vm) == RIO_NO_MEMORY);
  config.model = "RIO-99999";
  config.memory_limit = 0;
  EXPECT(rio_new(&config, &vm) == RIO_NOT_FOUND);
}

static bool read_include(void *user, const char *path, const void **bytes, size_t *length) {
  *bytes = user;
  *length = strlen(user);
  return same(path, "part.dmc");
}

static void sources(void) {
  record seen = {0};
  sink decoded = {0}, packed = {0}, bytecode = {0};
  char name[64], part[] = "IF(x=1);SB 1;ENDIF\n";
  rio_source source = source_of("REM riovm: model RIO-47200\r\nMG \"\xB0\"\r\n");
  rio_source_decode(&source, write_to, &decoded);
  EXPECT(same(decoded.text, "REM riovm: model RIO-47200\nMG \"\xC2\xB0\"\n"));
  EXPECT(rio_source_model(&source, name, sizeof name) && same(name, "RIO-47200"));

  rio_vm *vm = started(defaults, &seen, NULL);
  source = source_of("## dropped\n## too\n#A\n##include \"part.dmc\"\nEN\n");
  source.read = read_include;
  source.user = part;
  EXPECT(rio_pack(vm, &source, 0, write_to, &packed) == RIO_OK);
  EXPECT(same(packed.text, "#A\nIF(x=1);SB 1;ENDIF\nEN\n"));
  EXPECT(rio_load(vm, &source) == RIO_OK);
  const rio_line *line = rio_line_at(vm, 1);
  EXPECT(same_bytes(line->text, line->length, "IF(x=1);SB 1;ENDIF"));
  EXPECT(same(line->place.file, "part.dmc") && line->place.line == 1);
  EXPECT(line->commands == 2 && line->conditions == 1 && !rio_line_at(vm, 3));
  const rio_usage usage = rio_inspect(vm)->usage;
  EXPECT(usage.lines == 3 && usage.width == 18 && usage.labels == 1 && usage.compression == 0);
  rio_disassemble(vm, 2, 1, write_to, &bytecode);
  EXPECT(strstr(bytecode.text, "002 EN\n"));
  rio_free(vm);
}

static void on_finding(void *user, const rio_diagnostic *found) {
  if (found->severity != RIO_ERROR) return;
  EXPECT(same(found->rule, "unknown-label") && strstr(found->message, "#wiat"));
  EXPECT(strstr(found->fix, "#wait") && found->code == 10 && strstr(found->code_text, "label"));
  EXPECT(found->place.line == 3 && found->place.column == 4 && found->place.length == 5);
  EXPECT(found->place.program_line == 1 && found->thread == -1);
  EXPECT(same_bytes(found->place.text, found->place.text_length, "JP #wiat"));
  rio_diagnostic_write(found, false, write_to, user);
}

static void findings(void) {
  record seen = {0};
  sink report = {0};
  const rio_usage *usage;
  rio_vm *vm = started(defaults, &seen, "XQ #B,2;EN\n#B;JS #C;EN\n#C;x=nope;EN");
  const rio_source source = source_of("REM dropped\n#wait;DM a[7];x=a[0]\nJP #wiat\n");
  EXPECT(rio_check(vm, &source, on_finding, &report, &usage) == RIO_REFUSED);
  EXPECT(strstr(report.text, "host.dmc:3:4: error: ") == report.text);
  EXPECT(usage->errors == 1 && usage->variables == 1 && usage->arrays == 1 && usage->elements == 7);
  EXPECT(rio_check_command(vm, "SB 1", NULL, NULL) == RIO_OK);
  EXPECT(rio_check_command(vm, "SB 99", NULL, NULL) == RIO_REFUSED);

  EXPECT(rio_run_until(vm, RIO_FOREVER, 0) == RIO_FAILED && seen.error_code == 9);
  const rio_diagnostic *error = rio_last_error(vm);
  EXPECT(error->code == 9 && error->thread == 2 && !error->handled && error->place.line == 3);
  EXPECT(error->caller_count == 1 && error->callers[0].line == 2);
  rio_free(vm);
}

static void waiting(void) {
  record seen = {0};
  rio_num level;
  rio_config config = defaults;
  config.command_time = RIO_MICROSECOND;
  rio_vm *vm = started(config, &seen, "JS #W;EN\n#W;WT 10\nAI -1\nAA 2,2.5\nSB 3;MG \"up\";EN");
  EXPECT(rio_run_for(vm, RIO_MILLISECOND) == RIO_OK && rio_now(vm) == RIO_MILLISECOND);
  const rio_thread_info *thread = rio_thread_at(vm, 0);
  EXPECT(thread->state == RIO_THREAD_WAITING && thread->wait == RIO_WAIT_TIME);
  EXPECT(thread->place.line == 2 && thread->caller_count == 1 && thread->callers[0].line == 1);
  EXPECT(thread->wakes / RIO_MILLISECOND == 10 && rio_next_event(vm) == thread->wakes);

  EXPECT(rio_run_until(vm, RIO_SECOND, 0) == RIO_STUCK && rio_next_event(vm) == RIO_FOREVER);
  thread = rio_thread_at(vm, 0);
  EXPECT(thread->wait == RIO_WAIT_DIGITAL && thread->need_low == 2 && thread->need_high == 0);
  EXPECT(rio_set_io(vm, RIO_DI, 1, 0) == RIO_OK && rio_run_for(vm, RIO_SECOND) == RIO_STUCK);
  thread = rio_thread_at(vm, 0);
  EXPECT(thread->wait == RIO_WAIT_ANALOG && thread->channel == 2 && !thread->below);
  EXPECT(thread->volts == RIO_NUM(5) / 2 && !rio_thread_at(vm, 4));

  EXPECT(rio_set_io(vm, RIO_AI, 2, RIO_NUM(3)) == RIO_OK);
  EXPECT(rio_run_for(vm, RIO_SECOND) == RIO_ENDED && same(seen.printed.text, "up\r\n"));
  EXPECT(rio_get_io(vm, RIO_DO, 3, &level) == RIO_OK && level == RIO_NUM(1));
  const rio_event *output = &seen.last[RIO_EVENT_OUTPUT];
  EXPECT(output->io == RIO_DO && output->index == 3 && output->value == RIO_NUM(1));
  EXPECT(output->time / RIO_SECOND == 2 && seen.last[RIO_EVENT_MESSAGE].port == RIO_PORT_SERIAL);
  rio_free(vm);
}

static void debugging(void) {
  record seen = {.pause_at_message = true};
  rio_vm *vm = started(defaults, &seen, "n=0\n#A\nn=n+1\nJP #A,n<2\nMG n\n#B;n=n+1;JP #B");
  EXPECT(rio_watch(vm, RIO_WATCH_LINES | RIO_WATCH_BRANCHES) == RIO_OK);
  EXPECT(rio_set_breakpoint(vm, 2, true) == RIO_OK && rio_run_for(vm, RIO_SECOND) == RIO_PAUSED);
  EXPECT(rio_inspect(vm)->next_thread == 0 && rio_inspect(vm)->commands == 1);
  EXPECT(rio_set_breakpoint(vm, 2, false) == RIO_OK && rio_run_for(vm, RIO_SECOND) == RIO_PAUSED);
  EXPECT(same(seen.printed.text, " 2.0000\r\n") && seen.last[RIO_EVENT_LINE].line == 4);
  const rio_event *branch = &seen.last[RIO_EVENT_BRANCH];
  EXPECT(branch->thread == 0 && branch->line == 3 && branch->value == 0);
  EXPECT(rio_run_until(vm, RIO_FOREVER, 10) == RIO_OK && value_of(vm, "n") == RIO_NUM(7));
  EXPECT(rio_halt(vm, -1) == RIO_OK && rio_thread_at(vm, 0)->state == RIO_THREAD_STOPPED);
  rio_free(vm);
}

static void on_symbol(void *user, const char *name, rio_num value) {
  char text[32];
  write_to(user, text, (size_t)sprintf(text, "%s=%g ", name, rio_num_to_double(value)));
}

static void on_step(void *user, const rio_step *step) {
  if (!same(step->operation, "*")) return;
  EXPECT(same_bytes(step->text, step->length, "1+2*3") && step->operand_count == 2);
  EXPECT(step->operands[0] == RIO_NUM(3) && step->operands[1] == RIO_NUM(3) && !step->overflowed);
  *(rio_num *)user = step->result;
}

static int add_up(void *user, rio_vm *vm, const rio_num *arguments, int count, rio_num *result) {
  (void)vm;
  rio_num *total = user;
  for (int i = 0; i < count; i++) *total += arguments[i];
  *result = *total;
  return 0;
}

static void terminal(void) {
  record seen = {0};
  sink names = {0};
  size_t length;
  rio_num values[2] = {RIO_NUM(4), RIO_NUM(5)}, value = 0, total = 0;
  rio_vm *vm = started(defaults, &seen, NULL);
  EXPECT(rio_define_command(vm, "ZZ", 1, 2, add_up, &total) == RIO_OK);
  EXPECT(rio_define_function(vm, "SUM", add_up, &total) == RIO_OK);
  EXPECT(rio_command(vm, "DM a[3];ZZ 1,2;x=@SUM[4]") == RIO_OK && same(rio_reply(vm, NULL), ":::"));
  EXPECT(rio_get_variable(vm, "x", &value) == RIO_OK && value == RIO_NUM(7));
  EXPECT(rio_set_variable(vm, "gain", RIO_NUM(2)) == RIO_OK);
  EXPECT(rio_set_array(vm, "a", 1, 2, values) == RIO_OK && value_of(vm, "a[2]") == RIO_NUM(5));
  EXPECT(rio_get_array(vm, "a", 0, 2, values) == RIO_OK && values[1] == RIO_NUM(4));
  rio_each_symbol(vm, RIO_VARIABLE, on_symbol, &names);
  EXPECT(same(names.text, "gain=2 x=7 "));
  EXPECT(rio_explain(vm, "1+2*3", on_step, &value) == RIO_OK && value == RIO_NUM(9));
  EXPECT(rio_command(vm, "sb1") == RIO_REFUSED && same(rio_reply(vm, &length), "?") && length == 1);
  rio_free(vm);
}

static bool has_two_points(void *self, rio_io kind, int index) {
  (void)self, (void)kind;
  return index < 2;
}

static rio_status pull_input_low(void *self, rio_vm *vm) {
  (void)self;
  return rio_set_io(vm, RIO_DI, 1, 0);
}

static rio_status note_write(void *self, rio_io kind, int index, rio_num value) {
  on_symbol(self, kind == RIO_DO && index == 1 ? "DO1" : "other", value);
  return RIO_OK;
}

static void back_end(void) {
  static const rio_backend backend = {sizeof backend, has_two_points, pull_input_low, note_write};
  record seen = {0};
  sink writes = {0};
  rio_config config = defaults;
  config.backend = &backend;
  config.backend_self = &writes;
  rio_vm *vm = started(config, &seen, "AI -1;SB 1;CB 1;SB 2");
  EXPECT(rio_run_for(vm, RIO_SECOND) == RIO_FAILED && seen.error_code == 6);
  EXPECT(same(writes.text, "DO1=1 DO1=0 "));
  rio_free(vm);
}

static void note_send(void *self, int handle, const void *bytes, size_t length) {
  if (handle == 0) write_to(self, bytes, length);
}

static void note_connect(void *self, int handle, const rio_peer *peer) {
  EXPECT(peer->protocol == RIO_TCP && peer->address == 0x7F000001 && peer->outgoing);
  on_symbol(self, handle == 1 ? "connect" : "other", RIO_NUM(peer->port));
}

static void note_close(void *self, int handle) { on_symbol(self, "close", RIO_NUM(handle)); }

static void note_swap(void *self, int first, int second) {
  on_symbol(self, "swap", RIO_NUM(first + second));
}

/* No socket is opened: this host is the whole network. */
static void ports(void) {
  static const rio_network wires = {sizeof wires, note_send, note_connect, note_close, note_swap};
  const rio_peer peer = {sizeof peer, RIO_TCP, 0x7F000001, 40000, 23, false};
  record seen = {0};
  sink wire = {0};
  rio_config config = defaults;
  config.network = &wires;
  config.network_self = &wire;
  rio_vm *vm = started(config, &seen, NULL);
  int handle;
  size_t taken;
  EXPECT(rio_port_accept(vm, &peer, &handle) == RIO_OK && handle == 0);
  EXPECT(rio_port_peer(vm, 0)->port == 40000 && rio_port_peer(vm, 0)->local_port == 23);
  EXPECT(rio_port_receive(vm, 0, "MG 6*7\r", 7, &taken) == RIO_OK && taken == 7);
  EXPECT(rio_command(vm, "IHB=127,0,0,1<5000>2") == RIO_OK);
  EXPECT(rio_port_notify(vm, 1, RIO_PORT_CONNECTED) == RIO_OK && rio_port_peer(vm, 1)->outgoing);
  EXPECT(rio_command(vm, "HSB=C;IHC=>-3") == RIO_OK && !rio_port_peer(vm, 2));
  EXPECT(same(wire.text, " 42.0000\r\n:connect=5000 swap=3 close=2 "));
  rio_free(vm);
}

static rio_status load_image(void *self, const void **bytes, size_t *length) {
  const sink *image = self;
  *bytes = image->text;
  *length = image->length;
  return RIO_OK;
}

static rio_status save_image(void *self, const void *bytes, size_t length) {
  ((sink *)self)->length = 0;
  write_to(self, bytes, length);
  return RIO_OK;
}

/* The sample's #AUTO adds 1 to a count of 41.5, and prints it. */
static void flash(const char *path) {
  static const rio_storage storage = {sizeof storage, load_image, save_image};
  record seen = {0};
  sink image = {0};
  FILE *file = fopen(path, "rb");
  EXPECT(file);
  image.length = fread(image.text, 1, sizeof image.text, file);
  fclose(file);
  rio_config config = defaults;
  config.storage = &storage;
  config.storage_self = &image;
  rio_vm *vm = started(config, &seen, NULL);
  EXPECT(rio_power_cycle(vm) == RIO_OK && rio_run_for(vm, RIO_SECOND) == RIO_ENDED);
  EXPECT(value_of(vm, "table[1]") == RIO_NUM(9) / 4 && value_of(vm, "neg") == RIO_NUM(-2));
  EXPECT(value_of(vm, "_KPB") == RIO_NUM(2) && value_of(vm, "_OP0") == RIO_NUM(5));
  EXPECT(rio_command(vm, "BV") == RIO_OK && rio_power_cycle(vm) == RIO_OK);
  EXPECT(rio_run_for(vm, RIO_SECOND) == RIO_ENDED);
  EXPECT(same(seen.printed.text, "up 42.5\r\nup 43.5\r\n"));
  rio_free(vm);
}

int main(int count, char **arguments) {
  EXPECT(count == 2);
  numbers();
  tables();
  models();
  sources();
  findings();
  waiting();
  debugging();
  terminal();
  back_end();
  ports();
  flash(arguments[1]);
  return 0;
}
