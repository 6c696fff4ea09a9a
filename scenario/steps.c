/* Every step of a scenario, and those of them that act on the controller. */
#include <string.h>

#include "host/duration.h"
#include "scenario/playing.h"
#include "scenario/reader/reading.h"

/* A refusal fails the case unless the next step looks at it. */
static void refuse(scenario_player *self, const char *what) {
  const rio_diagnostic *error = rio_last_error(self->vm);
  self->refusal = error && error->code ? error->code : NO_CODE;
  if (script_looks_at_refusal(self->script, self->chosen, self->position + 1)) return;
  text_clear(&self->findings);
  if (error) rio_diagnostic_write(error, false, text_append, &self->findings);
  player_fail_on_error(self, what);
}

void player_load(scenario_player *self, const rio_source *source) {
  rio_halt(self->vm, -1);
  self->started = false;
  self->refusal = 0;
  if (rio_load(self->vm, source) != RIO_OK) refuse(self, "the program was refused");
}

static bool play_program(scenario_player *self, const scenario_step *step) {
  if (self->options.keep_program) return true;
  program_file view;
  step_program_view(step, &view);
  player_load(self, &view.source);
  program_close(&view);
  return true;
}

static bool play_start(scenario_player *self, const scenario_step *step) {
  self->start_label = text_of(&step->text);
  if (!self->started) return true;
  self->started = false;
  self->options.start = NULL;
  player_start(self);
  return true;
}

static bool play_wait(scenario_player *self, const scenario_step *step) {
  return self->is_free || player_time_is_up(self, step);
}

static bool play_send(scenario_player *self, const scenario_step *step) {
  bool refused;
  if (!self->waiting) {
    rio_status status = rio_command(self->vm, text_of(&step->text));
    self->has_sent = true;
    self->refusal = 0;
    self->awaits_reply = status == RIO_BUSY;
    refused = status != RIO_OK && status != RIO_BUSY;
  } else {
    refused = ends_with(rio_reply(self->vm, NULL), "?");
  }
  if (!self->awaits_reply) {
    if (refused) refuse(self, "the command was refused");
    return true;
  }
  self->listening = true;
  return player_time_is_up(self, step) &&
         player_fail(self, step, "no reply came within %s", duration_show(step->time).text);
}

/* The port takes no more after an entry until the program has dealt with it. */
static bool play_serial(scenario_player *self, const scenario_step *step) {
  if (!self->waiting) self->serial_left = step->text.length;
  size_t taken = 0;
  const char *rest = text_of(&step->text) + step->text.length - self->serial_left;
  rio_port_receive(self->vm, RIO_PORT_SERIAL, rest, self->serial_left, &taken);
  if ((self->serial_left -= taken) == 0) return true;
  return player_time_is_up(self, step) &&
         player_fail(self, step, "the serial port did not take the last %zu of these bytes in %s",
                     self->serial_left, duration_show(step->time).text);
}

static bool play_power_cycle(scenario_player *self, const scenario_step *step) {
  self->started = true;
  rio_status status = rio_power_cycle(self->vm);
  return status == RIO_OK || status == RIO_FLASH_DAMAGED ||
         player_fail(self, step, "the controller did not power up: %s", rio_status_text(status));
}

static bool play_forget(scenario_player *self, const scenario_step *step) {
  (void)step;
  text_clear(&self->printed);
  return true;
}

#define STEP(kind, pattern, play, meaning)                                                         \
  { STEP_##kind, pattern, meaning, play, NULL, 0, false }
#define PREPARED(kind, pattern, play, prepare, meaning)                                            \
  { STEP_##kind, pattern, meaning, play, prepare, 0, false }
#define CONTAINS(kind, pattern, play, meaning)                                                     \
  { STEP_##kind, pattern, meaning, play, NULL, 0, true }
#define HMI(pattern, meaning)                                                                      \
  PREPARED(EXPECT_HMI, pattern, play_expect_hmi, prepare_hmi_value, meaning)
#define AXIS(words, part, prepare, meaning)                                                        \
  { STEP_MACHINE, "axis AXIS " words, meaning, play_axis, prepare, RIO_SIM_##part, false }

/* A line takes the first form that it fits. Forms with the same first word stand together. */
const step_form step_forms[] = {
    PREPARED(CASE, "case NAME", NULL, prepare_case,
             "Starts a test on a fresh controller. Steps above the first `case` open each one."),
    PREPARED(MODEL, "model MODEL", NULL, prepare_model,
             "Chooses the controller for the whole case."),
    PREPARED(PROGRAM, "program <<", play_program, prepare_program_text,
             "Downloads the lines up to `>>`."),
    PREPARED(PROGRAM, "program FILE", play_program, prepare_program_file, "Downloads a program."),
    PREPARED(NAME, "name WORD POINT", NULL, prepare_name,
             "Gives a point a name, for steps, conditions, reports and pictures."),
    PREPARED(NAME, "name WORD AIn|AOn SIGNAL as BOTTOM to TOP UNIT", NULL, prepare_name,
             "A name whose levels are in engineering units, as in `4-20mA as 0 to 5 m`."),
    PREPARED(NAME, "name WORD AIn|AOn SIGNAL across OHMS ohm as BOTTOM to TOP UNIT", NULL,
             prepare_name, "The same, for a current through a resistor of your own."),
    STEP(START, "start LABEL", play_start,
         "Starts thread 0 here, and not at `#AUTO` or line 0. `start nothing` starts none."),
    STEP(WAIT, "wait TIME", play_wait, "Runs the controller."),
    STEP(SEND, "send \"COMMAND\"", play_send, "Types a line at the terminal."),
    STEP(SERIAL, "serial \"TEXT\"", play_serial,
         "Sends bytes to the serial port. End an entry with `\\r`."),
    STEP(POWER_CYCLE, "power cycle", play_power_cycle,
         "Loses all that was not burned, and starts the burned `#AUTO`."),

    STEP(DRIVE, "set DIn 0|1", play_set, "Drives a digital input, which rests at 1."),
    STEP(DRIVE, "set AIn LEVEL", play_set, "Drives an analog input, which rests at 0 V."),
    STEP(DRIVE, "set ENCn COUNTS", play_set, "Turns an encoder to a position."),
    STEP(DRIVE, "set ENCn fault BITS", play_fault,
         "Gives a serial encoder the status bits that `_SE` reads."),
    STEP(DRIVE, "ramp AIn FROM TO TIME", play_ramp, "Moves an analog input steadily."),
    STEP(DRIVE, "ramp ENCn FROM TO TIME", play_ramp, "Turns an encoder steadily."),
    STEP(DRIVE, "pulse DIn COUNT PERIOD", play_pulse,
         "Flips an input for the first half of each period."),
    STEP(DRIVE, "plant AIn from AOn|DOn gain G lag TIME", play_plant,
         "A first-order process: the input approaches G times the output."),
    STEP(DRIVE, "wire DOn to DIn after TIME", play_wire,
         "The input follows the output, that late."),
    STEP(DRIVE, "wire DOn to DIn inverted after TIME", play_inverted_wire,
         "The input goes low when the output goes on, as through a relay contact."),
    STEP(DRIVE, "wire AOn to AIn after TIME", play_wire, "The same for a voltage."),
    STEP(DRIVE, "tank AIn from LEVEL to LEVEL", play_tank,
         "The input is the level of a tank, which only its flows change, between these ends."),
    STEP(DRIVE, "fill AIn RATE per SPAN", play_fill, "A steady inflow, in place of the last."),
    STEP(DRIVE, "fill AIn RATE per SPAN by AOn|DOn", play_fill,
         "An inflow that an output drives, as through a valve."),
    STEP(DRIVE, "drain AIn RATE per SPAN", play_drain, "A steady outflow, in place of the last."),
    STEP(DRIVE, "drain AIn RATE per SPAN by AOn|DOn", play_drain,
         "An outflow that an output drives, as through a pump."),
    PREPARED(DRIVE, "float DIn on AIn is 0|1 ABOVE|BELOW LEVEL", play_float, prepare_plain_float,
             "A switch that has this value while the level is `above` or `below` that."),
    STEP(DRIVE, "float DIn on AIn is 0|1 ABOVE|BELOW LEVEL until LEVEL", play_float,
         "The same, but once tripped it stays so until the level is back past the second."),
    PREPARED(DRIVE, "replay FILE", play_replay, prepare_replay, "Drives inputs from a CSV log."),

    STEP(MACHINE, "machine stage", play_machine,
         "Every axis is a stage with limits, a home switch, an index and an encoder, wired to suit "
         "the program."),
    AXIS("limits REVERSE FORWARD", LIMITS, prepare_limits,
         "Limit switches at these true positions."),
    AXIS("switches WIRING", SWITCHES, NULL,
         "They are `normally-closed`, as `CN 1` expects, or `normally-open`."),
    AXIS("home POSITION", HOME, NULL,
         "Under the factory `CN`, `_HM` is 0 below this position and 1 from it up."),
    AXIS("index every SPACING from POSITION", INDEX, NULL, "The encoder's index pulses."),
    AXIS("encoder RATIO", ENCODER, NULL, "Encoder counts for each step of a stepper."),
    AXIS("auxiliary RATIO", AUXILIARY, NULL,
         "Auxiliary encoder counts for each main one of a servo."),
    AXIS("motor", MOTOR, NULL, "A servo is a real motor, which only its gains make follow."),
    AXIS("inertia KG-M2", MOTOR, NULL, "A motor with this inertia, and not 2e-5."),
    AXIS(
        "amplifier NM/V turn SPACING", AMPLIFIER, NULL,
        "A motor with this torque for each volt and these counts in a turn, and not 0.2 and 4000."),
    AXIS("friction DRAG", FRICTION, NULL, "A motor with this friction, in N m."),
    AXIS("load TORQUE", LOAD, NULL, "A motor that a steady torque pulls forward, in N m."),
    AXIS("jam", JAM, prepare_jam, "The shaft stops turning."),
    AXIS("free", JAM, NULL, "It turns again."),
    AXIS("push DISTANCE", PUSH, NULL, "The shaft is moved by hand, or slips."),
    AXIS("fault FAULT", FAULTS, NULL,
         "Its amplifier reports `over-current`, `over-voltage`, `over-temperature`, "
         "`under-voltage`, `hall`, `lock-out` or `none`."),
    STEP(MACHINE, "abort ON|OFF", play_abort,
         "`abort on` makes the abort input active, and `abort off` releases it."),

    STEP(NETWORK, "peer ADDRESS", play_peer,
         "A Modbus server answers at this address, on any port, after 1 ms. It holds zeros."),
    PREPARED(NETWORK, "peer ADDRESS TABLE N VALUE", play_peer_word, prepare_peer_word,
             "Sets one of its values. TABLE is `coil`, `discrete`, `input` or `holding`."),
    PREPARED(NETWORK, "peer ADDRESS TABLE N float NUMBER", play_peer_float, prepare_peer_float,
             "Sets two registers to a float, high word first."),
    STEP(NETWORK, "peer ADDRESS silent", play_silent_peer, "It stops answering."),
    STEP(NETWORK, "peer ADDRESS refusing", play_refusing_peer,
         "It answers every request with exception 4."),
    STEP(NETWORK, "peer ADDRESS gone", play_gone_peer, "Its connections break, and new ones fail."),
    STEP(NETWORK, "drop handle H", play_drop_handle,
         "The connection breaks: error 123, and `#TCPERR`."),
    PREPARED(NETWORK, "hmi write TABLE N VALUE", play_hmi_write, prepare_hmi_write,
             "A Modbus master writes one of the controller's coils or holding registers."),
    PREPARED(NETWORK, "hmi write TABLE N float NUMBER", play_hmi_write, prepare_hmi_write,
             "It writes a float."),

    PREPARED(EXPECT_PEER, "expect peer ADDRESS TABLE N VALUE", play_expect_peer, prepare_peer_word,
             "The peer holds this value. Waits up to 10 s."),
    HMI("expect hmi TABLE N VALUE", "A Modbus master reads this value. Waits up to 10 s."),
    HMI("expect hmi TABLE N VALUE +/- MARGIN", "The same, within a tolerance."),
    HMI("expect hmi TABLE N float NUMBER", "It reads this float."),
    HMI("expect hmi TABLE N float NUMBER +/- MARGIN", "The same, within a tolerance."),
    HMI("expect within TIME hmi TABLE N VALUE", "It reads the value before the time is up."),
    HMI("expect within TIME hmi TABLE N VALUE +/- MARGIN", "The same, within a tolerance."),
    HMI("expect within TIME hmi TABLE N float NUMBER", "The same for a float."),
    HMI("expect within TIME hmi TABLE N float NUMBER +/- MARGIN", "The same, within a tolerance."),
    STEP(EXPECT_HMI, "expect hmi exception EXCEPTION", play_expect_hmi_exception,
         "The `hmi write` just above was refused with this Modbus exception."),
    STEP(EXPECT_MESSAGE, "expect message \"TEXT\"", play_expect_message,
         "The next line that the program prints is exactly this. Waits up to 10 s."),
    STEP(EXPECT_MESSAGE, "expect within TIME message \"TEXT\"", play_expect_message,
         "The same, waiting that long."),
    CONTAINS(EXPECT_MESSAGE, "expect message contains \"PART\"", play_expect_message,
             "The next line that the program prints has this in it. Waits up to 10 s."),
    CONTAINS(EXPECT_MESSAGE, "expect within TIME message contains \"PART\"", play_expect_message,
             "The same, waiting that long."),
    STEP(EXPECT_OUTPUT, "expect output \"TEXT\"", play_expect_output,
         "The next bytes printed are these, as of a prompt with no line end. Waits up to 10 s."),
    STEP(EXPECT_NO_MESSAGE, "expect no message", play_expect_no_message,
         "All that was printed has been matched."),
    STEP(EXPECT_REPLY, "expect reply \"TEXT\"", play_expect_reply,
         "The answer to the last `send`, without its closing CR LF and colon."),
    CONTAINS(EXPECT_REPLY, "expect reply contains \"PART\"", play_expect_reply,
             "That answer has this in it."),
    STEP(EXPECT_ERROR, "expect error CODE", play_expect_error,
         "The `send` or `program` just above was refused with this code, or else the next run-time "
         "error has it. Waits up to 10 s."),
    STEP(EXPECT_ERROR, "expect within TIME error CODE", play_expect_error,
         "The same, waiting that long."),
    STEP(EXPECT_REPORT, "expect report \"TEXT\"", play_expect_report,
         "The controller's own report of the last error, such as `?001 SD14`."),
    STEP(EXPECT_WITHIN, "expect within TIME COND", play_expect_within,
         "Comes true before the time is up."),
    STEP(EXPECT, "expect COND", play_expect, "Is true now."),
    STEP(ALWAYS, "always COND", play_guard, "Is true from here to the end of the case."),
    STEP(NEVER, "never COND", play_guard, "Is false from here to the end of the case."),
    STEP(AFTER, "after COND within TIME COND", play_guard,
         "From here on, each time the first becomes true, the second does in time."),
    STEP(FORGET, "forget messages", play_forget, "Drops what has been printed and not matched."),

    STEP(FREE, "free INPUTS", play_free,
         "For `riovm prove`: from here on, these inputs may change at any moment."),
    STEP(FREE, "free VARIABLE in VALUES", play_free,
         "Likewise, the host may give this variable any of these values."),
    STEP(ASSIGN, "assign VARIABLE NUMBER", play_assign,
         "The host gives a variable a value, which takes no time."),
    STEP(TIMING, "command time PERIOD", play_command_time,
         "From here on, a command takes so long."),
    STEP(TIMING, "split lines", play_split_lines,
         "From here on, a step may come between two commands of a line."),
    STEP(TIMING, "delay thread THREAD by TIME", play_delay,
         "Its present wait for a time, or else its next start or wait, ends so much later."),
    {0},
};
