/* A loaded program: its text, its code, and the ways between them. It never changes once made. */
#ifndef RIO_VM_PROGRAM_H
#define RIO_VM_PROGRAM_H

#include "core/tables/routines.h"
#include "lexer/token.h"
#include "vm/compiler/code.h"
#include "vm/symbols.h"

/* What coverage needs to know of a statement. */
typedef enum rio_role {
  RIO_ROLE_NONE, /* a label, a comment, ELSE or ENDIF */
  RIO_ROLE_COMMAND,
  RIO_ROLE_IF,     /* goes on to the next statement if its condition holds */
  RIO_ROLE_JUMP_IF /* goes elsewhere if it holds */
} rio_role;

/* A site is where a statement begins, in the code and in the user's files. */
typedef struct rio_site {
  unsigned address : 30;
  unsigned role : 2;
  uint32_t origin; /* an offset in the files' text */
} rio_site;

static inline bool rioV_has_condition(const rio_site *site) {
  return site->role == RIO_ROLE_IF || site->role == RIO_ROLE_JUMP_IF;
}

typedef struct rio_line_entry {
  /* A line that continues another has no statements, and shares the next line's site. */
  unsigned site : 31;
  unsigned is_rewritten : 1;
  uint32_t origin;
  uint32_t text, length; /* in the files, or if the download changed it, in `rewritten` */
} rio_line_entry;

/* The words that a program's code holds. They tell which parts of the machine it can see. */
typedef struct rio_vocabulary {
  bool commands[RIO_BOARD_COMMANDS];
  bool operands[RIO_BOARD_OPERANDS];
  bool motion; /* any command of it */
  /* How many of ^a to ^h it needs: as far as the last that it names, and that it indexes. */
  uint8_t locals, passed_arrays;
  uint8_t references;    /* a bit for each local that some JS passes with `&` */
  bool passes_arguments; /* some JS does, and then every JS clears the locals of its level */
} rio_vocabulary;

typedef struct rio_program {
  rio_files files;
  rio_bytes rewritten;
  int width, compression;
  rio_labels labels; /* sorted */
  rio_code code;
  RIO_LIST(rio_site) sites;                /* and one more, for the END */
  RIO_LIST(rio_line_entry) lines;          /* likewise */
  rio_address routines[RIO_ROUTINE_COUNT]; /* RIO_NO_ADDRESS for those that it lacks */
  rio_vocabulary uses;
} rio_program;

/* Reads a zeroed listing, and compiles it into a zeroed program with new symbols. All three must be
 * freed whatever the result. What `download` reports has its spans in the listing's files. */
rio_status rioV_program_make(rio_program *program, rio_listing *listing, rio_symbols *symbols,
                             const rio_source *source, const rio_download *download,
                             const rio_language *language, bool optimize);

/* The copy must be freed whatever the result, which is false if memory ran out. */
bool rioV_program_copy(rio_heap *heap, rio_program *to, const rio_program *from);
void rioV_program_free(rio_heap *heap, rio_program *program);

static inline uint32_t rioV_line_count(const rio_program *program) {
  return program->lines.count - 1;
}

static inline bool rioV_has_routine(const rio_program *program, rio_routine_id id) {
  return program->routines[id] != RIO_NO_ADDRESS;
}

static inline const rio_instruction *rioV_instruction_at(const rio_program *program,
                                                         rio_address address) {
  RIO_ASSERT(address < program->code.instructions.count);
  return program->code.instructions.items + address;
}

static inline rio_address rioV_site_address(const rio_program *program, uint32_t site) {
  RIO_ASSERT(site < program->sites.count);
  return program->sites.items[site].address;
}

/* The address just past a statement's last instruction. */
static inline rio_address rioV_site_end(const rio_program *program, uint32_t site) {
  return site + 1 < program->sites.count ? rioV_site_address(program, site + 1)
                                         : rioV_site_address(program, site) + 1;
}

/* The line after the last is that of the END. */
static inline rio_address rioV_line_address(const rio_program *program, uint32_t line) {
  RIO_ASSERT(line < program->lines.count);
  return rioV_site_address(program, program->lines.items[line].site);
}

/* The statement and the line that hold an instruction. */
uint32_t rioV_site_holding(const rio_program *program, rio_address address);
uint32_t rioV_line_holding(const rio_program *program, rio_address address);

/* A line as LS shows it, without its end. */
const char *rioV_line_text(const rio_program *program, uint32_t line, size_t *length);

/* Appends the first lines, each ended by LF. False if memory ran out. */
bool rioV_copy_lines(rio_heap *heap, const rio_program *program, uint32_t count, rio_bytes *to);

/* Where an instruction's statement, or a line's first, stands in the user's files. */
rio_place rioV_place_of(const rio_program *program, rio_address address);
rio_place rioV_line_place(const rio_program *program, uint32_t line);

/* The span of the statement that begins at an offset in the program's files. */
rio_span rioV_source_span(const rio_program *program, uint32_t origin);

#endif
