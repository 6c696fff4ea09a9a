/* Packing must not change what a program does. Random programs, loosely spaced and commented, are
 * run as they are and again after each level of compression. */
#include <criterion/criterion.h>
#include <riovm.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { PROGRAMS = 60, STATEMENTS = 25 };

typedef struct text {
  char bytes[16384];
  size_t length;
} text;

static void append(void *user, const char *bytes, size_t length) {
  text *to = user;
  cr_assert_lt(to->length + length, sizeof to->bytes);
  memcpy(to->bytes + to->length, bytes, length);
  to->bytes[to->length += length] = '\0';
}

static uint32_t seed;

static unsigned roll(unsigned sides) {
  seed = seed * 1664525 + 1013904223;
  return (seed >> 16) % sides;
}

#define ONE_OF(...)                                                                                \
  ((const char *[]){__VA_ARGS__})[roll(sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))]

/* In a pattern, a space is any gap, V a variable, X an expression and O an operator. Those letters
 * stand for themselves after a backslash. The names are those that gluing could spoil. */
static void expand(text *to, const char *pattern, int depth) {
  for (const char *at = pattern; *at; at++) {
    const char *word = *at == ' '   ? ONE_OF("", " ", " ", "\t")
                       : *at == 'V' ? ONE_OF("a", "A", "DIF", "M", "SE", "ENDS")
                       : *at == 'O' ? ONE_OF("+", "-", "*", "&", "|", "<", ">=", "=", "<>")
                                    : NULL;
    if (word)
      append(to, word, strlen(word));
    else if (*at != 'X')
      append(to, at += *at == '\\', 1);
    else if (depth > 0)
      expand(to, ONE_OF("X O X", "(X)", "@ABS[ X ]", "V", "t[ 1 ]"), depth - 1);
    else
      expand(to, ONE_OF("V", "3", ".5", "-2", "$1F", "\"a\\ b\""), 0);
  }
}

static void add_statement(text *to, int index) {
  char pattern[128];
  snprintf(pattern, sizeof pattern,
           ONE_OF("V = X", "t[ 1 ] = X", "MG\\ X , X", "MG \"'a;\\ \\ b\" , V {Z3.1}",
                  "MG \"one\\ message\\ that\\ is\\ wider\\ than\\ a\\ line\"", "MG V ,`\n V",
                  "IF\\ X ; MG 1 ; ELSE\n MG 2;N\\O\n ENDIF", "N\\O\\ \"x'", "'a;MG 9\n",
                  "\nREM MG 8\n", "JS #sub , X", "JP #L%d , X\nMG 7\n#L%d"),
           index, index);
  expand(to, pattern, 2);
  expand(to, ONE_OF("\n ", " ;\n", "\n\n", " ; 'note\n", "\n", " ; "), 0);
}

static void record(void *user, rio_vm *vm, const rio_event *event) {
  (void)vm;
  if (event->kind == RIO_EVENT_MESSAGE) append(user, event->text, event->length);
}

static rio_vm *controller(const char *model, text *output) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = model;
  config.on_event = record;
  config.user = output;
  rio_vm *vm;
  cr_assert_eq(rio_new(&config, &vm), RIO_OK);
  return vm;
}

static void run(const char *model, const text *program, text *output) {
  rio_vm *vm = controller(model, output);
  rio_source source = RIO_SOURCE_INIT("a.dmc", program->bytes, program->length);
  cr_assert_eq(rio_load(vm, &source), RIO_OK, "%s", program->bytes);
  cr_assert_eq(rio_inspect(vm)->usage.compression, 0, "%s", program->bytes);
  cr_assert_eq(rio_start(vm, NULL, 0), RIO_OK);
  cr_assert_eq(rio_run_for(vm, RIO_SECOND), RIO_ENDED, "%s", program->bytes);
  rio_free(vm);
}

static void pack(const char *model, const text *program, int level, text *packed) {
  rio_vm *vm = controller(model, NULL);
  rio_source source = RIO_SOURCE_INIT("a.dmc", program->bytes, program->length);
  cr_assert_eq(rio_pack(vm, &source, level, append, packed), RIO_OK, "%s", program->bytes);
  rio_free(vm);
}

Test(packing, keeps_the_output_of_a_single_thread) {
  for (uint32_t i = 0; i < PROGRAMS; i++) {
    text program = {0}, expected = {0};
    seed = i;
    expand(&program, "DM t[2];t[1]=6\na=1;A=2;DIF=3;M=4;SE=5;ENDS=6\n", 0);
    for (int k = 0; k < STATEMENTS; k++) add_statement(&program, k);
    expand(&program, "MG\\ a,A,DIF,M,SE,ENDS\nEN\n#sub ; a = a + 1\n EN", 0);
    run("host", &program, &expected);
    cr_assert_gt(expected.length, 0);
    /* The last round packs for 40 columns, where lines are split and backticks are needed. */
    for (int level = 0; level <= 5; level++) {
      const char *model = level == 5 ? "RIO-47142" : "host";
      text packed = {0}, output = {0};
      pack(model, &program, level % 5, &packed);
      run(model, &packed, &output);
      cr_assert_str_eq(output.bytes, expected.bytes, "%s\nbecame\n%s", program.bytes, packed.bytes);
    }
  }
}
