#include "scenario/report/canvas.h"

#include <math.h>
#include <string.h>

#include "scenario/report/xml.h"

const char *canvas_colour(size_t index) {
  /* Okabe and Ito's colours, which colour-blind readers can tell apart. */
  static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                        "#e69f00", "#56b4e9", "#000000", "#999999"};
  return colours[index % COUNT_OF(colours)];
}

double canvas_step(double span, int parts) {
  double power = pow(10, floor(log10(span / parts))), ratio = span / parts / power;
  return power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

void canvas_text(text_buffer *out, double x, double y, const char *style, const char *text) {
  text_printf(out, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, style);
  xml_append(out, text, strlen(text));
  text_printf(out, "</text>\n");
}

void canvas_title(text_buffer *out, double x, const char *text) {
  canvas_text(out, x, 24, "font-size=\"15\" font-weight=\"bold\"", text);
}

void canvas_rule(text_buffer *out, double x1, double y1, double x2, double y2, const char *colour) {
  text_printf(out, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\"/>\n", x1, y1, x2, y2, colour);
}

void canvas_write(FILE *stream, int width, int height, const text_buffer *grid,
                  const text_buffer *body) {
  fprintf(stream,
          "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
          "viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"12\" fill=\"#222\">\n"
          "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n%s%s</svg>\n",
          width, height, width, height, text_of(grid), text_of(body));
}
