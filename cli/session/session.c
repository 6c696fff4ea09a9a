#include "cli/session/session.h"

#include <stdlib.h>
#include <string.h>

#include "cli/session/stuck.h"
#include "host/duration.h"
#include "host/file.h"
#include "host/threads.h"
#include "platform/signals.h"

static void on_event(void *user, rio_vm *vm, const rio_event *event) {
  session *self = user;
  if (self->is_over) return;
  if (self->server) {
    server_notice(self->server, event);
  } else {
    console_notice(self, event);
    keyboard_notice(&self->keyboard, vm, event);
  }
  if (self->player) player_notice(self->player, event);
  if (self->timeline) timeline_notice(self->timeline, event);
  /* Or the clock would go on to the end of the slice, and control loops with it. */
  if (event->kind == RIO_EVENT_THREAD && event->index == RIO_THREAD_STOPPED && !any_thread_runs(vm))
    rio_pause(vm);
}

static bool choose_case(session *self) {
  const char *wanted = self->settings->case_name;
  const scenario_script *script = self->script;
  for (size_t i = 0; i < script->cases.count && !self->chosen; i++)
    if (!wanted || strstr(script->cases.items[i].name, wanted))
      self->chosen = &script->cases.items[i];
  if (!self->chosen)
    complain("%s has no case with `%s` in its name", script->name, wanted);
  else if (!wanted && script->cases.count > 1)
    complain("playing the first of %zu cases, `%s`. --case chooses another.", script->cases.count,
             self->chosen->name);
  return self->chosen;
}

static bool read_files(session *self) {
  const run_settings *settings = self->settings;
  if (settings->file && !program_open(&self->program, settings->file)) return false;
  if (!settings->scenario) return true;
  text_buffer problem = {0};
  const script_options options = {.reads_files = true,
                                  .only_drives = true,
                                  .model = settings->model,
                                  .program = settings->file ? &self->program : NULL,
                                  .report = script_write_finding,
                                  .user = &problem};
  self->script = script_from_file(settings->scenario, &options);
  const bool is_ready = self->script && choose_case(self);
  if (is_ready) script_review(self->script, self->chosen, &options);
  print_harmless(stderr, text_of(&problem));
  text_free(&problem);
  return is_ready;
}

/* Each of these wraps the network that the one before it has left in the config. */
static bool connect_wires(session *self, rio_config *config) {
  const run_settings *settings = self->settings;
  if (settings->serving && !(self->server = server_new(settings->serving))) return false;
  if (!devices_open(&self->devices, &settings->devices, config)) return false;
  if (self->server && !server_configure(self->server, config)) return false;
  if (!(self->network = network_new(&settings->network, config))) return false;
  if (self->script) self->peers = peers_new(self->script, self->chosen, config);
  return true;
}

static bool make_controller(session *self) {
  const run_settings *settings = self->settings;
  const program_file *program = settings->file ? &self->program : NULL;
  rio_config config = RIO_CONFIG_INIT;
  config.model = self->script ? script_model(self->script, self->chosen, settings->model, program)
                              : program_model(program, settings->model);
  config.command_time = settings->command_time;
  config.on_event = on_event;
  config.user = self;
  if (settings->flash && !flash_open(&self->flash, settings->flash, &config)) return false;
  if (!connect_wires(self, &config)) return false;
  self->vm = controller_new(&config);
  if (!self->vm || !machine_build(self->vm, (machine_kind)settings->machine)) return false;
  return !settings->flash || flash_power_up(&self->flash, self->vm);
}

static exit_status load_program(session *self) {
  const run_settings *settings = self->settings;
  if (settings->file) {
    rio_halt(self->vm, -1); /* flash may have started a program of its own */
    if (rio_load(self->vm, &self->program.source) != RIO_OK) return STATUS_FAILED;
    /* Host software sends RS, and expects the program to be there afterwards. */
    if (self->server && !settings->flash) rio_command(self->vm, "BP");
    return STATUS_FINE;
  }
  if (self->script || self->server || rio_line_at(self->vm, 0)) return STATUS_FINE;
  complain("%s holds no program. Name a FILE, and burn it with BP.", settings->flash);
  return STATUS_USAGE;
}

static bool send_command(session *self, const char *command) {
  const rio_status status = rio_command(self->vm, command);
  const rio_diagnostic *error = status == RIO_REFUSED ? rio_last_error(self->vm) : NULL;
  if (error) {
    rio_diagnostic refusal = *error;
    if (refusal.place.program_line < 0) refusal.place.file = "--send";
    print_diagnostic(stderr, &refusal);
  } else if (status == RIO_BUSY) {
    complain("--send cannot wait for the answer to `%s`. A scenario's `send` step can.", command);
  } else if (status != RIO_OK) {
    complain("--send `%s`: %s", command, rio_status_text(status));
  } else {
    console_reply(self);
  }
  return status == RIO_OK;
}

static bool send_commands(session *self) {
  const option_values *commands = &self->settings->sent;
  for (size_t i = 0; i < commands->count; i++)
    if (!send_command(self, commands->items[i])) return false;
  return true;
}

static void list_label(void *user, const char *name, rio_num line) {
  (void)line;
  text_printf(user, " #%s", name);
}

static bool start_program(session *self) {
  const char *label = self->settings->start;
  if (label ? strcmp(label, "nothing") == 0 : self->server && !self->settings->file) return true;
  const bool is_running = rio_thread_at(self->vm, 0)->state != RIO_THREAD_STOPPED;
  if (!label && (is_running || !rio_line_at(self->vm, 0))) return true;
  if (is_running) rio_halt(self->vm, 0); /* --send has started it elsewhere */
  if (rio_start(self->vm, label, 0) == RIO_OK) return true;
  text_buffer labels = {0};
  rio_each_symbol(self->vm, RIO_LABEL, list_label, &labels);
  complain("the program has no label `%s`. It has%s", label ? label : "#AUTO",
           labels.length ? text_of(&labels) : " none");
  text_free(&labels);
  return false;
}

static rio_time serve_player(void *user, rio_vm *vm) {
  session *self = user;
  const scenario_step *step = player_step(self->player);
  rio_time next = player_serve(self->player);
  if (self->timeline && player_step(self->player) != step) timeline_expect_motion(self->timeline);
  if (!player_step(self->player)) player_start(self->player);
  if (player_failure(self->player)) pacer_stop(&self->pacer);
  (void)vm;
  return next;
}

static bool player_is_unfinished(void *user) { return player_is_busy(((session *)user)->player); }

static bool is_never_finished(void *user) {
  (void)user;
  return true;
}

static rio_time serve_timeline(void *user, rio_vm *vm) {
  (void)vm;
  return timeline_sample(user);
}

static bool has_xy_axes(session *self) {
  const rio_model *model = rio_inspect(self->vm)->model;
  if (model->axes < 2) {
    complain("--xy needs two axes, and the %s has %d", model->name, model->axes);
    return false;
  }
  for (const char *letter = self->settings->xy_axes; letter && *letter; letter++) {
    if (*letter - 'A' < model->axes) continue;
    complain("--xy-axes: the %s has no axis %c", model->name, *letter);
    return false;
  }
  return true;
}

static bool open_pictures(session *self) {
  const run_settings *settings = self->settings;
  if (settings->xy && !(has_xy_axes(self) && (self->xy = output_open(settings->xy)))) return false;
  if (settings->vcd && !(self->vcd = output_open(settings->vcd))) return false;
  if (settings->plot && !(self->plot = output_open(settings->plot))) return false;
  const char *title = settings->file       ? self->program.source.name
                      : settings->scenario ? settings->scenario
                                           : settings->flash;
  timeline_options options = {.vcd = self->vcd,
                              .plot = self->plot,
                              .xy = self->xy,
                              .xy_axes = settings->xy_axes,
                              .title = title,
                              .scope = &self->scope,
                              .expressions = settings->shown.items,
                              .expression_count = settings->shown.count,
                              .command_time = settings->command_time};
  if (!self->vcd && !self->plot && !self->xy) return true;
  self->timeline = timeline_new(self->vm, &options);
  /* Each of these would end the process with its pictures unwritten. */
  signals_ignore_broken_pipes();
  signals_divert_to_terminate();
  return true;
}

static bool close_pictures(session *self) {
  const run_settings *settings = self->settings;
  for (size_t i = 0; self->timeline && i < settings->shown.count; i++)
    if (!timeline_has_seen(self->timeline, i))
      complain("--show %s never had a value", settings->shown.items[i]);
  if (self->timeline) timeline_finish(self->timeline);
  self->timeline = NULL;
  bool written = !self->vcd || output_close(self->vcd, settings->vcd);
  written &= !self->plot || output_close(self->plot, settings->plot);
  written &= !self->xy || output_close(self->xy, settings->xy);
  return written;
}

static void attach_sources(session *self) {
  const run_settings *settings = self->settings;
  unsigned watch = settings->trace ? RIO_WATCH_LINES : 0U;
  if (!self->script && !self->timeline && !self->server) watch |= RIO_WATCH_NO_OUTPUTS;
  if (watch) rio_watch(self->vm, watch);
  if (self->devices.devices)
    pacer_add(&self->pacer,
              (event_source){&self->devices, devices_serve, devices_descriptor, NULL});
  pacer_add(&self->pacer, (event_source){self->network, network_serve, network_descriptor,
                                         network_is_sending_mail});
  if (self->server)
    pacer_add(&self->pacer, (event_source){self->server, server_serve, NULL, is_never_finished});
  if (self->script) {
    player_options options = {
        .keep_program = settings->file != NULL, .start = settings->start, .peers = self->peers};
    self->player = player_new(self->script, self->chosen, self->vm, &options);
    pacer_add(&self->pacer, (event_source){self, serve_player, NULL, player_is_unfinished});
  }
  self->keyboard.realtime = self->pacer.realtime;
  if (!self->server && (!self->script || !script_uses(self->script, self->chosen, STEP_SERIAL)))
    pacer_add(&self->pacer, keyboard_source(&self->keyboard));
  if (self->timeline)
    pacer_add(&self->pacer, (event_source){self->timeline, .serve = serve_timeline});
}

static void tell_outcome(session *self, pacer_outcome outcome) {
  text_buffer account = {0};
  duration_text now = duration_show(rio_now(self->vm));
  if (outcome == PACER_STUCK) {
    text_printf(&account, "every thread waits for something that nothing here will change:\n");
    explain_stuck(self->vm, &account);
  } else if (outcome == PACER_INTERRUPTED) {
    text_printf(&account, "interrupted at %s:\n", now.text);
    describe_threads(self->vm, &account);
  } else if (outcome == PACER_TIME_UP && !self->pacer.limit_is_firm) {
    text_printf(&account,
                "stopped after %s of virtual time, with %s. "
                "--for TIME sets how long, as in --for 10min or --for forever.\n",
                duration_show(self->pacer.limit).text,
                any_thread_runs(self->vm) ? "the program still running" : "an axis still moving");
    describe_threads(self->vm, &account);
  }
  if (account.length > 0) complain("%.*s", (int)account.length - 1, account.bytes);
  text_free(&account);
}

static bool scenario_has_failed(session *self) {
  if (!self->player) return false;
  const scenario_step *unplayed = player_step(self->player);
  const char *failure = unplayed ? NULL : player_finish(self->player);
  if (unplayed)
    complain("the run ended before its scenario did, at %s:%d", self->script->name, unplayed->line);
  if (failure) print_harmless(stderr, failure);
  return failure;
}

static exit_status play(session *self) {
  const run_settings *settings = self->settings;
  bool has_span = settings->span != UNSET_TIME;
  bool realtime =
      settings->realtime || self->devices.devices || network_is_real(&settings->network);
  rio_time usual_span = realtime ? RIO_FOREVER : DURATION_MINUTE;
  self->pacer = (pacer){.vm = self->vm,
                        .realtime = realtime,
                        .limit = has_span ? settings->span : usual_span,
                        .limit_is_firm = has_span};
  attach_sources(self);
  pacer_outcome outcome = pacer_run(&self->pacer);
  self->is_over = true;
  if (self->server && outcome == PACER_INTERRUPTED) return STATUS_FINE;
  console_finish(self);
  self->has_failed |= scenario_has_failed(self);
  bool written = close_pictures(self);
  tell_outcome(self, outcome);
  if (outcome == PACER_DEVICE_LOST) return STATUS_DEVICE;
  if (outcome == PACER_INTERRUPTED) return status_after_signal(self->pacer.signal);
  return self->has_failed ? STATUS_FAILED : written ? STATUS_FINE : STATUS_USAGE;
}

/* A wrong name keeps no program from running. With a scenario, its reader has seen to them all. */
static void find_names(session *self) {
  text_buffer problem = {0};
  scope_open(&self->scope, self->script, self->chosen, self->vm);
  if (!self->script && self->settings->file &&
      !program_names(&self->program, &self->scope.names, &problem))
    complain("%s", text_of(&problem));
  if (self->server) server_name_points(self->server, &self->scope.names);
  text_free(&problem);
}

static exit_status prepare_and_play(session *self) {
  if (!read_files(self) || !make_controller(self)) return STATUS_USAGE;
  find_names(self);
  exit_status loaded = load_program(self);
  if (loaded != STATUS_FINE) return loaded;
  if (!self->script && self->settings->start) rio_halt(self->vm, -1);
  if (!send_commands(self)) return STATUS_FAILED;
  if (!self->script && !start_program(self)) return STATUS_USAGE;
  pacer_catch_signals(); /* a harness may send one as soon as it has read `ready` */
  if (self->server && !server_start(self->server, self->network, self->vm, self->devices.devices))
    return STATUS_USAGE;
  if (open_pictures(self)) return play(self);
  close_pictures(self);
  return STATUS_USAGE;
}

exit_status session_run(const run_settings *settings) {
  session self = {.settings = settings};
  exit_status status = prepare_and_play(&self);
  self.is_over = true;
  if (!devices_close(&self.devices, is_clean_end(status) && !self.has_failed))
    status = STATUS_DEVICE;
  if (self.vm) rio_free(self.vm);
  network_free(self.network);
  server_free(self.server);
  peers_free(self.peers);
  player_free(self.player);
  scope_close(&self.scope);
  script_free(self.script);
  flash_close(&self.flash);
  program_close(&self.program);
  return status;
}
