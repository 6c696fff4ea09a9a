/* riovm: Galil's RIO and DMC language as a library. This header is the manual.
 *
 * One rio_vm is one controller. It does no I/O, reads no clock and shares nothing with any other:
 * the host gives it bytes and time, and gets back bytes and the time of its next event. Different
 * controllers may be used on different threads; each is used by one thread at a time.
 *
 * Structs that the host fills start with `size`, which the host sets to the struct's sizeof.
 * rio_config and rio_source have initialisers that do so. Fields past a smaller size take their
 * defaults. A size that cuts a field in two is RIO_INVALID, and so is a struct from a newer header
 * that sets a field which this library lacks. The library copies each before the call returns.
 *
 * Structs that the library hands out are reached through const pointers, and may gain fields at
 * their ends. Five never will: rio_place, rio_edit, rio_part and rio_usage, which lie in arrays and
 * inside other structs, and rio_peer, whose padding would hide a new field. Enums may gain values.
 * Text is UTF-8.
 *
 * Callbacks. Those marked [reads] below may be called from any callback, and those marked
 * [writes] from any callback except the allocator and those of rio_load, rio_check, rio_pack and
 * the other functions that take one as an argument. Any other call on the same controller is
 * refused with RIO_IN_CALLBACK, or if it has no status does nothing. The allocator may call
 * nothing. A call from a callback never changes the last error. */
#ifndef RIOVM_H
#define RIOVM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define RIO_VERSION "0.1.0"

#if defined(RIO_BUILDING_DLL)
#define RIO_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define RIO_API __attribute__((visibility("default")))
#else
#define RIO_API
#endif

typedef struct rio_vm rio_vm;

typedef enum rio_status {
  RIO_OK,
  RIO_REFUSED,       /* the controller would answer `?`; rio_last_error says why */
  RIO_NO_MEMORY,     /* the allocator failed or the cap was reached; nothing has changed */
  RIO_INVALID,       /* an argument is not one that this function takes */
  RIO_NOT_FOUND,     /* no such model, variable, array, label, line or point */
  RIO_IN_CALLBACK,   /* a callback may not make this call */
  RIO_BUSY,          /* not now: a queue is full, or a command still waits for its peer */
  RIO_DEVICE_LOST,   /* a back end has lost its device */
  RIO_FLASH_FAILED,  /* the storage could not be read or written */
  RIO_FLASH_DAMAGED, /* a checksum is wrong; the sound parts were loaded, and _RS tells which */
  RIO_FLASH_TOO_NEW, /* a later release wrote this flash image; nothing has changed */
  /* Why a run came back. It returns RIO_OK if its time or its budget was used up. */
  RIO_ENDED,  /* no thread is running */
  RIO_STUCK,  /* every thread waits or polls for something that only the host can change */
  RIO_FAILED, /* a run-time error stopped every thread; see rio_last_error */
  RIO_PAUSED  /* a breakpoint or rio_pause; the next run goes on from there */
} rio_status;

/* The library's RIO_VERSION, and a few words for a status. */
RIO_API const char *rio_version(void);
RIO_API const char *rio_status_text(rio_status status);

/* Takes the next piece of some text. Pieces are not NUL-terminated. */
typedef void rio_writer(void *user, const char *bytes, size_t length);

/* ---- Numbers and time ------------------------------------------------------------------------ */

/* The language's one type: a 48-bit count of 1/65536ths. Numbers passed in wrap at 48 bits. */
typedef int64_t rio_num;
#define RIO_NUM_ONE INT64_C(65536)
#define RIO_NUM(whole) (RIO_NUM_ONE * (whole))
#define RIO_NUM_TEXT_SIZE 32

/* Every rio_num is exactly a double. The other way goes to the nearest, a half away from zero, and
 * saturates; NaN gives 0. */
RIO_API double rio_num_to_double(rio_num number);
RIO_API rio_num rio_num_from_double(double value);

/* Reads a literal with an optional sign: `-1.5`, `$FF.8` or `"TEXT"`. */
RIO_API rio_status rio_num_parse(const char *text, rio_num *number);

/* Writes what MG would under a formatter such as "F4.2", "Z10.0", "$8.4" or "S6", and a NUL. A
 * NULL formatter gives the shortest decimal that reads back the same, with no leading space.
 * Returns the length, or 0 if the formatter is not one. */
RIO_API size_t rio_num_format(rio_num number, const char *formatter, char text[RIO_NUM_TEXT_SIZE]);

/* Virtual nanoseconds since rio_new. Only rio_restore puts this clock back. TIME restarts at a
 * reset, and this does not. */
typedef int64_t rio_time;
#define RIO_MICROSECOND INT64_C(1000)
#define RIO_MILLISECOND INT64_C(1000000)
#define RIO_SECOND INT64_C(1000000000)
#define RIO_FOREVER INT64_MAX

/* ---- Models and help ------------------------------------------------------------------------- */

typedef enum rio_feature {
  RIO_HAS_RIO_DIALECT = 1 << 0,
  RIO_HAS_DMC_DIALECT = 1 << 1,
  RIO_HAS_AQ_RANGES = 1 << 2, /* analog inputs are configurable up to +-10 V, not fixed at 0-5 V */
  RIO_HAS_DQ_RANGES = 1 << 3, /* likewise analog outputs */
  RIO_HAS_CLOCK = 1 << 4,
  RIO_HAS_CALENDAR = 1 << 5,
  RIO_HAS_PULSE_COUNTER = 1 << 6,
  RIO_HAS_PWM = 1 << 7,
  RIO_HAS_QUAD = 1 << 8,
  RIO_HAS_SSI = 1 << 9,
  RIO_HAS_BISS = 1 << 10,
  RIO_HAS_BACKTICK = 1 << 11,
  RIO_HAS_MODULUS = 1 << 12,
  RIO_HAS_ARGUMENTS = 1 << 13, /* JS with arguments, ^a, _JS and a[-1] */
  RIO_HAS_IN_COMMAND = 1 << 14,
  /* A motion controller has one of these: the family whose motion it follows. */
  RIO_HAS_MOTION_40X0 = 1 << 15,
  RIO_HAS_MOTION_41X3 = 1 << 16,
  RIO_HAS_MOTION_30010 = 1 << 17,
  RIO_HAS_MOTION_21X3 = 1 << 18
} rio_feature;

typedef struct rio_model {
  char name[64];     /* with its options, as in RIO-47142-QUAD */
  char firmware[32]; /* the answer to ^R^V */
  uint32_t features; /* rio_feature bits */
  int threads, lines, width, labels, variables, arrays, elements;
  int first_point; /* 0 on a RIO; motion controllers number their I/O from 1 */
  int digital_inputs, digital_outputs, analog_inputs, analog_outputs;
  int analog_input_bits, analog_output_bits;
  uint8_t sinking_banks, low_power_banks; /* a bit for each bank of eight outputs */
  int loops, handles, axes;
  int amplifier; /* a built-in one, such as 43547 for a DMC-4143-D3547, or 0 */
} rio_model;

/* Each of these lists a table: count `index` up from 0 until the result is NULL. */
RIO_API const char *rio_model_at(size_t index);

typedef enum rio_topic {
  RIO_TOPIC_COMMAND,
  RIO_TOPIC_FUNCTION,
  RIO_TOPIC_OPERAND,
  RIO_TOPIC_ERROR
} rio_topic;

typedef struct rio_help {
  rio_topic topic;
  const char *name;    /* "II", "@SIN", "_TI", "TIME", or an error's code: "6" */
  const char *syntax;  /* for an error, the device's text */
  const char *summary; /* plain sentences */
  const char *example; /* a program if it starts with a label, else terminal lines; may be NULL */
  const char *model;   /* a model on which the example runs */
  bool is_motion;      /* it is of motion */
} rio_help;

RIO_API const rio_help *rio_help_at(size_t index);

/* An automatic subroutine: a label that the controller starts by itself. */
typedef struct rio_subroutine {
  const char *label;  /* without its `#` */
  uint32_t dialects;  /* RIO_HAS_RIO_DIALECT, RIO_HAS_DMC_DIALECT or both */
  const char *ending; /* the command that returns from it: "EN", "RE" or "RI" */
  const char *when;   /* a phrase, such as "when a connection is lost" */
} rio_subroutine;

RIO_API const rio_subroutine *rio_subroutine_at(size_t index);

/* Writes a topic's page, with the ranges that hold on this controller's model. [reads] */
RIO_API rio_status rio_help_write(const rio_vm *vm, const char *name, rio_writer *write,
                                  void *user);

/* The command, function or operand of this name, as in "KP", "@SIN", "_TPA" or "_TP". NULL if this
 * controller's model lacks it. [reads] */
RIO_API const rio_help *rio_help_find(const rio_vm *vm, const char *name);

/* Writes what a field of a command, counted from 0, or the argument of a function is, and its range
 * on this model if it has one: "thread: 0 to 3". [reads] */
RIO_API rio_status rio_help_write_field(const rio_vm *vm, const char *name, int field,
                                        rio_writer *write, void *user);

/* ---- Diagnostics ----------------------------------------------------------------------------- */

typedef enum rio_severity { RIO_NOTE, RIO_WARNING, RIO_ERROR } rio_severity;

/* A stretch of one line of the user's own file. */
typedef struct rio_place {
  const char *file;
  int line, column; /* from 1, in characters; line is 0 where there is no place */
  int length;       /* in characters */
  int program_line; /* the controller's number for it, from 0, or -1 */
  const char *text; /* the whole line, not NUL-terminated */
  size_t text_length;
} rio_place;

/* Replaces a stretch of one of the user's files. Lines and columns count as a rio_place's do. */
typedef struct rio_edit {
  const char *file;
  int line, column;         /* of the first character to go */
  int end_line, end_column; /* of the first that stays; the same place for an insertion */
  const char *text;         /* what takes their place, with LF for a line end */
} rio_edit;

/* A fix that a tool can make. Its edits are made together, each on the text that was checked. They
 * are in the order of that text, and do not overlap. */
typedef struct rio_correction {
  const char *title; /* a phrase for a menu, such as "write `n=n+1`" */
  bool is_certain;   /* nothing else can have been meant, so it may be made without asking */
  const rio_edit *edits;
  int edit_count;
} rio_correction;

typedef struct rio_diagnostic {
  rio_severity severity;
  const char *rule;
  const char *message;
  const char *fix;       /* or NULL */
  int code;              /* the device's error code, or 0 */
  const char *code_text; /* the device's words for it, or NULL */
  rio_place place;
  int thread;               /* of a run-time error, else -1 */
  const rio_place *callers; /* its call stack, innermost first */
  int caller_count;
  bool handled; /* #CMDERR or #TCPERR took it */
  /* Only a check fills in the rest. rio_diagnostic_write reads none of it. */
  const rio_correction *correction; /* or NULL; it mends the repeats too */
  const rio_place *repeats;         /* the same mistake further on, up to 1,000 times */
  int repeat_count;
} rio_diagnostic;

/* The diagnostic lasts until the callback returns. */
typedef void rio_diagnostic_fn(void *user, const rio_diagnostic *diagnostic);

/* Writes `FILE:LINE:COL: error: text [rule]`, the source line, a caret and the fix. */
RIO_API void rio_diagnostic_write(const rio_diagnostic *diagnostic, bool colour, rio_writer *write,
                                  void *user);

typedef struct rio_rule {
  const char *name;
  rio_severity severity;
  const char *summary;
  const char *explanation;
  const char *example; /* a program that the rule reports, or NULL */
} rio_rule;

RIO_API const rio_rule *rio_rule_at(size_t index);

/* ---- What a host supplies -------------------------------------------------------------------- */

/* Like realloc. A NULL block is a new one; a new size of 0 frees it, and must not fail. */
typedef void *rio_allocator(void *user, void *block, size_t old_size, size_t new_size);

typedef enum rio_io {
  RIO_DI,            /* 0 or 1 at the pin, before IQ. Inputs rest at 1. */
  RIO_DO,            /* 0 or 1 */
  RIO_AI,            /* volts at the pin, before the converter */
  RIO_AO,            /* volts, after the converter */
  RIO_ENCODER,       /* counts at the encoder, before WE */
  RIO_ENCODER_FAULT, /* a serial encoder's status bits, as in _SE */
  RIO_PULSES,        /* setting point 0 adds pulses that were counted outside to _PC */
  RIO_PWM_DUTY,      /* percent of each period that channel 0 or 1 is high; -1 while it is off */
  RIO_PWM_FREQUENCY  /* hertz */
} rio_io;

/* Given to rio_set_io, marks an input as unknown: a thread that reads it waits for a new value. */
#define RIO_STALE INT64_MIN

/* Real I/O behind the process image. No function may block, and any may be NULL. */
typedef struct rio_backend {
  size_t size;
  /* Whether the point exists. A program that uses one that does not gets error 6. */
  bool (*has)(void *self, rio_io kind, int index);
  /* Called as each run begins, to pass on new inputs through rio_set_io. Outputs set from here are
   * adopted and not written back. Returns RIO_DEVICE_LOST once for each loss: that runs #TCPERR,
   * or without one stops the program and is what the run returns. */
  rio_status (*scan)(void *self, rio_vm *vm);
  /* Queues one change of an output, in program order. After RIO_BUSY the same change is offered
   * again, as each run begins and each millisecond, and later ones wait behind it. The program
   * reads the new value meanwhile, and the statement that wrote it waits. Any other failure is
   * error 130 in that statement, and the output reads as it did before. */
  rio_status (*write)(void *self, rio_io kind, int index, rio_num value);
} rio_backend;

/* Where BN, BP and BV burn to. Without one, flash lasts as long as the rio_vm. */
typedef struct rio_storage {
  size_t size;
  /* Lends the image until the next call. A length of 0 is blank flash. */
  rio_status (*load)(void *self, const void **bytes, size_t *length);
  /* Replaces the image, wholly or not at all. */
  rio_status (*save)(void *self, const void *bytes, size_t length);
} rio_storage;

/* A port is an Ethernet handle, counted from 0 for A, or one of these. */
enum { RIO_PORT_SERIAL = -1, RIO_PORT_CONSOLE = -2 /* rio_command */, RIO_PORT_MAIL = -3 };

typedef enum rio_protocol { RIO_UDP = 1, RIO_TCP = 2 } rio_protocol;

typedef struct rio_peer {
  size_t size;
  rio_protocol protocol;
  uint32_t address; /* IPv4, first byte highest */
  uint16_t port;
  uint16_t local_port; /* for an incoming peer; one that came to 502 speaks Modbus */
  bool outgoing;
} rio_peer;

/* The controller's wires. Without them every peer is unreachable. No function may block or call
 * rio_port_*: answers are given later, between runs. */
typedef struct rio_network {
  size_t size;
  /* One write or datagram, to a handle or to the serial port. */
  void (*send)(void *self, int handle, const void *bytes, size_t length);
  /* IH asks for a connection. The host answers with rio_port_notify. */
  void (*connect)(void *self, int handle, const rio_peer *peer);
  void (*close)(void *self, int handle);
  /* HS has exchanged two handles' connections. */
  void (*swap)(void *self, int first, int second);
} rio_network;

typedef enum rio_event_kind {
  RIO_EVENT_MESSAGE,    /* text: what a program printed, with its CR LF, never marked by CW */
  RIO_EVENT_REPORT,     /* text: the controller's own `?001 ...` */
  RIO_EVENT_TRACE,      /* text: a line under TR 1 */
  RIO_EVENT_DIAGNOSTIC, /* a run-time error, a warning, or something found by rio_load */
  RIO_EVENT_OUTPUT,     /* io, index, value: an output has changed */
  RIO_EVENT_THREAD,     /* thread, index: it has entered the rio_thread_state `index` */
  RIO_EVENT_PROGRAM,    /* the program has been replaced or edited */
  RIO_EVENT_RESET,      /* RS, a master reset or a power cycle */
  RIO_EVENT_REPLY,      /* a rio_command that was RIO_BUSY has finished; see rio_reply */
  /* These slow the program, and are sent only while rio_watch asks for them. */
  RIO_EVENT_LINE,   /* thread, line: about to run from the start of this program line */
  RIO_EVENT_BRANCH, /* thread, line, index, value: the line's index-th condition gave 1 or 0 */
  RIO_EVENT_CHANGE, /* a command or a control loop may have changed what an expression reads */
  /* These two do the same jobs, and leave the program fast. */
  RIO_EVENT_MONITOR, /* index, value: see rio_monitor_add */
  /* line, index, value, count: under RIO_WATCH_COUNTS, `count` more runs have started this line if
   * `index` is -1, and otherwise its index-th condition has given `value` so many more times */
  RIO_EVENT_COUNT
} rio_event_kind;

typedef struct rio_event {
  rio_event_kind kind;
  rio_time time;
  int thread; /* or -1 */
  int line;
  const char *text;
  size_t length;
  int port; /* where the text was routed */
  const rio_diagnostic *diagnostic;
  rio_io io;
  int index;
  rio_num value;
  uint64_t count;
} rio_event;

typedef struct rio_config {
  size_t size;
  const char *model;     /* any letter case; NULL is RIO-47142 */
  rio_time command_time; /* what each command costs: 1 ns to 1 s, by default 40 us */
  uint32_t jitter_seed;  /* if not 0, threads start and wake a few commands late, repeatably */
  bool optimize;         /* on by default; turning it off changes only the speed */
  rio_allocator *allocate;
  void *allocator_user;
  size_t memory_limit; /* in bytes; 0 is no cap */
  void (*on_event)(void *user, rio_vm *vm, const rio_event *event);
  void *user;
  const rio_backend *backend; /* NULL is the simulated board, driven by rio_set_io */
  void *backend_self;
  const rio_storage *storage;
  void *storage_self;
  const rio_network *network;
  void *network_self;
  uint32_t address; /* if not 0, the unit's IPv4 address under DH 1, as if from DHCP */
} rio_config;

#define RIO_CONFIG_INIT                                                                            \
  {                                                                                                \
    sizeof(rio_config), NULL, 40 * RIO_MICROSECOND, 0, true, NULL, NULL, 0, NULL, NULL, NULL,      \
        NULL, NULL, NULL, NULL, NULL, 0                                                            \
  }

/* ---- Controllers ----------------------------------------------------------------------------- */

/* Makes a controller with factory settings and no program. A NULL config is RIO_CONFIG_INIT. The
 * config and its tables are copied, but what their `user` and `self` pointers lead to must outlive
 * the controller. An unknown model is RIO_NOT_FOUND. */
RIO_API rio_status rio_new(const rio_config *config, rio_vm **vm);
RIO_API rio_status rio_free(rio_vm *vm);

/* Loses everything that was not burned, loads flash, and starts its #AUTO or #AUTOERR. After
 * RIO_NO_MEMORY flash may be only partly loaded, but is itself unharmed. */
RIO_API rio_status rio_power_cycle(rio_vm *vm);

typedef struct rio_usage {
  int lines, width, labels, variables, arrays, elements;
  int compression; /* the level, 0 to 4, that made it fit */
  int errors, warnings;
} rio_usage;

typedef struct rio_info {
  const rio_model *model;
  rio_usage usage;
  uint64_t commands; /* run so far, those of skipped polling loops included */
  size_t memory;     /* bytes held now */
  int next_thread;   /* whose turn comes next, and so who hit a breakpoint; or -1 */
  bool collecting;   /* the console is inside DL, QD or ED, and takes lines as data */
} rio_info;

/* Valid until the next call of this function. [reads] */
RIO_API const rio_info *rio_inspect(rio_vm *vm);

/* The latest refusal or run-time error, or NULL. Valid until the next error or load. [reads] */
RIO_API const rio_diagnostic *rio_last_error(const rio_vm *vm);

/* ---- Programs -------------------------------------------------------------------------------- */

/* A program file as it was saved: UTF-8, UTF-16 or Windows-1252, with any line ends. */
typedef struct rio_source {
  size_t size;
  const char *name;
  const void *bytes;
  size_t length;
  /* For ##include: lends a file's bytes until the next call, or returns false. May be NULL. */
  bool (*read)(void *user, const char *path, const void **bytes, size_t *length);
  void *user;
} rio_source;

#define RIO_SOURCE_INIT(name, bytes, length)                                                       \
  { sizeof(rio_source), name, bytes, length, NULL, NULL }

/* Writes any such file as UTF-8 with LF line ends. */
RIO_API void rio_source_decode(const rio_source *source, rio_writer *write, void *user);

/* Writes any such file with edits made, whichever file they name. All other bytes stay as they are,
 * and new text takes the file's encoding and line ends. Nothing is written, and the result is
 * RIO_INVALID, if the edits are out of order, overlap, or name a place that the file lacks. */
RIO_API rio_status rio_source_edit(const rio_source *source, const rio_edit *edits, size_t count,
                                   rio_writer *write, void *user);

/* Finds the name in a `REM riovm: model NAME` line, or in the `Device=` line of a backup. */
RIO_API bool rio_source_model(const rio_source *source, char *name, size_t size);

/* Downloads a program, refusing only what the device would. Variables and arrays are kept, and on
 * any failure so is the old program. What it finds comes as RIO_EVENT_DIAGNOSTIC. */
RIO_API rio_status rio_load(rio_vm *vm, const rio_source *source);

/* Reports, in file order, all that this controller would refuse or silently get wrong. Loads
 * nothing. A mistake that is repeated is one finding, and its message has the count. RIO_REFUSED
 * means that there were errors. `usage` may be NULL; what it is pointed at
 * lasts until the next check. */
RIO_API rio_status rio_check(rio_vm *vm, const rio_source *source, rio_diagnostic_fn *report,
                             void *user, const rio_usage **usage);

/* The same for a file that is not yet the text to download. A template's marks, such as `${AXIS}`,
 * are filled in, and of a controller's backup in INI form the program is checked. Findings point
 * into the file itself. `definitions` is NULL, or a list that ends in NULL. Each is NAME=TEXT, in
 * printable ASCII and with up to 510 characters of text. A mark that has none gets a stand-in. */
RIO_API rio_status rio_check_file(rio_vm *vm, const rio_source *source,
                                  const char *const *definitions, rio_diagnostic_fn *report,
                                  void *user, const rio_usage **usage);

/* The findings of rio_check_file with no definitions, but sooner, as for each keystroke. A
 * correction is left out if it would take a further check to try it. */
RIO_API rio_status rio_check_quickly(rio_vm *vm, const rio_source *source,
                                     rio_diagnostic_fn *report, void *user,
                                     const rio_usage **usage);

/* While this is on, an error that refuses a load or a rio_command, or that stops the program, has
 * the message and the fix that a check gives for it, and takes as long as one. It starts off. */
RIO_API rio_status rio_advise(rio_vm *vm, bool is_on);

/* The same as rio_check for one terminal line, given the controller's present names. Runs nothing.
 */
RIO_API rio_status rio_check_command(rio_vm *vm, const char *line, rio_diagnostic_fn *report,
                                     void *user);

/* Writes the lines that a download would send, each ended by LF, compressed to `level` at least.
 * What it finds comes as RIO_EVENT_DIAGNOSTIC. */
RIO_API rio_status rio_pack(rio_vm *vm, const rio_source *source, int level, rio_writer *write,
                            void *user);

typedef struct rio_line {
  const char *text; /* as LS shows it; not NUL-terminated */
  size_t length;
  rio_place place;
  int commands;   /* other than labels, comments, ELSE and ENDIF */
  int conditions; /* IFs, and JPs and JSs that have one */
} rio_line;

/* A line of the loaded program, or NULL past the last. Valid until the next call. [reads] */
RIO_API const rio_line *rio_line_at(rio_vm *vm, int program_line);

/* Writes the bytecode of `count` program lines from `first`; a count of -1 is all. [reads] */
RIO_API void rio_disassemble(const rio_vm *vm, int first, int count, rio_writer *write, void *user);

/* ---- Tokens ---------------------------------------------------------------------------------- */

/* The lexer that the controller itself uses, for hosts that colour, format or search a text. It
 * needs no controller, allocates nothing and accepts any bytes. Every byte belongs to exactly one
 * token, and no token runs past the end of a line. Pass a file through rio_source_decode first.
 *
 *   rio_lexer lexer;
 *   rio_lexer_start(&lexer, text, length, RIO_LEX_FILE | RIO_LEX_BACKTICK);
 *   for (const rio_token *token; (token = rio_lexer_next(&lexer))->kind != RIO_TOKEN_END;)
 *     if (token->kind == RIO_TOKEN_COMMAND) puts(token->spelling);
 *
 * It knows no model's commands. So `QQ 1` has a command, though no model takes it, and `KPA=5`
 * begins with a name, though some models read that as KP. */
typedef enum rio_token_kind {
  RIO_TOKEN_END, /* empty: the text is used up */
  /* Layout, and what the download tool drops. None of these is part of a statement. */
  RIO_TOKEN_BLANK,        /* spaces and tabs */
  RIO_TOKEN_SEMICOLON,    /* ends a statement */
  RIO_TOKEN_LINE_END,     /* LF, CR or CR LF; ends a statement */
  RIO_TOKEN_CONTINUATION, /* a backtick, or a line end that a backtick has cancelled */
  RIO_TOKEN_REMARK,       /* REM or `//`, with the rest of its line */
  RIO_TOKEN_DIRECTIVE,    /* `##`, with the rest of its line */
  /* Statements are made of these. */
  RIO_TOKEN_COMMENT,      /* a whole statement: `'` to the line's end, or NO to a semicolon */
  RIO_TOKEN_LATE_COMMENT, /* an error: from a `'` in mid-statement to the statement's end */
  RIO_TOKEN_COMMAND,      /* the WT of `WTpause`; also ELSE, ENDIF and ^R^V */
  RIO_TOKEN_NUMBER,       /* without its sign */
  RIO_TOKEN_STRING,       /* with its quotes */
  RIO_TOKEN_NAME,         /* a variable, an array, a keyword such as TIME, or axis letters */
  RIO_TOKEN_LABEL,        /* #name */
  RIO_TOKEN_OPERAND,      /* _TI0 */
  RIO_TOKEN_FUNCTION,     /* @SIN */
  RIO_TOKEN_LOCAL,        /* ^a */
  RIO_TOKEN_AXIS,         /* ~a */
  RIO_TOKEN_FORMATTER,    /* {F4.2} */
  RIO_TOKEN_OPERATOR,     /* also a sign, and the `=` of an assignment */
  RIO_TOKEN_LEFT_PAREN,
  RIO_TOKEN_RIGHT_PAREN,
  RIO_TOKEN_LEFT_BRACKET,
  RIO_TOKEN_RIGHT_BRACKET,
  RIO_TOKEN_COMMA,
  RIO_TOKEN_QUERY,              /* ? */
  RIO_TOKEN_UNCLOSED_STRING,    /* runs to the line's end */
  RIO_TOKEN_UNCLOSED_FORMATTER, /* a `{` with no `}` */
  RIO_TOKEN_STRAY               /* one character that begins no token */
} rio_token_kind;

typedef struct rio_token {
  rio_token_kind kind;
  const char *text; /* in the caller's text, so not NUL-terminated */
  size_t length;
  bool begins_statement;
  /* A backtick may cut a token anywhere. Each piece then has the kind of the whole, and all but
   * the first have this set. */
  bool resumes;
  /* The first 15 bytes of the whole token, its pieces joined, and a NUL. Any name fits. */
  char spelling[16];
} rio_token;

/* What kind of text it is. With none of these it is read as a terminal would read it. */
enum {
  /* A backtick at the end of a line joins the next line on. For programs of models that have
   * RIO_HAS_BACKTICK. */
  RIO_LEX_BACKTICK = 1 << 0,
  /* The text has yet to be downloaded, so it may have REM lines. If its first two lines start with
   * `##`, it is also RIO_LEX_PREPROCESSED. */
  RIO_LEX_FILE = 1 << 1,
  /* A file has `##` directives and `//` remarks. Give this for one that another includes. */
  RIO_LEX_PREPROCESSED = 1 << 2
};

/* A place in a text. Its contents are private, and its size will not change. It needs no freeing,
 * and a copy goes on by itself from the same place, which is the way to look ahead. */
typedef union rio_lexer {
  unsigned char opaque[256];
  void *pointer_alignment;
  uint64_t integer_alignment;
} rio_lexer;

/* The text must outlast the lexer. RIO_INVALID means an unknown option, a NULL text with a length,
 * or a text of 4 GiB or more, and leaves a lexer that is at its end. */
RIO_API rio_status rio_lexer_start(rio_lexer *lexer, const char *text, size_t length,
                                   unsigned options);

/* The next token, and after the last RIO_TOKEN_END for ever. It is never NULL. It is kept in the
 * lexer, and lasts until the next call. */
RIO_API const rio_token *rio_lexer_next(rio_lexer *lexer);

/* ---- Syntax ---------------------------------------------------------------------------------- */

/* A program as one model reads it, for hosts that format, colour, search or rename. Unlike a token,
 * a part knows the model: on a DMC `KPA=5` has the parts KP, A, = and 5. */
typedef enum rio_part_kind {
  RIO_PART_COMMAND,
  RIO_PART_LETTERS, /* axes, loops or handles, or other text that a command reads for itself */
  RIO_PART_VARIABLE,
  RIO_PART_ARRAY,
  RIO_PART_LABEL,   /* with its `#` */
  RIO_PART_LOCAL,   /* ^a or ~a */
  RIO_PART_OPERAND, /* also a keyword such as TIME */
  RIO_PART_FUNCTION,
  RIO_PART_NUMBER,
  RIO_PART_STRING,
  RIO_PART_FORMATTER,
  RIO_PART_OPERATOR, /* between two values, in a statement that has no fault */
  RIO_PART_MARK,     /* a bracket, a separator, a sign, or the `=` of an assignment */
  RIO_PART_COMMENT,
  RIO_PART_UNKNOWN
} rio_part_kind;

typedef struct rio_part {
  rio_part_kind kind;
  const char *text; /* as the controller gets it; not NUL-terminated */
  size_t length;
  /* Where it is written, counted as in a rio_edit. A backtick may put its end on a later line. */
  int line, column, end_line, end_column;
  bool is_set;      /* the statement defines this label, or sets this name or the A of `KPA=5` */
  bool is_expanded; /* the file does not spell it out, as where it comes of a `\name\` */
  int first, last;  /* of an operator: the indexes of the parts at the ends of its operation */
  rio_num value;    /* of a number or a string, as it is stored */
} rio_part;

/* One statement. Every byte of it but its blanks is in a part, even if it has a fault. */
typedef struct rio_parsed {
  const char *file;
  const rio_part *parts;
  int part_count;    /* at least 1 */
  const char *fault; /* the name of the rule that keeps it from being read, or NULL */
  /* The IF blocks around it. A block's own IF, ELSE and ENDIF are outside it, and an IF with no
   * ENDIF makes none. */
  int depth;
  bool is_joined; /* a backtick joins its line to another */
} rio_parsed;

/* Tells each statement in the order of the download, and so with those of an ##include in its
 * place. Nothing is loaded or compressed, and whatever is wrong, it reads as much as it can and
 * gives RIO_OK. A statement lasts until the callback returns. */
RIO_API rio_status rio_parse(rio_vm *vm, const rio_source *source,
                             void (*tell)(void *user, const rio_parsed *statement), void *user);

/* ---- Running --------------------------------------------------------------------------------- */

/* Like XQ, at a label with or without its `#`. NULL is #AUTOERR if flash was damaged, else #AUTO,
 * else line 0. */
RIO_API rio_status rio_start(rio_vm *vm, const char *label, int thread);

/* Like HX. A thread of -1 is all of them. */
RIO_API rio_status rio_halt(rio_vm *vm, int thread);

/* Runs until the clock reaches `until` or `budget` commands have run; a budget of 0 is no limit. A
 * program line is never split, so either may be passed by the rest of a line. How a span is cut
 * into runs makes no difference to the program.
 *
 * The clock reaches `until` even when the result is RIO_ENDED or RIO_STUCK, since control loops and
 * recording go on with no thread running. With RIO_FOREVER it stops as soon as either is so. */
RIO_API rio_status rio_run_until(rio_vm *vm, rio_time until, uint64_t budget);
RIO_API rio_status rio_run_for(rio_vm *vm, rio_time span);

/* From a callback, ends the run with RIO_PAUSED: before the line if this is RIO_EVENT_LINE, else
 * at the end of the present line. [writes] */
RIO_API void rio_pause(rio_vm *vm);

/* [reads] */
RIO_API rio_time rio_now(const rio_vm *vm);

/* When a run next has work: now if a thread is busy, RIO_FOREVER if only the host can make any.
 * Ask again after giving the controller anything. [reads] */
RIO_API rio_time rio_next_event(const rio_vm *vm);

/* ---- The terminal ---------------------------------------------------------------------------- */

/* Types a line at the console port. It takes no virtual time. RIO_REFUSED means that a command in
 * it was refused, and RIO_BUSY that one waits for a peer or a back end, until RIO_EVENT_REPLY. */
RIO_API rio_status rio_command(rio_vm *vm, const char *line);

/* The device's whole answer to the last rio_command, with each CR LF, `:` and `?`. It is
 * NUL-terminated but may hold NULs; `length` may be NULL. [reads] */
RIO_API const char *rio_reply(const rio_vm *vm, size_t *length);

/* Works out an expression. It takes no time and changes nothing, not even TC. A host's function
 * that it calls may evaluate in turn, up to 8 deep. [reads] */
RIO_API rio_status rio_evaluate(rio_vm *vm, const char *expression, rio_num *value);

typedef struct rio_step {
  const char *text; /* the part of the expression worked out so far; not NUL-terminated */
  size_t length;
  const char *operation; /* "+", "<=", "@SIN", or "" for a plain value */
  int operand_count;
  rio_num operands[2];
  rio_num result;
  bool overflowed;
} rio_step;

/* rio_evaluate, telling each step in the order that it is taken. [reads] */
RIO_API rio_status rio_explain(rio_vm *vm, const char *expression,
                               void (*tell)(void *user, const rio_step *step), void *user);

/* ---- Variables, arrays and I/O --------------------------------------------------------------- */

/* [reads] and [writes]. Setting makes the variable if need be. */
RIO_API rio_status rio_get_variable(const rio_vm *vm, const char *name, rio_num *value);
RIO_API rio_status rio_set_variable(rio_vm *vm, const char *name, rio_num value);

/* [reads] and [writes]. The array must have been dimensioned, and hold the whole stretch. */
RIO_API rio_status rio_get_array(const rio_vm *vm, const char *name, size_t first, size_t count,
                                 rio_num *values);
RIO_API rio_status rio_set_array(rio_vm *vm, const char *name, size_t first, size_t count,
                                 const rio_num *values);

typedef enum rio_symbol_kind { RIO_VARIABLE, RIO_ARRAY, RIO_LABEL } rio_symbol_kind;

/* Tells each name of a kind, in ASCII order, with its value, its length or its line. Labels come
 * without their `#`. [reads] */
RIO_API void rio_each_symbol(const rio_vm *vm, rio_symbol_kind kind,
                             void (*tell)(void *user, const char *name, rio_num value), void *user);

/* [reads] and [writes]. Points are numbered as the model's programs number them. A digital value
 * is RIO_NUM(0) or RIO_NUM(1). Setting an output is like SB, CB or AO, except that it is RIO_BUSY,
 * with nothing changed, if the back end is. A stale input gives its last value, and RIO_BUSY. */
RIO_API rio_status rio_get_io(const rio_vm *vm, rio_io kind, int index, rio_num *value);
RIO_API rio_status rio_set_io(rio_vm *vm, rio_io kind, int index, rio_num value);

/* ---- Motion ---------------------------------------------------------------------------------- */

/* Axes are numbered from 0 for A. They go on moving while no thread runs, so a host that wants to
 * see a move end runs on after RIO_ENDED, until no axis is active. */
typedef struct rio_axis_info {
  int32_t command, encoder, auxiliary; /* RP, TP and TD */
  double speed;                        /* of the command position, in counts a second */
  double volts;                        /* TT */
  int stop_code;                       /* SC */
  bool is_moving;                      /* _BG */
  bool is_active; /* its command position or its pulses are changing, for whatever reason */
  bool is_enabled, is_stepper;
  bool forward_blocked, reverse_blocked; /* by the limit switches, as CN reads them */
  bool home;                             /* _HM */
  bool has_excess_error;                 /* over ER */
  uint32_t compare_pulses;               /* that OC has given */
  const void *mechanism;                 /* the present state of its mechanism, or NULL */
} rio_axis_info;

/* NULL if the model has no such axis. Valid until the next call. [reads] */
RIO_API const rio_axis_info *rio_axis_at(rio_vm *vm, int axis);

/* What the controller puts out to one axis for one servo sample. */
typedef struct rio_drive {
  double seconds;  /* the sample's length; 0 only asks for the switches, and nothing may move */
  bool is_enabled; /* otherwise the motor gets no power */
  bool is_stepper;
  int32_t counts; /* a stepper's pulses, or how far a perfect servo would move */
  double volts;   /* a servo's output. More volts must give more counts, whatever MT and CE say. */
  /* What the program has said of the wiring. */
  double counts_per_pulse;                /* YC / (YA * YB) */
  bool limits_active_high, home_inverted; /* CN */
} rio_drive;

typedef enum rio_amplifier_fault {
  RIO_OVER_CURRENT = 1 << 0,
  RIO_OVER_VOLTAGE = 1 << 1,
  RIO_OVER_TEMPERATURE = 1 << 2,
  RIO_UNDER_VOLTAGE = 1 << 3,
  RIO_HALL_ERROR = 1 << 4,
  RIO_LOCK_OUT = 1 << 5
} rio_amplifier_fault;

enum { RIO_WIRED_LIMITS = 1 << 0, RIO_WIRED_HOME = 1 << 1, RIO_WIRED_INDEX = 1 << 2 };

/* What comes back in that sample. It starts as an axis with nothing wired would leave it: a servo's
 * encoder has moved by `counts`, a stepper's has not, and every pin is high. */
typedef struct rio_sense {
  int32_t encoder, auxiliary;              /* counts moved */
  bool forward_pin, reverse_pin, home_pin; /* true while high, as an open input is */
  bool has_index;
  int32_t index;   /* how many of the `encoder` counts came before the index pulse */
  unsigned faults; /* rio_amplifier_fault bits */
  unsigned wired;  /* RIO_WIRED_ bits. A program that needs what is not wired gets a warning. */
} rio_sense;

enum { RIO_MECHANISM_SIZE = 160 };

/* A mechanism is what an axis drives: a motor, its load, its encoder and its switches. This takes
 * it through one sample.
 *
 * The controller keeps the state, aligned for a double, so that it is part of each snapshot. It
 * also works ahead of the clock on copies of it. So the function must depend on its arguments
 * alone, change nothing else, and call nothing of riovm's. An axis costs no time while a sample
 * leaves every byte of the state as it was. */
typedef void rio_mechanism_fn(void *state, const rio_drive *drive, rio_sense *sense);

/* Gives an axis a mechanism in place of any that it had, with a copy of `state`, whose size is up
 * to RIO_MECHANISM_SIZE. A NULL `step` leaves it none. A reset keeps mechanisms as they are.
 * <riovm_sim.h> has one ready-made. */
RIO_API rio_status rio_set_mechanism(rio_vm *vm, int axis, rio_mechanism_fn *step,
                                     const void *state, size_t size);

/* The function that an axis was last given, or NULL. [reads] */
RIO_API rio_mechanism_fn *rio_mechanism_of(const rio_vm *vm, int axis);

/* Makes a motion controller's abort input active, or not. */
RIO_API rio_status rio_set_abort(rio_vm *vm, bool is_active);

/* ---- Debugging ------------------------------------------------------------------------------- */

/* The first three are the values of _HX. */
typedef enum rio_thread_state {
  RIO_THREAD_STOPPED,
  RIO_THREAD_RUNNING,
  RIO_THREAD_WAITING,
  RIO_THREAD_HELD /* at a BK breakpoint */
} rio_thread_state;

typedef enum rio_wait {
  RIO_WAIT_NONE,
  RIO_WAIT_TIME,    /* WT or AT, until `wakes` */
  RIO_WAIT_DIGITAL, /* AI, for the inputs in `need_high` and `need_low` */
  RIO_WAIT_ANALOG,  /* AA, for `channel` to pass `volts` */
  RIO_WAIT_ENTRY,   /* IN, for a line on the serial port */
  RIO_WAIT_DEVICE,  /* for a Modbus peer or a back end */
  RIO_WAIT_MOTION   /* AM, MC and the like, for `axes` */
} rio_wait;

typedef struct rio_thread_info {
  rio_thread_state state;
  rio_place place;          /* the command that it waits in, or else the next to run */
  const rio_place *callers; /* innermost first */
  int caller_count;
  rio_wait wait;
  rio_time wakes;
  uint64_t need_high, need_low; /* bit n is input n, as @IN reads it; only those still unmet */
  int channel;
  rio_num volts;
  bool below;
  const char *axes; /* their letters, or "" */
  bool is_paused;   /* a breakpoint or a RIO_EVENT_LINE has stopped it just before this line */
} rio_thread_info;

/* NULL if the model has no such thread. Valid until the next call. [reads] */
RIO_API const rio_thread_info *rio_thread_at(rio_vm *vm, int thread);

/* One of ^a to ^h, counted from 0, in a thread's present subroutine at a `level` of 0, or else in
 * its `callers[level - 1]`. `array`, unless NULL, gets the name of the array that it was passed, or
 * "". RIO_NOT_FOUND if there is no such local, or if it stands for a variable that is not set.
 * [reads] */
#define RIO_NAME_SIZE 9
RIO_API rio_status rio_get_local(const rio_vm *vm, int thread, int level, int index, rio_num *value,
                                 char array[RIO_NAME_SIZE]);

/* A run returns RIO_PAUSED before any thread starts this program line. Loading clears them. */
RIO_API rio_status rio_set_breakpoint(rio_vm *vm, int program_line, bool on);

enum {
  RIO_WATCH_LINES = 1 << 0,
  RIO_WATCH_BRANCHES = 1 << 1,
  RIO_WATCH_CHANGES = 1 << 2,
  RIO_WATCH_POLLING = 1 << 3,    /* run loops that only poll, in place of skipping their repeats */
  RIO_WATCH_NO_OUTPUTS = 1 << 4, /* leave out RIO_EVENT_OUTPUT, which makes outputs quicker */
  /* Count the runs of each line that has a command, and the outcomes of each condition, those of
   * skipped loops included. The counts are sent as RIO_EVENT_COUNT by each rio_watch, and before a
   * program is loaded over this one. A rio_restore that brings another program drops them. */
  RIO_WATCH_COUNTS = 1 << 5
};

/* Chooses which of the costly events are sent. */
RIO_API rio_status rio_watch(rio_vm *vm, unsigned what);

/* Monitors an expression: sends RIO_EVENT_MONITOR with its id, before this returns if it has a
 * value, and then each time that its value changes, even between the two commands of `SB1;CB1`. The
 * value is RIO_STALE while it has none, as when a variable is not set; rio_evaluate then says why.
 *
 * It is worked out only when something that it reads has changed. For TIME, or the position of a
 * moving axis, that is at each tick. _XQ, _ZS, _JS and a host's functions slow the whole program.
 * A monitor outlasts loads, resets and rio_restore. Ids count from 0, and a removed one is reused.
 */
RIO_API rio_status rio_monitor_add(rio_vm *vm, const char *expression, int *id);
RIO_API rio_status rio_monitor_remove(rio_vm *vm, int id);

/* Its latest value, or RIO_STALE. When one command changes several monitors, all have their new
 * values before the first event is sent. [reads] */
RIO_API rio_num rio_monitor_value(const rio_vm *vm, int id);

/* ---- Snapshots ------------------------------------------------------------------------------- */

/* A controller's state at one instant: its program, variables, threads, board, clock and pins, what
 * is half typed at its console and serial port, and its flash unless a rio_storage holds that.
 *
 * What is the host's is no part of it: callbacks, breakpoints, the back end, and the Ethernet
 * handles with their connections. It is for this process only, and is not a file format. */
typedef struct rio_snapshot rio_snapshot;

/* Makes a snapshot, with the controller's allocator but outside its cap. It may outlive the
 * controller. RIO_BUSY means that a peer or the back end has yet to answer a statement, or that a
 * port's command waits: run, and try again.
 *
 * Snapshots share their copy of the program with each other and with the controller that made them,
 * so all of those are freed by one thread at a time. */
RIO_API rio_status rio_save(rio_vm *vm, rio_snapshot **snapshot);

/* The same with the Ethernet handles, for a host whose peers are simulated and are saved beside it.
 * A statement may be waiting for a peer's answer. Restoring such a snapshot replaces every handle,
 * and tells the rio_network nothing. Either is RIO_INVALID on a controller with a back end. */
RIO_API rio_status rio_save_with_handles(rio_vm *vm, rio_snapshot **snapshot);

/* Puts a controller in the saved state, clock and all. Given the same calls from then on, it does
 * what the saved one did. It sends no events but those of monitors, and forgets the last error.
 * Breakpoints are kept unless the program differs. On failure nothing has changed.
 *
 * Any controller will do that has the same model, command time and extensions: another is
 * RIO_INVALID. RIO_BUSY means that a port's command waits.
 *
 * With a back end, the inputs stay as the device has them, and the outputs that differ are written
 * to it as the next run begins. */
RIO_API rio_status rio_restore(rio_vm *vm, const rio_snapshot *snapshot);

/* Both take NULL. The size is in bytes, and leaves out the shared program. */
RIO_API void rio_snapshot_free(rio_snapshot *snapshot);
RIO_API size_t rio_snapshot_size(const rio_snapshot *snapshot);

/* Hashes what a snapshot would hold, so as to tell when a state has been seen before.
 *
 * The past counts only where it can affect the program's future. The count of commands, the order
 * in which names were made and the dead parts of stacks are left out, and waits count by the time
 * that they have left. TIME and the calendar count only if the program has a word that reads them,
 * and the phase of the servo clock only if it has a motion command or an axis is at work.
 * Any other difference in a variable, a setting or a pin gives another hash, but for a chance of
 * about 1 in 2^64. Hashes may be compared within one process only. */
RIO_API rio_status rio_hash(rio_vm *vm, uint64_t *hash);

/* ---- Proving --------------------------------------------------------------------------------- */

/* rio_prove looks at every run that a controller can have from its present state, to show that some
 * claims hold and that no run-time error goes unhandled. docs/proving.md says what that covers.
 * rio_freedom, rio_claim and rio_action lie in arrays, and so will never gain fields. */
enum { RIO_MOST_FREEDOMS = 64, RIO_MOST_CLAIMS = 16 };

/* Something that may change between any two commands: an input, or else a variable. */
typedef struct rio_freedom {
  rio_io kind; /* RIO_DI or RIO_AI */
  int index;
  const char *variable; /* or NULL for an input */
  const rio_num
      *values; /* that the variable may be given; if it is not set, it starts at the first */
  size_t value_count;
} rio_freedom;

typedef enum rio_claim_kind { RIO_NEVER, RIO_ALWAYS, RIO_AFTER } rio_claim_kind;

/* A condition that has no value, as when its variable is not set, is neither true nor false. */
typedef struct rio_claim {
  rio_claim_kind kind;
  const char *condition;
  /* RIO_AFTER: each time that the condition becomes true, the effect does within the limit. */
  const char *effect;
  rio_time limit;
  bool cause_holds;  /* the condition has come true already */
  rio_time deadline; /* of an effect that is owed already, or 0 */
} rio_claim;

/* What the world does: gives a freedom a value, or else calls rio_delay_thread. */
typedef struct rio_action {
  rio_time time; /* from the start of the proof */
  int freedom;   /* or -1 */
  int thread;
  rio_num value;
  rio_time delay;
} rio_action;

/* It is to be played after rio_split_lines, and may not happen when it is. */
typedef struct rio_counterexample {
  int claim; /* or -1 for a run-time error */
  rio_time command_time, end;
  const rio_action *actions; /* in order */
  size_t action_count;
  bool is_rough; /* its times may be out by a round of some loop */
} rio_counterexample;

typedef enum rio_verdict {
  RIO_PROVED,
  RIO_VIOLATED, /* the host has confirmed a counterexample */
  /* The rest are undecided. */
  RIO_UNCONFIRMED,
  RIO_OUT_OF_TIME,
  RIO_OUT_OF_MEMORY,
  RIO_UNEXPLORABLE
} rio_verdict;

typedef struct rio_proof {
  rio_verdict verdict;
  uint64_t states, depth; /* of the latest search; the depth is in commands and waits */
  uint64_t steps;         /* that the controller has taken, in all the searches */
  size_t memory;
  bool has_unconfirmed; /* some counterexample did not happen when it was played */
  const char *obstacle; /* for RIO_UNEXPLORABLE: a clause that says what */
  int program_line;     /* of the obstacle, or -1 */
} rio_proof;

typedef enum rio_remark_kind {
  /* A claim that is proved may say nothing. `index` is the claim. */
  RIO_REMARK_NO_VALUE,
  RIO_REMARK_NO_CAUSE,
  RIO_REMARK_IDLE_PART, /* `text` is never as it would have to be to break the claim */
  RIO_REMARK_UNREAD,    /* the program does nothing by the freedom `index` */
  /* What was left out, and what made the states many. */
  RIO_REMARK_ABSTRACTED, /* the variable `text` was taken to have any value */
  RIO_REMARK_GUESSED,    /* decisions on such values, or on the clock, were taken both ways */
  RIO_REMARK_VALUES,     /* the variable `text` took `count` values */
  RIO_REMARK_STEPS,      /* each of the `count` steps of the analog freedom `index` was tried */
  RIO_REMARK_ZONES       /* a state was met with `count` timings, on average */
} rio_remark_kind;

typedef struct rio_remark {
  rio_remark_kind kind;
  int index;
  const char *text;
  uint64_t count;
} rio_remark;

/* What its callbacks are given lasts until they return. They must not use this controller. */
typedef struct rio_question {
  size_t size;
  const rio_freedom *freedoms;
  size_t freedom_count;
  const rio_claim *claims;
  size_t claim_count;
  rio_time fastest, slowest; /* that any one command may be; the controller's own lies between */
  rio_time lateness;         /* by which a thread may start or wake late, at most */
  size_t memory_limit;       /* in bytes, outside the controller's own cap; 0 is no cap */
  bool is_exact;             /* take no variable to be unknown, and no shortcut through a loop */
  /* Plays it on another controller, and says whether anything went wrong there. */
  bool (*confirm)(void *user, const rio_counterexample *story);
  bool (*goes_on)(void *user, const rio_proof *so_far); /* is asked often; may be NULL */
  void (*note)(void *user, const rio_remark *remark);   /* may be NULL */
  void *user;
} rio_question;

/* Leaves the controller as rio_restore would. The proof lasts until the next call. */
RIO_API rio_status rio_prove(rio_vm *vm, const rio_question *question, const rio_proof **proof);

/* These three give a run the timing of a counterexample. A snapshot keeps what they set.
 * A command time is from 1 ns to 1 s. */
RIO_API rio_status rio_set_command_time(rio_vm *vm, rio_time command_time);

/* Lets a run end between two commands of a line, so that an input can change there. The thread
 * keeps its turn. This slows the program. */
RIO_API rio_status rio_split_lines(rio_vm *vm, bool splits);

#define RIO_LONGEST_DELAY (3600 * RIO_SECOND)

/* Makes a thread's wait for a time longer. If it is in none, its next start or wait ends so late.
 */
RIO_API rio_status rio_delay_thread(rio_vm *vm, int thread, rio_time delay);

/* ---- Extending the language ------------------------------------------------------------------ */

/* Does the work of a host's command or function, which leaves its value in `result`. Returns 0, or
 * the device error code to raise. */
typedef int rio_host_fn(void *user, rio_vm *vm, const rio_num *arguments, int count,
                        rio_num *result);

/* A command is two capitals that the model does not use, and takes up to 8 numbers. A function is
 * up to 8 capitals, without its `@`, and takes one. Programs loaded and checked from then on know
 * them. A controller holds 32 in all. */
RIO_API rio_status rio_define_command(rio_vm *vm, const char *mnemonic, int min_arguments,
                                      int max_arguments, rio_host_fn *run, void *user);
RIO_API rio_status rio_define_function(rio_vm *vm, const char *name, rio_host_fn *run, void *user);

/* ---- Ports ----------------------------------------------------------------------------------- */

/* Gives an incoming peer the lowest free handle. RIO_BUSY if there is none, RIO_REFUSED if IK or SM
 * shuts the peer out. */
RIO_API rio_status rio_port_accept(rio_vm *vm, const rio_peer *peer, int *handle);

/* Bytes from a handle or the serial port, split anyhow; a UDP datagram comes whole. `taken` falls
 * short of `length` while a command waits for a peer: offer the rest after the next run.
 *
 * Over TCP, replies are held until their line ends or 30 ms pass. A length of 0 sends them now, and
 * is RIO_BUSY if one is still to come. */
RIO_API rio_status rio_port_receive(rio_vm *vm, int port, const void *bytes, size_t length,
                                    size_t *taken);

typedef enum rio_port_news {
  RIO_PORT_CONNECTED,   /* the connection that IH asked for is open */
  RIO_PORT_UNREACHABLE, /* it could not be made */
  RIO_PORT_CLOSED,      /* the peer closed in good order */
  RIO_PORT_LOST         /* it broke: error 123, and #TCPERR */
} rio_port_news;

RIO_API rio_status rio_port_notify(rio_vm *vm, int handle, rio_port_news news);

/* Who is on a handle, or NULL if it is free. [reads] */
RIO_API const rio_peer *rio_port_peer(const rio_vm *vm, int handle);

#ifdef __cplusplus
}
#endif

#endif
