/* A random session on any model: a program whose threads poll, call and wait, and a host that
 * meddles between runs. The operands that are polled and the commands that are typed come from the
 * help, so a new one takes part without a word here. */
#ifndef TESTS_VM_SESSION_H
#define TESTS_VM_SESSION_H

#include "tests/support/plant.h"

typedef struct session {
  rig *rig;
  plant plant;
  unsigned roles; /* the plant's */
  char *program;
  const rio_model *model;
  uint64_t dice;    /* the host's */
  bool is_timeless; /* the program never reads a clock */
  bool is_cut;      /* each span is run in pieces */
  uint64_t cut_dice;
} session;

static const char *model_for(uint64_t seed) {
  static const char *const OPTIONS[] = {"RIO-47142-QUAD-PWM-HS-RTC", "RIO-47300-SSI-24EX"};
  size_t parts = 0;
  while (rio_model_at(parts)) parts++;
  size_t chosen = (size_t)(seed % (parts + 2));
  return chosen < parts ? rio_model_at(chosen) : OPTIONS[chosen - parts];
}

/* Whether a line of the text would be a motion command on a motion controller, as a RIO's KP would.
 */
static bool names_motion(const char *text) {
  const rio_help *help;
  for (const char *line = text; line; line = strchr(line, '\n') ? strchr(line, '\n') + 1 : NULL)
    for (size_t i = 0; (help = rio_help_at(i)); i++)
      if (help->is_motion && help->topic == RIO_TOPIC_COMMAND && strncmp(line, help->name, 2) == 0)
        return true;
  return false;
}

/* Motion keeps step with the servo clock, and so is not timeless. */
static const rio_help *any_topic(const session *s, uint64_t *dice, rio_topic topic) {
  int count = 0;
  while (rio_help_at((size_t)count)) count++;
  for (;;) {
    const rio_help *help = rio_help_at((size_t)below(dice, count));
    if (help->topic == topic && !(s->is_timeless && names_motion(help->example))) return help;
  }
}

/* Handles are no part of a snapshot, so only a session with a peer may touch them. */
static bool is_allowed(const session *s, const char *text) {
  bool uses_handles = strstr(text, "IH") || strstr(text, "{M}") || strstr(text, "DR");
  bool uses_time = strstr(text, "TIME") || strstr(text, "RT") || strstr(text, "RY") ||
                   strstr(text, "QR") || strstr(text, "RO");
  return (!uses_handles || (s->roles & PLANT_PEER)) && !(uses_time && s->is_timeless);
}

/* ---- The program ----------------------------------------------------------------------------- */

static void put_operand(const session *s, uint64_t *dice, FILE *out) {
  for (;;) {
    char text[32];
    const char *name = any_topic(s, dice, RIO_TOPIC_OPERAND)->name;
    snprintf(text, sizeof text, "%s%s", name, ONE_OF(dice, "", "", "0", "1", "A", "A2"));
    if (!is_allowed(s, text) || rio_evaluate(s->rig->vm, text, &(rio_num){0}) != RIO_OK) continue;
    fputs(text, out);
    return;
  }
}

static const char *any_call(const session *s, uint64_t *dice) {
  if (!(s->model->features & RIO_HAS_ARGUMENTS)) return ONE_OF(dice, "JS #nil", "JS #inc,a=1");
  return ONE_OF(dice, "JS #sum(a,b);c=_JS", "JS #ref(&b)", "JS #arr(\"t\",a)", "JS #own",
                "JS #deep(&c,2)", "JS #nil");
}

static const char *any_work(const session *s, uint64_t *dice) {
  int kind = below(dice, 12);
  if (kind < 2) return any_call(s, dice);
  if (kind < 3 && (s->roles & PLANT_PEER))
    return ONE_OF(dice, "a=@IN[1001]+b", "OB 1002,a", "t[a&3]=@OUT[1002]", "JS #inc,@IN[1002]");
  if (kind < 9)
    return ONE_OF(dice, "a=@IN[2]", "b=a+1;b=0", "OB 3,@IN[1]", "NO", "t[1]=a", "t[0]=t[1]",
                  "OP _TI0&7", "c=t[2]", "b=@OUT[2]", "a=@IN[b&3+1]", "SB 1", "c=u");
  return ONE_OF(dice, "WT 2", "AI 2", "AT -3", "SB 2;CB 2", "t[3]=t[3]+1&3", "u=1", "DA u",
                "IF @IN[2]=0;b=b+1&7;WT 1;ENDIF");
}

/* Each thread waits for an operand to change, does a little, and tells what it saw. */
static void put_thread(const session *s, uint64_t *dice, FILE *out, int thread) {
  fprintf(out, "#t%d;w%d=0\n#p%d%s", thread, thread, thread, ONE_OF(dice, "\n", ";"));
  for (int i = below(dice, 3); i > 0; i--) fprintf(out, "%s\n", any_work(s, dice));
  fprintf(out, "v%d=", thread);
  put_operand(s, dice, out);
  fputs("+", out);
  put_operand(s, dice, out);
  fprintf(out, "\nJP #p%d,v%d=w%d\nw%d=v%d;MG w%d;WT 1\n%s\nJP #p%d\n", thread, thread, thread,
          thread, thread, thread, any_work(s, dice), thread);
}

static void put_subroutines(const session *s, FILE *out) {
  bool is_dmc = s->model->features & RIO_HAS_DMC_DIALECT;
  fputs("#nil;EN\n#inc;b=b+1&3;EN\n", out);
  if (s->model->features & RIO_HAS_ARGUMENTS)
    fputs("#sum;^c=^a+^b;EN,,^c\n#ref;^a=^a+1&3;EN\n#arr;^a[2]=^b+^a[-1];EN\n#own;^h=^h+1;EN\n"
          "#deep;^a=^b;JS #deep(&^a,^b-1),^b>0;EN\n",
          out);
  fprintf(out, "#ININT%s;c=c+1&7;WT 1;RI 1\n", is_dmc ? "" : "0");
  fputs("#TCPERR;MG \"lost\";RE 1\n#CMDERR;MG _TC;WT 1\nIF _ED1>0;HX _ED1;XQ _ED3,_ED1,1;ENDIF\n"
        "IF _ZS0>8;ZS;JP #t0;ENDIF;EN 1\n",
        out);
}

static char *write_program(const session *s, uint64_t dice) {
  char *text;
  size_t size;
  FILE *out = open_memstream(&text, &size);
  int threads = 1 + below(&dice, 2) * below(&dice, s->model->threads);
  fputs("#AUTO;DM t[4];a=0;b=0;c=0;u=0\n", out);
  if (s->roles & PLANT_PEER) fputs("IHA=127,0,0,1<502>2\n", out);
  if (below(&dice, 2))
    fputs(s->model->features & RIO_HAS_DMC_DIALECT ? "II 5\n" : "II 0,0,-5\n", out);
  for (int thread = 1; thread < threads; thread++) fprintf(out, "XQ #t%d,%d\n", thread, thread);
  for (int thread = 0; thread < threads; thread++) put_thread(s, &dice, out, thread);
  put_subroutines(s, out);
  fclose(out);
  return text;
}

/* ---- The host -------------------------------------------------------------------------------- */

static void type_line(session *s, const char *line) {
  rio_status status = rio_command(s->rig->vm, line);
  size_t length;
  const char *reply = rio_reply(s->rig->vm, &length);
  fprintf(s->rig->log, "%s gave %d:", line, status);
  for (size_t i = 0; i < length; i++) fputc(reply[i] ? reply[i] : '0', s->rig->log);
  fputc('\n', s->rig->log);
}

static void type_example(session *s) {
  const char *example = any_topic(s, &s->dice, RIO_TOPIC_COMMAND)->example;
  if (example && *example != '#' && is_allowed(s, example)) type_line(s, example);
}

static void use_debugger(session *s) {
  char line[32];
  snprintf(line, sizeof line, "BK %d", 1 + below(&s->dice, 8));
  type_line(s, ONE_OF(&s->dice, line, line, "SL 200", "SL 3", "SL", "BK", "BK"));
}

static void set_a_point(session *s) {
  static const rio_io KINDS[] = {RIO_DI, RIO_DI, RIO_DI,      RIO_DO,
                                 RIO_AI, RIO_AO, RIO_ENCODER, RIO_PULSES};
  rio_io kind = KINDS[below(&s->dice, 8)];
  int index = below(&s->dice, kind == RIO_DI ? 6 : 3);
  rio_num value = below(&s->dice, 12) ? RIO_NUM(below(&s->dice, 2)) : RIO_STALE;
  rio_set_io(s->rig->vm, kind, index, value);
}

static void disturb_plant(session *s) {
  switch (below(&s->dice, 5)) {
  case 0: s->plant.capacity = s->plant.capacity < 0 ? 0 : -1; break;
  case 1: s->plant.is_silent = !s->plant.is_silent; break;
  case 2: s->plant.stale ^= UINT64_C(1) << 2; break;
  case 3: s->plant.news = RIO_DEVICE_LOST; break;
  default:
    plant_close(&s->plant, 0);
    rio_port_notify(s->rig->vm, 0, RIO_PORT_LOST);
    break;
  }
}

static void meddle(session *s) {
  rio_vm *vm = s->rig->vm;
  switch (below(&s->dice, 16)) {
  case 0:
  case 1: use_debugger(s); break;
  case 2: rig_load(s->rig, below(&s->dice, 4) ? "#A\n#A\n" : s->program); break;
  case 3: rio_start(vm, NULL, 0); break;
  case 4:
    rio_set_variable(vm, ONE_OF(&s->dice, "a", "w0", "fresh"), RIO_NUM(below(&s->dice, 3)));
    break;
  case 5: rio_set_array(vm, "t", 2, 1, &(rio_num){RIO_NUM(below(&s->dice, 3))}); break;
  case 6: type_line(s, ONE_OF(&s->dice, "xx", "TC", "HX 1", "DA u", "t[1]=2", "RC 0", "\\")); break;
  case 7: rio_port_receive(vm, RIO_PORT_SERIAL, ONE_OF(&s->dice, "b=", "2\r"), 2, NULL); break;
  case 8: disturb_plant(s); break;
  case 9:
  case 10:
  case 11: set_a_point(s); break;
  default: type_example(s); break;
  }
}

static void log_name(void *user, const char *name, rio_num value) {
  fprintf(user, "%s=%" PRId64 " ", name, value);
}

static void log_controller(const session *s) {
  rig *r = s->rig;
  rio_num elements[4] = {0};
  rio_get_array(r->vm, "t", 0, 4, elements);
  for (int i = 0; i < 4; i++) log_name(r->log, "t", elements[i]);
  rio_each_symbol(r->vm, RIO_VARIABLE, log_name, r->log);
  for (int i = 0; i < s->model->threads; i++) {
    const rio_thread_info *thread = rio_thread_at(r->vm, i);
    fprintf(r->log, "%d at %d:%d under %d; ", thread->state, thread->place.line,
            thread->place.column, thread->caller_count);
  }
  fprintf(r->log, "%" PRIu64 " commands by %" PRId64 "\n", rio_inspect(r->vm)->commands,
          rio_now(r->vm));
}

/* A scan begins each run, so a session with a back end is not cut. */
static void run_span(session *s, rio_time span) {
  rio_vm *vm = s->rig->vm;
  rio_time until = rio_now(vm) + span;
  while (s->is_cut && !(s->roles & PLANT_BACKEND) && rio_now(vm) < until) {
    rio_time next = rio_now(vm) + below(&s->cut_dice, 9000) * RIO_MICROSECOND;
    rio_run_until(vm, next < until ? next : until, (uint64_t)below(&s->cut_dice, 300));
  }
  rio_status status;
  do status = rio_run_until(vm, until, 0);
  while (status == RIO_FAILED || status == RIO_DEVICE_LOST);
}

/* Runs a while, and then lets the host do something. */
static void take_step(session *s) {
  run_span(s, below(&s->dice, below(&s->dice, 4) ? 4000 : 40000) * RIO_MICROSECOND);
  log_controller(s);
  plant_attend(&s->plant, s->rig->vm);
  meddle(s);
}

/* `s` has its roles and manners set, and is otherwise zeroed. The program is loaded, not started.
 */
static void open_session(session *s, uint64_t seed, bool optimize) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = model_for(seed);
  config.optimize = optimize;
  config.jitter_seed = seed % 7 == 0 ? (uint32_t)seed : 0;
  plant_attach(&s->plant, &config, s->roles);
  s->rig = rig_new(&config, NULL);
  s->model = rio_inspect(s->rig->vm)->model;
  s->dice = ~seed;
  s->cut_dice = seed * 3;
  s->program = write_program(s, seed);
  cr_assert_eq(rig_load(s->rig, s->program), RIO_OK, "%s\n%s", rio_last_error(s->rig->vm)->message,
               s->program);
}

static void close_session(session *s) {
  rig_free(s->rig);
  plant_free(&s->plant);
  free(s->program);
}

#endif
