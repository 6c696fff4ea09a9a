/* One `riovm run` or `riovm serve`: a controller, and all that is attached to it. */
#ifndef CLI_SESSION_SESSION_H
#define CLI_SESSION_SESSION_H

#include "cli/devices.h"
#include "cli/network.h"
#include "cli/session/keyboard.h"
#include "host/flash.h"
#include "scenario/player.h"
#include "scenario/report/timeline.h"
#include "server/server.h"

#define UNSET_TIME INT64_C(-1)

typedef struct run_settings {
  const char *file, *model, *start, *scenario, *case_name, *flash, *vcd, *plot, *xy, *xy_axes;
  option_values shown, sent;
  int machine; /* a machine_kind */
  device_options devices;
  network_options network;
  const server_options *serving; /* NULL for a run */
  rio_time span, command_time;
  bool realtime, trace, raw;
} run_settings;

#define SCENARIO_OPTIONS(target)                                                                   \
  {"scenario", "FILE", "drive the inputs with these steps; `riovm test --help` lists them",        \
   .text = &(target)->scenario},                                                                   \
  {                                                                                                \
    "case", "TEXT", "play the scenario's case that has this in its name; by default the first",    \
        .text = &(target)->case_name                                                               \
  }

typedef struct session {
  const run_settings *settings;
  program_file program;
  scenario_script *script;
  const script_case *chosen;
  flash_file flash;
  device_set devices;
  server *server;
  network *network;
  peer_set *peers;
  FILE *vcd, *plot, *xy;

  rio_vm *vm;
  condition_scope scope; /* has the names of points, from the program and the scenario */
  pacer pacer;
  keyboard keyboard;
  scenario_player *player;
  timeline *timeline;
  bool holds_cr; /* the last byte printed was a CR, which an LF may yet follow */
  bool has_failed, is_over;
} session;

/* session.c */
exit_status session_run(const run_settings *settings);

/* console.c: prints what an event has to say, and at the end whatever was held back. */
void console_notice(session *self, const rio_event *event);
void console_reply(session *self); /* to the last command, without its colons */
void console_finish(session *self);

#endif
