/* Characters that the download tool refuses, and the ASCII that their authors meant. */
#include <stdio.h>

#include "lexer/source/download.h"

typedef struct look_alike {
  int32_t first, last; /* a range of code points */
  const char *name;
  const char *ascii; /* no longer than the character's UTF-8 */
} look_alike;

/* What word processors, PDFs and web pages put in place of ASCII. */
static const look_alike look_alikes[] = {
    {0x00A0, 0x00A0, "a no-break space", " "},
    {0x00AD, 0x00AD, "a soft hyphen", "-"},
    {0x00B4, 0x00B4, "an acute accent", "'"},
    {0x00D7, 0x00D7, "a multiplication sign", "*"},
    {0x00F7, 0x00F7, "a division sign", "/"},
    {0x2000, 0x200A, "a typographic space", " "},
    {0x200B, 0x200F, "an invisible character", ""},
    {0x2010, 0x2012, "a typographic hyphen", "-"},
    {0x2013, 0x2013, "an en dash", "-"},
    {0x2014, 0x2015, "an em dash", "-"},
    {0x2018, 0x201B, "a curly apostrophe", "'"},
    {0x201C, 0x201F, "a curly quote", "\""},
    {0x202F, 0x202F, "a narrow no-break space", " "},
    {0x2032, 0x2032, "a prime", "'"},
    {0x2033, 0x2033, "a double prime", "\""},
    {0x2060, 0x2060, "an invisible character", ""},
    {0x2212, 0x2212, "a typographic minus", "-"},
    {0x2217, 0x2217, "a typographic asterisk", "*"},
    {0x2260, 0x2260, "a not-equal sign", "<>"},
    {0x2264, 0x2264, "a less-or-equal sign", "<="},
    {0x2265, 0x2265, "a greater-or-equal sign", ">="},
    {0x3000, 0x3000, "a full-width space", " "},
    {0xFB01, 0xFB01, "a ligature", "fi"},
    {0xFB02, 0xFB02, "a ligature", "fl"},
    {0xFF08, 0xFF08, "a full-width parenthesis", "("},
    {0xFF09, 0xFF09, "a full-width parenthesis", ")"},
    {0xFF0C, 0xFF0C, "a full-width comma", ","},
    {0xFF1B, 0xFF1B, "a full-width semicolon", ";"},
    {0xFF1D, 0xFF1D, "a full-width equals sign", "="},
};

static const look_alike *find(int32_t character) {
  for (size_t i = 0; i < RIO_COUNT(look_alikes); i++)
    if (character >= look_alikes[i].first && character <= look_alikes[i].last)
      return &look_alikes[i];
  return NULL;
}

const char *rioL_ascii_for(int32_t character) {
  const look_alike *known = find(character);
  return known ? known->ascii : NULL;
}

/* `known` may be NULL. */
static void write_fix(const look_alike *known, bool is_control, char fix[RIO_MESSAGE_SIZE]) {
  if (is_control || (known && !known->ascii[0]))
    snprintf(fix, RIO_MESSAGE_SIZE, "delete it");
  else if (known && known->ascii[0] == ' ')
    snprintf(fix, RIO_MESSAGE_SIZE, "replace it with a plain space");
  else if (known)
    snprintf(fix, RIO_MESSAGE_SIZE, "replace it with `%s`", known->ascii);
  else
    snprintf(fix, RIO_MESSAGE_SIZE, "use ASCII; a REM line may hold any text");
}

void rioL_report_character(rio_job *job, int32_t character, rio_span span, bool in_code) {
  RIO_ASSERT(character < ' ' || character > '~' || character == '\\');
  if (character == '\\') {
    rioL_job_report(job, RIO_RULE_CHARACTER, RIO_E_NONE, span,
                    in_code ? NULL : "in a comment, use / or a REM line; in a message, {^92}",
                    "a backslash ends a download, so a program cannot hold one");
    return;
  }
  bool is_control = character < 0x80;
  const look_alike *known = find(character);
  const char *name = is_control ? "a control character" : "a non-ASCII character";
  if (known) name = known->name;
  char fix[RIO_MESSAGE_SIZE];
  write_fix(known, is_control, fix);

  /* In a comment or a string such a character does not stop riovm, so there it is only a
   * warning. */
  if (in_code || is_control)
    rioL_job_report(job, RIO_RULE_CHARACTER, RIO_E_NONE, span, fix,
                    "%s (U+%04X) cannot be downloaded", name, (unsigned)character);
  else
    rioL_job_report(job, RIO_RULE_NON_ASCII, RIO_E_NONE, span, fix,
                    "Galil's download tool refuses %s (U+%04X), even in a comment or a string",
                    name, (unsigned)character);
}
