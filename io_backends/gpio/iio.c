#include "io_backends/gpio/iio.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FIRST_DIFFERENTIAL = 1000, PAIR_STRIDE = 100, MOST_FILES = 256, TEXT_SIZE = 96 };

/* ---- Files ----------------------------------------------------------------------------------- */

static int open_file(const iio_device *iio, const char *name, int flags) {
  char path[sizeof iio->folder + 2 * IIO_NAME_SIZE];
  snprintf(path, sizeof path, "%s/%s", iio->folder, name);
  return open(path, flags | O_CLOEXEC);
}

static bool read_text(const iio_device *iio, const char *name, char text[TEXT_SIZE]) {
  const int fd = open_file(iio, name, O_RDONLY);
  if (fd < 0) return false;
  const ssize_t length = read(fd, text, TEXT_SIZE - 1);
  const int error = errno;
  close(fd);
  errno = error;
  text[length > 0 ? length : 0] = 0;
  return length >= 0;
}

static bool parse_number(const char *text, double *value) {
  char *end;
  *value = strtod(text, &end);
  errno = EINVAL;
  return end > text && isfinite(*value);
}

/* ---- Finding channels ------------------------------------------------------------------------ */

/* A file that holds a channel's value: in_voltage0_raw, in_voltage3_supply_input,
 * in_voltage0-voltage1_raw and the like. */
typedef struct value_file {
  char stem[IIO_NAME_SIZE - sizeof "_input"]; /* the name less its last word */
  int number, minus;                          /* `minus` is -1 unless it is differential */
  bool is_raw;                                /* else it is in millivolts */
} value_file;

typedef struct listing {
  value_file files[MOST_FILES];
  int count;
} listing;

static const char *prefix_of(rio_io kind) { return kind == RIO_AI ? "in_voltage" : "out_voltage"; }

static bool take_word(const char **text, const char *word) {
  const bool is_there = strncmp(*text, word, strlen(word)) == 0;
  if (is_there) *text += strlen(word);
  return is_there;
}

/* A device's only channel may have no number. */
static int take_index(const char **text) {
  int index = 0;
  for (; isdigit((unsigned char)**text) && index < MAX_POINTS; ++*text)
    index = 10 * index + **text - '0';
  return index;
}

/* These are other things that the kernel knows of a channel, and not labels. */
static bool is_statistic(const char *label) {
  static const char *const words[] = {"_peak_", "_mean_", "_trough_", "_quadrature_correction_"};
  for (int i = 0; i < COUNT_OF(words); i++)
    if (strstr(label, words[i])) return true;
  return false;
}

static bool parse_name(const char *name, rio_io kind, value_file *file) {
  const char *rest = name, *last_word = strrchr(name, '_');
  if (!take_word(&rest, prefix_of(kind)) || strlen(name) >= sizeof file->stem) return false;
  file->number = take_index(&rest);
  file->minus = take_word(&rest, "-voltage") ? take_index(&rest) : -1;
  file->is_raw = strcmp(last_word, "_raw") == 0;
  snprintf(file->stem, sizeof file->stem, "%.*s", (int)(last_word - name), name);
  return *rest == '_' && file->number < MAX_POINTS && file->minus < MAX_POINTS &&
         !is_statistic(rest) && (file->is_raw || strcmp(last_word, "_input") == 0);
}

/* Where several files fit a channel, the first is used: single-ended, then raw, then by name. */
static int by_preference(const void *first, const void *second) {
  const value_file *a = first, *b = second;
  if (a->minus != b->minus) return a->minus - b->minus;
  if (a->is_raw != b->is_raw) return a->is_raw ? -1 : 1;
  return strcmp(a->stem, b->stem);
}

static outcome list_files(device *dev, const iio_device *iio, rio_io kind, listing *found) {
  found->count = 0;
  if (!*dev->url.path) return DONE;
  DIR *folder = opendir(iio->folder);
  if (!folder)
    return rio_link_fail(&dev->link, BUSY, "cannot open %.200s: %s", iio->folder, strerror(errno));
  for (const struct dirent *entry; found->count < MOST_FILES && (entry = readdir(folder));)
    found->count += parse_name(entry->d_name, kind, &found->files[found->count]);
  closedir(folder);
  qsort(found->files, (size_t)found->count, sizeof *found->files, by_preference);
  return DONE;
}

static int pair_channel(const value_file *file) {
  return file->minus < 0 ? NO_CHANNEL
                         : FIRST_DIFFERENTIAL + PAIR_STRIDE * file->number + file->minus;
}

/* A channel's own attribute comes first, and then those that more and more channels share. */
static bool read_attribute(const iio_device *iio, rio_io kind, const value_file *file,
                           const char *attribute, char text[TEXT_SIZE]) {
  char numbered[IIO_NAME_SIZE], differential[IIO_NAME_SIZE], name[2 * IIO_NAME_SIZE];
  snprintf(numbered, sizeof numbered, "%s%d", prefix_of(kind), file->number);
  snprintf(differential, sizeof differential, "%s-voltage", prefix_of(kind));
  const char *const stems[] = {file->stem, file->minus < 0 ? numbered : differential,
                               prefix_of(kind), kind == RIO_AI ? "in" : "out"};
  for (int i = 0; i < COUNT_OF(stems); i++) {
    snprintf(name, sizeof name, "%s_%s", stems[i], attribute);
    if (read_text(iio, name, text)) return true;
  }
  return read_text(iio, attribute, text);
}

/* The kernel writes a range as `[least step most]`. */
static void find_range(device *dev, const iio_device *iio, const value_file *file,
                       iio_channel *channel) {
  char text[TEXT_SIZE];
  const int bits = url_whole(&dev->url, "ao-bits");
  channel->least = 0;
  channel->most = ldexp(1, bits) - 1;
  channel->has_range = bits > 0;
  if (bits > 0 || !read_attribute(iio, RIO_AO, file, "raw_available", text) || *text != '[') return;
  const char *last = strrchr(text, ' ');
  channel->has_range =
      last && parse_number(text + 1, &channel->least) && parse_number(last, &channel->most);
}

static bool adopt_file(device *dev, const iio_device *iio, rio_io kind, const value_file *file,
                       iio_channel *channel) {
  char text[TEXT_SIZE];
  double millivolts = 1;
  *channel = (iio_channel){.offset = 0};
  if (file->is_raw) {
    if (!read_attribute(iio, kind, file, "scale", text) || !parse_number(text, &millivolts) ||
        millivolts <= 0)
      return false;
    if (!read_attribute(iio, kind, file, "offset", text) || !parse_number(text, &channel->offset))
      channel->offset = 0;
  }
  channel->scale = millivolts / 1000;
  if (file->is_raw && kind == RIO_AO) find_range(dev, iio, file, channel);
  if (!file->is_raw) { /* the kernel checks these itself */
    channel->has_range = true;
    channel->least = -INFINITY;
    channel->most = INFINITY;
  }
  snprintf(channel->file, sizeof channel->file, "%s_%s", file->stem,
           file->is_raw ? "raw" : "input");
  return true;
}

static iio_channel *channel_of(iio_device *iio, rio_io kind, int point) {
  return kind == RIO_AI ? &iio->inputs[point] : &iio->outputs[point];
}

/* Looks for a point's file, unless it is known. */
static outcome find_point(device *dev, iio_device *iio, rio_io kind, int point) {
  iio_channel *channel = channel_of(iio, kind, point);
  const int wanted = device_channel(dev, kind, point);
  listing found;
  if (*channel->file) return DONE;
  TRY(list_files(dev, iio, kind, &found));
  bool is_listed = false;
  for (const value_file *file = found.files; file < found.files + found.count; file++) {
    if (file->number != wanted && pair_channel(file) != wanted) continue;
    if (adopt_file(dev, iio, kind, file, channel)) return DONE;
    is_listed = true;
  }
  return rio_link_fail(&dev->link, DENIED, "%.200s has no %s %d", iio->folder,
                       is_listed ? "scale for voltage" : "voltage", wanted);
}

static outcome offer_kind(device *dev, iio_device *iio, rio_io kind) {
  listing found;
  span spans[2 * MOST_FILES];
  int count = 0;
  TRY(list_files(dev, iio, kind, &found));
  for (const value_file *file = found.files; file < found.files + found.count; file++) {
    spans[count++] = (span){file->number, 1, file->number};
    if (file->minus >= 0) spans[count++] = (span){pair_channel(file), 1, ONLY_IF_NAMED};
  }
  TRY(rio_device_offer(dev, kind, spans, count));
  for (int point = 0; point < MAX_POINTS; point++)
    if (device_channel(dev, kind, point) != NO_CHANNEL) TRY(find_point(dev, iio, kind, point));
  return DONE;
}

/* ---- Values ---------------------------------------------------------------------------------- */

/* A file that has gone may come back with another scale. */
static outcome fail_on_file(device *dev, iio_device *iio, iio_channel *channel, const char *doing) {
  const int error = errno;
  const outcome result = rio_link_fail(&dev->link, BUSY, "cannot %s %.120s/%s: %s", doing,
                                       iio->folder, channel->file, strerror(error));
  if (error == ENOENT || error == ENODEV) *channel->file = 0;
  return result;
}

static outcome read_point(device *dev, iio_device *iio, rio_io kind, int point) {
  iio_channel *channel = channel_of(iio, kind, point);
  char text[TEXT_SIZE];
  double number;
  if (find_point(dev, iio, kind, point) != DONE) return BUSY;
  if (!read_text(iio, channel->file, text) || !parse_number(text, &number))
    return fail_on_file(dev, iio, channel, "read");
  rio_device_report(dev, kind, device_channel(dev, kind, point),
                    (number + channel->offset) * channel->scale);
  return DONE;
}

outcome rio_iio_open(device *dev, iio_device *iio) {
  const char *name = dev->url.path;
  snprintf(iio->folder, sizeof iio->folder, "%s%s",
           strchr(name, '/') ? "" : "/sys/bus/iio/devices/", name);
  if (*name) rio_device_describe(dev, "\nanalog points from %s", iio->folder);
  if (!dev->returning) TRY(offer_kind(dev, iio, RIO_AI));
  if (!dev->returning) TRY(offer_kind(dev, iio, RIO_AO));
  for (int point = 0; point < MAX_POINTS; point++) /* many converters cannot be read back */
    if (device_channel(dev, RIO_AO, point) != NO_CHANNEL) read_point(dev, iio, RIO_AO, point);
  return DONE;
}

bool rio_iio_read(device *dev, iio_device *iio) {
  bool has_all = true;
  for (int point = 0; point < MAX_POINTS; point++) {
    const int channel = device_channel(dev, RIO_AI, point);
    if (channel == NO_CHANNEL) continue;
    const outcome result = read_point(dev, iio, RIO_AI, point);
    if (result != DONE) rio_device_miss(dev, RIO_AI, channel, result);
    has_all &= result == DONE;
  }
  return has_all;
}

/* The reference voltage itself is one code past the last, and some drivers wrap that to 0. With no
 * range given, any code that is one past the end of a usual converter is lowered by one. */
static bool is_full_scale(const iio_channel *channel, double code) {
  if (channel->has_range) return code == channel->most + 1;
  for (int bits = 8; bits <= 24; bits += 2)
    if (code == ldexp(1, bits)) return true;
  return false;
}

outcome rio_iio_write(device *dev, iio_device *iio, const change *wanted) {
  iio_channel *channel = &iio->outputs[wanted->point];
  if (find_point(dev, iio, RIO_AO, wanted->point) != DONE) return BUSY;
  const double volts = rio_num_to_double(wanted->value);
  double code = round(volts / channel->scale - channel->offset);
  if (is_full_scale(channel, code)) code--;
  if (channel->has_range && (code < channel->least || code > channel->most))
    return rio_link_fail(&dev->link, DENIED, "%.4f V is code %.0f, and %s takes %.0f to %.0f",
                         volts, code, channel->file, channel->least, channel->most);
  const int fd = open_file(iio, channel->file, O_WRONLY | O_TRUNC);
  const bool is_written = fd >= 0 && dprintf(fd, "%lld\n", llround(code)) > 0;
  const int error = errno;
  if (fd >= 0) close(fd);
  if (is_written) return DONE;
  char doing[48];
  snprintf(doing, sizeof doing, "write %.4f V to", volts);
  errno = error;
  const outcome result = fail_on_file(dev, iio, channel, doing);
  return error == EINVAL || error == ERANGE ? DENIED : result;
}
