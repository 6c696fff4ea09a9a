/* Points that are out of reach while the rest of their device works. */
#include "io_backends/scanner.h"

#include <assert.h>
#include <string.h>

/* One fault often shows in several ways, a scan or two apart. The program hears of it once. */
static void complain(scanner *s, const char *why) {
  const int64_t now = rio_clock_ms();
  const bool is_same_fault =
      s->complained && now - s->complained <= rio_link_grace(&s->device.link);
  if (!is_same_fault) rio_scanner_lose(s, why);
  s->complained = now;
}

void rio_device_complain(device *dev) {
  scanner *s = scanner_of(dev);
  lock(s->group);
  complain(s, dev->link.why);
  unlock(s->group);
}

static bool miss_point(scanner *s, rio_io kind, int point, outcome cause) {
  if (!set_has(s->missed_before, kind, point)) s->missed_since[kind][point] = s->scan_time;
  set_put(s->missed_now, kind, point, true);
  const bool is_given_up =
      cause == DENIED || set_has(s->faulty, kind, point) ||
      s->scan_time - s->missed_since[kind][point] >= rio_link_patience(&s->device.link);
  if (!is_given_up) return false;
  if (!set_has(s->faulty, kind, point) && !*s->new_fault)
    memcpy(s->new_fault, s->device.link.why, sizeof s->new_fault);
  set_put(s->failing, kind, point, true);
  s->staged[kind][point] = RIO_STALE;
  return true;
}

bool rio_device_miss(device *dev, rio_io kind, int channel, outcome cause) {
  assert(is_refusal(cause));
  const int point = rio_map_find(&dev->url.map, kind, channel);
  if (point < 0) return false;
  if (kind == RIO_PWM_DUTY) miss_point(scanner_of(dev), RIO_PWM_FREQUENCY, point, cause);
  return miss_point(scanner_of(dev), kind, point, cause);
}

/* An output that returns may have been reset, so its word is written again, and until then what
 * the device shows is not passed on to the program. */
static void mend(scanner *s, rio_io kind, int point) {
  if (s->writes.latest[kind][point] != RIO_STALE && !rio_queue_owes(&s->writes, kind, point))
    set_put(s->writes.set_aside, kind, point, true);
  s->next_repeat = s->complained = 0;
}

void rio_faults_begin(scanner *s) {
  s->scan_time = rio_clock_ms();
  *s->new_fault = 0;
  memset(s->missed_now, 0, sizeof s->missed_now);
  memset(s->failing, 0, sizeof s->failing);
}

void rio_faults_review(scanner *s) {
  const bool was_faulty = !set_is_empty(s->faulty);
  EACH_POINT(kind, point) {
    if (set_has(s->faulty, kind, point) && !set_has(s->missed_now, kind, point))
      mend(s, kind, point);
  }
  memcpy(s->faulty, s->failing, sizeof s->faulty);
  if (*s->new_fault) complain(s, s->new_fault);
  if (was_faulty && set_is_empty(s->faulty)) rio_scanner_tell(s, "all its points answer again");
  memcpy(s->missed_before, s->missed_now, sizeof s->missed_before);
}
