/* The Value Change Dump of IEEE 1364. A thread is two bits: 0 stopped, 1 running, 2 waiting. */
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "host/threads.h"
#include "scenario/report/waveform.h"

enum { LETTERS = 26 };

static void write_code(FILE *stream, size_t index) {
  do fputc('a' + (int)(index % LETTERS), stream);
  while (index /= LETTERS);
}

static void write_value(FILE *stream, size_t index, const wave *shown) {
  if (shown->kind == WAVE_DIGITAL)
    fputc(shown->value ? '1' : '0', stream);
  else if (shown->kind == WAVE_THREAD)
    fprintf(stream, "b%d%d ", (int)(shown->value >> 1), (int)(shown->value & 1));
  else
    fprintf(stream, "r%s ", number_show(shown->value).text);
  write_code(stream, index);
  fputc('\n', stream);
}

/* Readers give brackets, dots, spaces and dollars meanings of their own. */
static char *plain_name(const char *name) {
  char *plain = host_format("%s", *name ? name : "_");
  for (char *at = plain; *at; at++)
    if (!isalnum((unsigned char)*at)) *at = '_';
  return plain;
}

/* A wave whose own name is plain has the first claim to it. */
static bool is_taken(const char *name, size_t index, const wave_list *waves, char *const *given) {
  const bool is_own = strcmp(name, waves->items[index].name) == 0;
  for (size_t i = 0; i < waves->count; i++)
    if (i < index ? strcmp(name, given[i]) == 0
                  : !is_own && strcmp(name, waves->items[i].name) == 0)
      return true;
  return false;
}

/* `a+b` and `a-b` become a_b and a_b_2. */
static char *unique_name(size_t index, const wave_list *waves, char *const *given) {
  char *plain = plain_name(waves->items[index].name), *name = host_format("%s", plain);
  for (size_t copy = 2; is_taken(name, index, waves, given); copy++) {
    free(name);
    name = host_format("%s_%zu", plain, copy);
  }
  free(plain);
  return name;
}

static void declare(FILE *stream, size_t index, const wave *declared, const char *name) {
  const wave_kind kind = declared->kind;
  fprintf(stream, "$var %s ",
          kind == WAVE_DIGITAL  ? "wire 1"
          : kind == WAVE_THREAD ? "reg 2"
                                : "real 64");
  write_code(stream, index);
  fprintf(stream, " %s $end\n", name);
}

void vcd_begin(vcd *self, const wave_list *waves) {
  FILE *stream = self->stream;
  fprintf(stream, "$version riovm " RIO_VERSION " $end\n$timescale 1 %s $end\n",
          self->tick == 1 ? "ns" : "us");
  char **names = host_alloc(waves->count * sizeof *names);
  for (size_t i = 0; i < waves->count; i++) {
    const wave *each = &waves->items[i];
    if (i == 0 || strcmp(each->group, each[-1].group) != 0)
      fprintf(stream, "%s$scope module %s $end\n", i ? "$upscope $end\n" : "", each->group);
    names[i] = unique_name(i, waves, names);
    declare(stream, i, each, names[i]);
  }
  for (size_t i = 0; i < waves->count; i++) free(names[i]);
  free(names);
  fputs("$upscope $end\n$enddefinitions $end\n#0\n$dumpvars\n", stream);
  for (size_t i = 0; i < waves->count; i++)
    if (waves->items[i].is_known) write_value(stream, i, &waves->items[i]);
  fputs("$end\n", stream);
}

static void write_time(vcd *self, rio_time time) {
  if (time / self->tick <= self->stamp) return;
  self->stamp = time / self->tick;
  fprintf(self->stream, "#%" PRId64 "\n", self->stamp);
}

void vcd_change(vcd *self, rio_time time, size_t index, const wave *changed) {
  write_time(self, time);
  write_value(self->stream, index, changed);
}

void vcd_end(vcd *self, rio_time time) { write_time(self, time); }
