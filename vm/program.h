/* A loaded program: its text, its code, and the ways between them. */
#ifndef RIO_VM_PROGRAM_H
#define RIO_VM_PROGRAM_H

#include "vm/compiler/code.h"
#include "vm/symbols.h"

/* ROUTINE(id, label): the subroutines that the controller calls by itself. */
#define RIO_ROUTINES(ROUTINE)                                                                      \
  ROUTINE(ININT0, "ININT0")                                                                        \
  ROUTINE(ININT1, "ININT1")                                                                        \
  ROUTINE(ININT2, "ININT2")                                                                        \
  ROUTINE(ININT3, "ININT3")                                                                        \
  ROUTINE(CMDERR, "CMDERR")                                                                        \
  ROUTINE(TCPERR, "TCPERR")                                                                        \
  ROUTINE(MODERR, "MODERR")                                                                        \
  ROUTINE(SERERR, "SERERR")                                                                        \
  ROUTINE(COMINT, "COMINT")

typedef enum rio_routine {
#define ROUTINE(id, label) RIO_##id,
  RIO_ROUTINES(ROUTINE)
#undef ROUTINE
      RIO_ROUTINE_COUNT
} rio_routine;

/* What coverage needs to know of a statement. */
typedef enum rio_role {
  RIO_ROLE_NONE, /* a label, a comment, ELSE or ENDIF */
  RIO_ROLE_COMMAND,
  RIO_ROLE_IF,     /* goes on to the next statement if its condition holds */
  RIO_ROLE_JUMP_IF /* goes elsewhere if it holds */
} rio_role;

/* Where a statement begins, in the code and in the user's files. */
typedef struct rio_site {
  unsigned cell : 30;
  unsigned role : 2;
  uint32_t origin;
} rio_site;

typedef struct rio_line_entry {
  /* A line that continues another has no statements, and shares the next line's site. */
  unsigned site : 29;
  unsigned has_breakpoint : 1;
  unsigned overflowed : 1;
  unsigned is_rewritten : 1;
  uint32_t origin;
  uint32_t text, length; /* in the files, or if the download changed it, in `rewritten` */
} rio_line_entry;

typedef struct rio_program {
  rio_files files;
  rio_bytes rewritten;
  int width, compression;
  rio_labels labels;
  rio_code code;
  RIO_LIST(rio_site) sites;       /* and one more, for the END */
  RIO_LIST(rio_line_entry) lines; /* likewise */
  const rio_cell *routines[RIO_ROUTINE_COUNT];
} rio_program;

/* Reads a zeroed listing, and compiles it into a zeroed program with new symbols. All three must be
 * freed whatever the result. What `download` reports has its spans in the listing's files. */
rio_status rio_program_make(rio_program *program, rio_listing *listing, rio_symbols *symbols,
                            const rio_source *source, const rio_download *download,
                            const rio_language *language, bool optimize);
void rio_program_free(rio_heap *heap, rio_program *program);

static inline uint32_t rio_line_count(const rio_program *program) {
  return program->lines.count - 1;
}

static inline const rio_cell *rio_site_cell(const rio_program *program, uint32_t site) {
  return program->code.cells.items + program->sites.items[site].cell;
}

static inline const rio_cell *rio_line_cell(const rio_program *program, uint32_t line) {
  return rio_site_cell(program, program->lines.items[line].site);
}

/* The statement and the line that hold a cell. */
uint32_t rio_site_of(const rio_program *program, const rio_cell *cell);
uint32_t rio_cell_line(const rio_program *program, const rio_cell *cell);

/* A line as LS shows it, without its end. */
const char *rio_line_text(const rio_program *program, uint32_t line, size_t *length);

/* Appends the first lines, each ended by LF. */
bool rio_copy_lines(rio_heap *heap, const rio_program *program, uint32_t count, rio_bytes *to);

/* Where a cell's statement, or a whole line, stands in the user's files. */
rio_place rio_cell_place(const rio_program *program, const rio_cell *cell);
rio_place rio_line_place(const rio_program *program, uint32_t line);

/* The span of the statement that begins at `origin` in a text of lines. */
rio_span rio_statement_span(const char *text, uint32_t origin);

#endif
