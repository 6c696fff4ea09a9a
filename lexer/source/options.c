/* The switches of ##option, as in `##option "--min 2 -I lib"`. Each takes one value. */
#include <string.h>

#include "lexer/source/download.h"

enum { MOST_FOLDERS = 64 };

static bool is(const rio_job *job, rio_span span, const char *word) {
  return span.end - span.begin == strlen(word) &&
         memcmp(job->files->text.items + span.begin, word, strlen(word)) == 0;
}

static bool is_escaped_quote(const char *text) { return text[0] == '\\' && text[1] == '"'; }

/* Takes a word off the front of `rest`, or an empty span if none is left. A word with spaces is
 * written \"like this\". */
static rio_span take_word(const rio_job *job, rio_span *rest) {
  const char *text = job->files->text.items;
  uint32_t at = rest->begin;
  while (at < rest->end && rioL_is_blank(text[at])) at++;
  bool is_quoted = at + 2 <= rest->end && is_escaped_quote(text + at);
  if (is_quoted) at += 2;
  rio_span word = {at, at};
  while (at < rest->end && !(is_quoted ? is_escaped_quote(text + at) : rioL_is_blank(text[at])))
    at++;
  word.end = at;
  if (is_quoted && at + 2 <= rest->end) at += 2;
  rest->begin = at;
  return word;
}

static void refuse(rio_job *job, rio_span span, const char *message) {
  rioL_job_report(job, RIO_RULE_PREPROCESSOR, RIO_E_NONE, span, NULL, "%s", message);
}

static void read_level(rio_job *job, rio_span value, int *level) {
  int digit = job->files->text.items[value.begin] - '0';
  if (value.end - value.begin == 1 && digit >= 0 && digit <= RIO_MOST_COMPRESSION)
    *level = digit;
  else
    refuse(job, value, "a compression level is 0, 1, 2, 3 or 4");
}

const rio_define *rioL_find_define(const rio_job *job, rio_span name) {
  const char *text = job->files->text.items;
  uint32_t length = name.end - name.begin;
  for (uint32_t i = job->defines.count; i-- > 0;) {
    const rio_define *define = &job->defines.items[i];
    if (define->name.end - define->name.begin == length &&
        memcmp(text + define->name.begin, text + name.begin, length) == 0)
      return define;
  }
  return NULL;
}

/* A definition's text stays in the file, and only its span is kept. */
static void read_define(rio_job *job, rio_span value) {
  const char *text = job->files->text.items;
  uint32_t close = value.begin + 1;
  while (close < value.end && rioL_is_word(text[close])) close++;
  if (close + 2 > value.end || text[value.begin] != '\\' || memcmp(text + close, "\\:", 2) != 0)
    refuse(job, value, "a definition is written \\name\\:text");
  else if (job->defines.count == RIO_MOST_DEFINES)
    rioL_job_report(job, RIO_RULE_INPUT, RIO_E_NONE, value, NULL,
                    "the program has more than %d definitions", RIO_MOST_DEFINES);
  else
    (void)RIO_PUSH(job->heap, &job->defines,
                   (rio_define){{value.begin, close + 1}, {close + 2, value.end}});
}

static void read_folder(rio_job *job, rio_span value) {
  if (job->folders.count == MOST_FOLDERS)
    rioL_job_report(job, RIO_RULE_INPUT, RIO_E_NONE, value, NULL,
                    "the program has more than %d include folders", MOST_FOLDERS);
  else
    (void)RIO_PUSH(job->heap, &job->folders, value);
}

/* Returns whether the rest of the line counts. */
static bool read_switch(rio_job *job, rio_span name, rio_span value) {
  if (is(job, name, "--ifdef")) return rioL_find_define(job, value) != NULL;
  if (is(job, name, "--ifndef")) return rioL_find_define(job, value) == NULL;
  if (is(job, name, "--min")) {
    read_level(job, value, &job->least_level);
  } else if (is(job, name, "--max")) {
    read_level(job, value, &job->most_level);
  } else if (is(job, name, "--search") || is(job, name, "-I")) {
    read_folder(job, value);
  } else if (is(job, name, "--define") || is(job, name, "-D")) {
    read_define(job, value);
  } else if (is(job, name, "--insert")) {
    rioL_job_report(job, RIO_RULE_IGNORED_DIRECTIVE, RIO_E_NONE, name, NULL,
                    "--insert is ignored: this file is taken as the whole program");
  } else {
    refuse(job, name,
           "the switches are --min, --max, --search, --define, --ifdef, --ifndef and "
           "--insert");
    return false;
  }
  return true;
}

void rioL_read_options(rio_job *job, rio_span switches) {
  for (;;) {
    rio_span name = take_word(job, &switches);
    rio_span value = take_word(job, &switches);
    if (name.begin == name.end) return;
    if (value.begin == value.end) {
      refuse(job, name, "expected a switch and its value, as in --min 2");
      return;
    }
    if (!read_switch(job, name, value)) return;
  }
}
