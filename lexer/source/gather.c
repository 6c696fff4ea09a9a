/* Picks the program's lines out of its files: not REM, ## or what a terminal left around them. */
#include <stdio.h>
#include <string.h>

#include "lexer/source/download.h"

enum { PATH_SIZE = 1024 };

/* A file being read, and those that included it. */
typedef struct reading {
  const struct reading *parent;
  int depth;
  uint32_t file; /* its index in the job's files */
  rio_span text;
  uint32_t first_line; /* of job->lines */
  bool at_terminal;    /* outside DL ... \ */
  bool noted;          /* a skipped terminal command has been reported, and one is enough */
} reading;

static void read_file(rio_job *job, reading *file);

/* An include may move the text, so this is asked anew and spans are kept in place of pointers. */
static const char *at(const rio_job *job, uint32_t offset) {
  return job->files->text.items + offset;
}

static bool starts(const rio_job *job, rio_span span, const char *word) {
  size_t length = strlen(word);
  return span.end - span.begin >= length && memcmp(at(job, span.begin), word, length) == 0;
}

static rio_span trimmed(const rio_job *job, rio_span span) {
  while (span.begin < span.end && rioL_is_blank(*at(job, span.begin))) span.begin++;
  while (span.begin < span.end && rioL_is_blank(*at(job, span.end - 1))) span.end--;
  return span;
}

/* The line that starts at `begin`, without its line end. */
static rio_span line_from(const rio_job *job, uint32_t begin, uint32_t limit) {
  const char *end = memchr(at(job, begin), '\n', limit - begin);
  return (rio_span){begin, end ? (uint32_t)(end - at(job, 0)) : limit};
}

/* ---- What a terminal leaves ------------------------------------------------------------------ */

/* The length of the download terminator that a span ends with, or 0. That is a backslash, Ctrl-Z,
 * Ctrl-D or Ctrl-Q, or one of the two symbols that editors show for Ctrl-Z. */
static uint32_t terminator(const rio_job *job, rio_span span) {
  static const char *const marks[] = {"\\", "\x1A", "\x04", "\x11", "\xE2\x90\xA6", "\xE2\x90\x9A"};
  for (size_t i = 0; i < RIO_COUNT(marks); i++) {
    uint32_t length = (uint32_t)strlen(marks[i]);
    if (span.end - span.begin >= length &&
        memcmp(at(job, span.end - length), marks[i], length) == 0)
      return length;
  }
  return 0;
}

/* Drops closing blank lines, terminators and prompts. A colon that ends a comment stays. */
static rio_span without_residue(const rio_job *job, rio_span text) {
  /* Colons and blanks are passed on trial. They go only if nothing else is on their line. */
  uint32_t end = text.end;
  while (text.end > text.begin) {
    char last = *at(job, text.end - 1);
    uint32_t length = terminator(job, text);
    if (!length && last != '\n' && last != ':' && !rioL_is_blank(last)) break;
    text.end -= length ? length : 1;
    if (length || last == '\n' || text.end == text.begin) end = text.end;
  }
  return (rio_span){text.begin, end};
}

/* `DL`, or `DL #label`, which adds to the program. */
static bool is_download(const rio_job *job, rio_span line) {
  if (!starts(job, line, "DL")) return false;
  rio_input input = {at(job, 0), line.end, 0};
  char next = rioL_next_byte(&input, line.begin + 2);
  return next == '\n' || next == '#' || next == ';';
}

/* Whether a trimmed line holds a terminator and nothing else. */
static bool is_download_end(const rio_job *job, rio_span line) {
  enum { LONGEST_TERMINATOR = 3 };
  uint32_t length = line.end - line.begin;
  return length > 0 && length <= LONGEST_TERMINATOR && terminator(job, line) == length;
}

/* Whether a trimmed line of a script does nothing. A `##` line counts even with the preprocessor
 * off, since it is no command either. */
static bool is_remark(const rio_job *job, rio_span line) {
  rio_input input = {at(job, 0), line.end, job->files->options};
  return line.begin == line.end || rioL_dropped_line(&input, line.begin) != RIO_TOKEN_END ||
         rioL_runs_to_line_end(&input, rioL_scan_first(&input, line.begin)) ||
         starts(job, line, "##");
}

/* A script is a file of terminal commands with the program inside it. It has a DL that is its first
 * command, or that a backslash closes. */
static bool is_script(const rio_job *job, rio_span text) {
  bool has_backslash = memchr(at(job, text.begin), '\\', text.end - text.begin) != NULL;
  bool is_first = true, has_download = false;
  for (uint32_t next = text.begin; next < text.end && (is_first || has_backslash);) {
    rio_span line = line_from(job, next, text.end);
    next = line.end + 1;
    line = trimmed(job, line);
    if (is_download_end(job, line)) return has_download;
    if (!has_download) has_download = is_download(job, line);
    if (has_download && is_first) return true;
    if (is_first) is_first = is_remark(job, line);
  }
  return false;
}

static void read_terminal_line(rio_job *job, reading *file, rio_span line) {
  if (is_download(job, line)) {
    if (line.end - line.begin == 2) job->lines.count = file->first_line; /* bare DL starts afresh */
    file->at_terminal = false;
  } else if (!is_remark(job, line) && !starts(job, line, ":") && !file->noted) {
    file->noted = true;
    rioL_job_report(job, RIO_RULE_SCRIPT, RIO_E_NONE, line, NULL,
                    "commands outside `DL` ... `\\` are not part of the program, and are skipped");
  }
}

/* ---- ##include ------------------------------------------------------------------------------- */

/* The length of a path's folder, with the separator that ends it. */
static int folder_length_of(const char *path) {
  int length = 0;
  for (int i = 0; path[i]; i++)
    if (path[i] == '/' || path[i] == '\\') length = i + 1;
  return length;
}

/* On any system: a program is often written on one and checked on another. */
static bool is_absolute(const char *path) {
  return path[0] == '/' || path[0] == '\\' || path[1] == ':';
}

/* Asks the host for FOLDER/NAME, and leaves that path in `path`. A relative one starts from the
 * folder of the file `beside`. `folder` may be empty. */
static bool fetch(const rio_job *job, const char *beside, rio_span folder, rio_span name,
                  char path[PATH_SIZE], rio_source *found) {
  int folder_length = (int)(folder.end - folder.begin);
  const char *first = at(job, folder_length ? folder.begin : name.begin);
  int base = is_absolute(first) ? 0 : folder_length_of(beside);
  int length = snprintf(path, PATH_SIZE, "%.*s%.*s%s%.*s", base, beside, folder_length,
                        at(job, folder.begin), folder_length ? "/" : "",
                        (int)(name.end - name.begin), at(job, name.begin));
  if (length < 0 || length >= PATH_SIZE) return false;
  for (int i = base; i < length; i++)
    if (path[i] == '\\') path[i] = '/';
  return job->source->read(job->source->user, path, &found->bytes, &found->length);
}

/* Tries the bare name and then each search folder: first from the including file's folder, and then
 * from the host's own. */
static bool find_include(const rio_job *job, const reading *from, rio_span name,
                         char path[PATH_SIZE], rio_source *found) {
  if (!job->source->read) return false;
  const char *beside = job->files->names.items + job->files->files.items[from->file].name;
  for (uint32_t i = 0; i <= job->folders.count; i++) {
    rio_span folder = i ? job->folders.items[i - 1] : (rio_span){0, 0};
    if (fetch(job, beside, folder, name, path, found) || fetch(job, "", folder, name, path, found))
      return true;
  }
  return false;
}

/* A file has many names, so a cycle is known by its text. */
static bool is_being_read(const rio_job *job, const reading *file, rio_span text) {
  uint32_t length = text.end - text.begin;
  for (; file; file = file->parent)
    if (file->text.end - file->text.begin == length &&
        memcmp(at(job, file->text.begin), at(job, text.begin), length) == 0)
      return true;
  return false;
}

/* Reports the limit that one more include would pass. */
static bool within_include_limits(rio_job *job, const reading *from, rio_span name) {
  bool too_deep = from->depth == RIO_DEEPEST_INCLUDE;
  if (!too_deep && job->files->files.count <= RIO_MOST_INCLUDES) return true;
  if (!job->reports[RIO_RULE_INPUT])
    rioL_job_report(job, RIO_RULE_INPUT, RIO_E_NONE, name, NULL,
                    too_deep ? "includes are nested more than %d deep"
                             : "the program has more than %d includes",
                    too_deep ? RIO_DEEPEST_INCLUDE : RIO_MOST_INCLUDES);
  return false;
}

static void report_size(rio_job *job, rio_span span) {
  rioL_job_report(job, RIO_RULE_INPUT, RIO_E_NONE, span, NULL,
                  "the program is larger than %d MiB, the most that riovm reads",
                  RIO_MOST_SOURCE_BYTES >> 20);
}

/* Reads a file's lines in at this point. Once any limit on input has been passed, nothing more is
 * included, so files that include each other many times over are refused quickly. */
static void include(rio_job *job, const reading *from, rio_span name) {
  char path[PATH_SIZE];
  rio_source found = RIO_SOURCE_INIT(path, NULL, 0);
  reading file = {.parent = from, .depth = from->depth + 1, .file = job->files->files.count};
  if (job->reports[RIO_RULE_INPUT] || !within_include_limits(job, from, name)) return;
  if (!find_include(job, from, name, path, &found)) {
    rioL_job_report(job, RIO_RULE_PREPROCESSOR, RIO_E_NONE, name,
                    "put it beside this file, or name its folder first: ##option \"-I FOLDER\"",
                    "cannot read the included file `%.*s`", (int)(name.end - name.begin),
                    at(job, name.begin));
  } else if (found.length > RIO_MOST_SOURCE_BYTES ||
             found.length + job->files->text.count > RIO_MOST_SOURCE_BYTES) {
    report_size(job, name);
  } else if (rioL_files_add(job->heap, job->files, &found, false, &file.text)) {
    if (!is_being_read(job, from, file.text))
      read_file(job, &file);
    else
      rioL_job_report(job, RIO_RULE_PREPROCESSOR, RIO_E_NONE, name, NULL,
                      "this include makes a cycle: `%s` is already being read", path);
  }
}

/* The letters, digits and underscores from `begin` on. */
static rio_span word_from(const rio_job *job, uint32_t begin, uint32_t limit) {
  rio_span word = {begin, begin};
  while (word.end < limit && rioL_is_word(*at(job, word.end))) word.end++;
  return word;
}

/* Finds what is between the quotes that a trimmed text starts with. These are the preprocessor's
 * quotes and not the language's: a backslash escapes one. If all are escaped the last still closes,
 * since a Windows folder may end in a backslash. */
static bool unquote(const rio_job *job, rio_span text, rio_span *inside) {
  if (!starts(job, text, "\"") || text.end - text.begin < 2) return false;
  uint32_t close = text.begin + 1;
  while (close < text.end - 1 && (*at(job, close) != '"' || *at(job, close - 1) == '\\')) close++;
  *inside = (rio_span){text.begin + 1, close};
  return *at(job, close) == '"';
}

/* `## text` is a remark, and `##gclib` is for the vendor's library alone. */
static void read_directive(rio_job *job, const reading *file, rio_span line) {
  RIO_ASSERT(starts(job, line, "##"));
  rio_span word = word_from(job, line.begin + 2, line.end);
  if (word.begin == word.end || starts(job, word, "gclib")) return;
  bool includes = starts(job, word, "include");
  if (!includes && !starts(job, word, "option")) {
    rioL_job_report(job, RIO_RULE_IGNORED_DIRECTIVE, RIO_E_NONE, word,
                    "a comment needs a space after its ##",
                    "this is neither ##include nor ##option, and is ignored");
    return;
  }
  rio_span argument;
  if (!unquote(job, trimmed(job, (rio_span){word.end, line.end}), &argument))
    rioL_job_report(job, RIO_RULE_PREPROCESSOR, RIO_E_NONE, line, NULL,
                    "this directive needs its argument in double quotes");
  else if (includes)
    include(job, file, argument);
  else
    rioL_read_options(job, argument);
}

/* ---- Lines ----------------------------------------------------------------------------------- */

/* Acts on a line that is dropped as a remark, and warns if its author may not have meant it to be.
 * `text` is the line without its blanks. */
static void read_remark(rio_job *job, rio_span text, bool indented) {
  if (!starts(job, text, "REM")) return;
  rio_span word = word_from(job, text.begin, text.end);
  rio_span rest = trimmed(job, (rio_span){word.end, text.end});
  bool is_longer_word = word.end - word.begin > strlen("REM");
  if (starts(job, text, "REM DISABLE COMPRESSION")) job->most_level = 0;
  if (is_longer_word && (starts(job, rest, "=") || starts(job, rest, "[")))
    rioL_job_report(job, RIO_RULE_REM, RIO_E_NONE, word, "rename the variable",
                    "this assignment starts with REM, so the download tool drops the line");
  else if (indented && !rioL_directive(at(job, text.begin)))
    rioL_job_report(job, RIO_RULE_REM, RIO_E_NONE, word, "move REM to the start of the line",
                    "the download tool may not drop an indented REM");
}

/* Remarks and directives are acted on even outside `DL` ... `\`, since the download tool reads them
 * before the controller sees anything. */
static void read_line(rio_job *job, reading *file, rio_span line) {
  rio_input input = {at(job, 0), line.end, job->files->options};
  rio_token_kind dropped = rioL_dropped_line(&input, line.begin);
  rio_span text = trimmed(job, line);
  if (dropped == RIO_TOKEN_REMARK)
    read_remark(job, text, text.begin > line.begin);
  else if (dropped == RIO_TOKEN_DIRECTIVE)
    read_directive(job, file, text);
  else if (file->at_terminal)
    read_terminal_line(job, file, text);
  else if (is_download_end(job, text))
    file->at_terminal = true;
  else
    (void)RIO_PUSH(job->heap, &job->lines, line);
}

/* Adds a file's lines to the job's. A file that is not text adds none, and so gets one finding in
 * place of thousands. */
static void read_file(rio_job *job, reading *file) {
  rio_span text = without_residue(job, file->text);
  const char *nul = memchr(at(job, text.begin), '\0', text.end - text.begin);
  if (nul) {
    uint32_t offset = (uint32_t)(nul - at(job, 0));
    rioL_job_report(job, RIO_RULE_INPUT, RIO_E_NONE, (rio_span){offset, offset + 1}, NULL,
                    "this is not a text file: it holds a NUL byte");
    return;
  }
  file->first_line = job->lines.count;
  file->at_terminal = is_script(job, file->text);
  for (uint32_t next = text.begin; next < text.end && !job->heap->failed;) {
    rio_span line = line_from(job, next, text.end);
    next = line.end + 1;
    read_line(job, file, line);
  }
}

/* An INI file starts with a section, as no program can, and then has keys. It too gets one finding
 * in place of many.
 */
static bool refuse_backup(rio_job *job, rio_span text) {
  const rio_input input = rioL_files_input(job->files);
  for (uint32_t next = text.begin; next < text.end;) {
    rio_span line = line_from(job, next, text.end), words = trimmed(job, line);
    next = line.end + 1;
    if (words.begin == words.end || rioL_dropped_line(&input, line.begin) != RIO_TOKEN_END)
      continue;
    rio_span name = word_from(job, words.begin + 1, words.end);
    bool is_section = starts(job, words, "[") && name.end > name.begin && *at(job, name.end) == ']';
    if (!is_section || name.end + 1 != words.end || next >= text.end ||
        !memchr(at(job, next), '=', text.end - next))
      return false;
    rioL_job_report(job, RIO_RULE_BACKUP, RIO_E_NONE, words,
                    "`riovm check` reads the `Program` key of such a file, if it has one",
                    "this is a controller's backup in INI form, and not a program");
    return true;
  }
  return false;
}

/* For a verbatim download, in which even a REM line is part of the program. */
static void keep_every_line(rio_job *job, rio_span text) {
  for (uint32_t next = text.begin; next < text.end;) {
    rio_span line = line_from(job, next, text.end);
    next = line.end + 1;
    if (!RIO_PUSH(job->heap, &job->lines, line)) return;
  }
}

/* The main file decides for those that it includes. */
static unsigned lexer_options(const rio_job *job, rio_span text) {
  unsigned options = job->download->model->features & RIO_HAS_BACKTICK ? RIO_LEX_BACKTICK : 0;
  if (job->download->verbatim) return options;
  if (rioL_is_preprocessed(at(job, text.begin), text.end - text.begin))
    options |= RIO_LEX_PREPROCESSED;
  return options | RIO_LEX_FILE;
}

void rioL_gather(rio_job *job) {
  rio_source source = RIO_SOURCE_INIT(job->source->name, job->source->bytes, job->source->length);
  bool too_large = source.length > RIO_MOST_SOURCE_BYTES;
  /* It is added as an empty file, so that the finding has a name and a line. */
  if (too_large) source.length = 0;
  reading file = {0};
  if (!rioL_files_add(job->heap, job->files, &source, job->download->verbatim, &file.text)) return;
  job->files->options = lexer_options(job, file.text);
  if (too_large) {
    report_size(job, file.text);
  } else if (job->download->verbatim) {
    keep_every_line(job, file.text);
  } else if (!refuse_backup(job, file.text)) {
    read_file(job, &file);
  }
}
