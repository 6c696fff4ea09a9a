/* Draws one axis against another. Both have the same scale, so a circle is round. */
#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "host/duration.h"
#include "scenario/report/canvas.h"
#include "scenario/report/track.h"

enum { LEFT = 104, TOP = 40, RIGHT_MARGIN = 40, BOTTOM_MARGIN = 52, LONG_SIDE = 576 };

/* A side is at least this share of the longer one, and has a margin of this share at each end. */
static const double NARROWEST = 0.4, MARGIN = 0.06;
static const double SHORTEST_STROKE = 1.5; /* in pixels */

typedef struct side {
  int axis;
  double least, most; /* in counts */
} side;

typedef struct drawing {
  const track *track;
  side across, up;
  double scale; /* pixels for each count */
  text_buffer grid, body;
} drawing;

static double x_of(const drawing *self, double counts) {
  return LEFT + (counts - self->across.least) * self->scale;
}

static double y_of(const drawing *self, double counts) {
  return TOP + (self->up.most - counts) * self->scale;
}

static double extent(const track *drawn, int axis) {
  return (double)drawn->most.at[axis] - drawn->least.at[axis];
}

/* The first axis that moved, or failing that the first of all, other than `taken`. */
static int first_mover(const track *drawn, int axis_count, int taken) {
  for (int i = 0; i < axis_count; i++)
    if (i != taken && extent(drawn, i) > 0) return i;
  return taken == 0 ? 1 : 0;
}

static void choose_axes(drawing *self, int axis_count) {
  const char *letters = self->track->letters;
  self->across.axis = letters ? letters[0] - 'A' : first_mover(self->track, axis_count, -1);
  self->up.axis =
      letters ? letters[1] - 'A' : first_mover(self->track, axis_count, self->across.axis);
}

static void frame_side(side *self, const track *drawn, double longer) {
  const double own = extent(drawn, self->axis), middle = drawn->least.at[self->axis] + own / 2;
  const double reach = fmax(own, NARROWEST * longer) / 2 + MARGIN * longer;
  self->least = middle - reach;
  self->most = middle + reach;
}

static void frame(drawing *self) {
  enum { FEWEST_COUNTS = 10 };
  const double longer = fmax(FEWEST_COUNTS, fmax(extent(self->track, self->across.axis),
                                                 extent(self->track, self->up.axis)));
  frame_side(&self->across, self->track, longer);
  frame_side(&self->up, self->track, longer);
  self->scale = LONG_SIDE / (longer * (1 + 2 * MARGIN));
}

static void label_counts(drawing *self, double x, double y, const char *style, int64_t counts) {
  char *label = host_format("%lld", (long long)counts);
  canvas_text(&self->body, x, y, style, label);
  free(label);
}

static void draw_grid(drawing *self, double right, double bottom) {
  const int64_t step = llround(canvas_step(LONG_SIDE / self->scale, 9));
  for (int64_t i = llround(ceil(self->across.least / (double)step));
       (double)(i * step) <= self->across.most; i++) {
    const double x = x_of(self, (double)(i * step));
    canvas_rule(&self->grid, x, TOP, x, bottom, "#ddd");
    label_counts(self, x, bottom + 18, "text-anchor=\"middle\"", i * step);
  }
  for (int64_t i = llround(ceil(self->up.least / (double)step));
       (double)(i * step) <= self->up.most; i++) {
    const double y = y_of(self, (double)(i * step));
    canvas_rule(&self->grid, LEFT, y, right, y, "#ddd");
    label_counts(self, LEFT - 8, y + 4, "text-anchor=\"end\"", i * step);
  }
  canvas_rule(&self->body, LEFT, TOP, LEFT, bottom, "#333");
  canvas_rule(&self->body, LEFT, bottom, right, bottom, "#333");
}

static void name_sides(drawing *self, double right, double bottom) {
  char *across = host_format("axis %c (counts)", axis_letter(self->across.axis));
  char *up = host_format("axis %c (counts)", axis_letter(self->up.axis));
  canvas_text(&self->body, (LEFT + right) / 2, bottom + 38, "text-anchor=\"middle\"", across);
  canvas_text(&self->body, -(TOP + bottom) / 2, 16,
              "text-anchor=\"middle\" transform=\"rotate(-90)\"", up);
  free(across);
  free(up);
}

typedef struct pixel {
  double x, y;
} pixel;

static pixel pixel_of(const drawing *self, const track_point *point) {
  return (pixel){x_of(self, point->at[self->across.axis]), y_of(self, point->at[self->up.axis])};
}

static void draw_path(drawing *self) {
  const track *drawn = self->track;
  pixel pen = pixel_of(self, &drawn->points.items[0]);
  text_printf(&self->body, "<polyline points=\"%.1f,%.1f", pen.x, pen.y);
  for (size_t i = 1; i < drawn->points.count; i++) {
    const pixel next = pixel_of(self, &drawn->points.items[i]);
    if (hypot(next.x - pen.x, next.y - pen.y) < SHORTEST_STROKE) continue;
    text_printf(&self->body, " %.1f,%.1f", next.x, next.y);
    pen = next;
  }
  pen = pixel_of(self, &drawn->latest);
  text_printf(&self->body,
              " %.1f,%.1f\" fill=\"none\" stroke=\"%s\" stroke-width=\"2\" "
              "stroke-linejoin=\"round\"/>\n",
              pen.x, pen.y, canvas_colour(0));
}

/* The ring of the start goes round the dot of the end, since a closed path has both at one place.
 */
static void mark_ends(drawing *self) {
  const pixel start = pixel_of(self, &self->track->points.items[0]);
  const pixel end = pixel_of(self, &self->track->latest);
  text_printf(&self->body,
              "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"7\" fill=\"none\" stroke=\"%s\" "
              "stroke-width=\"2\"/>\n<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3.5\" fill=\"%s\"/>\n",
              start.x, start.y, canvas_colour(2), end.x, end.y, canvas_colour(1));
  canvas_text(&self->body, start.x, start.y + 21, "text-anchor=\"middle\"", "start");
  canvas_text(&self->body, end.x, end.y - 12, "text-anchor=\"middle\"", "end");
}

static void draw_title(drawing *self, const char *title) {
  const rio_time full_at = self->track->full_at;
  char *whole = full_at > 0 ? host_format("%s, the first %s", title, duration_show(full_at).text)
                            : host_format("%s", title);
  canvas_title(&self->body, LEFT, whole);
  free(whole);
}

void track_write_svg(const track *drawn, int axis_count, const char *title, FILE *stream) {
  assert(drawn->points.count > 0 && axis_count >= 2);
  drawing self = {.track = drawn};
  choose_axes(&self, axis_count);
  frame(&self);
  const double right = x_of(&self, self.across.most), bottom = y_of(&self, self.up.least);
  draw_title(&self, title);
  draw_grid(&self, right, bottom);
  name_sides(&self, right, bottom);
  draw_path(&self);
  mark_ends(&self);
  canvas_write(stream, LEFT + LONG_SIDE + RIGHT_MARGIN, (int)lround(bottom) + BOTTOM_MARGIN,
               &self.grid, &self.body);
  text_free(&self.grid);
  text_free(&self.body);
}
