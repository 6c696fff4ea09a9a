/* The Value Change Dump of IEEE 1364. A thread is two bits: 0 stopped, 1 running, 2 waiting. */
#include <ctype.h>
#include <inttypes.h>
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

static void declare(FILE *stream, size_t index, const wave *declared) {
  const wave_kind kind = declared->kind;
  fprintf(stream, "$var %s ",
          kind == WAVE_DIGITAL  ? "wire 1"
          : kind == WAVE_THREAD ? "reg 2"
                                : "real 64");
  write_code(stream, index);
  fputc(' ', stream);
  /* Readers give brackets, dots, spaces and dollars meanings of their own. */
  for (const char *at = declared->name; *at; at++)
    fputc(isalnum((unsigned char)*at) ? *at : '_', stream);
  fputs(" $end\n", stream);
}

void vcd_begin(vcd *self, const wave_list *waves) {
  FILE *stream = self->stream;
  fprintf(stream, "$version riovm " RIO_VERSION " $end\n$timescale 1 %s $end\n",
          self->tick == 1 ? "ns" : "us");
  for (size_t i = 0; i < waves->count; i++) {
    const wave *each = &waves->items[i];
    if (i == 0 || strcmp(each->group, each[-1].group) != 0)
      fprintf(stream, "%s$scope module %s $end\n", i ? "$upscope $end\n" : "", each->group);
    declare(stream, i, each);
  }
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
