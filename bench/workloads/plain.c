/* The workloads in C, as the limit: plain NAME. Sizes are volatile so that no answer is worked out
 * while compiling. */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static int32_t opaque(int32_t value) {
  volatile int32_t copy = value;
  return copy;
}

static void filter(void) {
  double y = 0, z = 0, x = 0;
  for (int32_t n = opaque(20000000); n > 0; n--) {
    x += 0.25;
    if (x > 10) x = 0;
    y = (x - y) * 0.125 + y;
    z = (y - z) * 0.0625 + z;
  }
  printf(" %.1f\n", z);
}

static void sieve(void) {
  enum { SIZE = 20000 };
  static bool flags[SIZE];
  int32_t count = 0;
  for (int32_t round = opaque(600); round > 0; round--) {
    memset(flags, true, sizeof flags);
    count = 0;
    for (int32_t i = 2; i < SIZE; i++) {
      if (!flags[i]) continue;
      count++;
      for (int32_t j = i + i; j < SIZE; j += i) flags[j] = false;
    }
  }
  printf(" %d\n", count);
}

static void sort(void) {
  enum { SIZE = 1000 };
  int32_t a[SIZE], seed = 1, sum = 0;
  for (int32_t round = opaque(100); round > 0; round--) {
    for (int32_t i = 0; i < SIZE; i++) a[i] = seed = (seed * 75 + 74) % 65537;
    for (int32_t i = 1; i < SIZE; i++) {
      int32_t key = a[i], j = i;
      for (; j > 0 && a[j - 1] > key; j--) a[j] = a[j - 1];
      a[j] = key;
    }
    sum += a[500];
  }
  printf(" %d\n", sum);
}

static void crc(void) {
  int32_t value = 0xFFFF;
  for (int32_t n = 0, count = opaque(1500000); n < count; n++) {
    value ^= n & 255;
    for (int bit = 0; bit < 8; bit++) value = value & 1 ? value >> 1 ^ 0xA001 : value >> 1;
  }
  printf(" %d\n", value);
}

static int32_t limit(int32_t x) { return x > 1000 ? 1000 : x; }
static int32_t scale(int32_t x) { return limit(x * 3 + 1); }
static int32_t wrap(int32_t total) { return total > 100000 ? total - 100000 : total; }

static void calls(void) {
  int32_t total = 0;
  for (int32_t n = 0, count = opaque(8000000); n < count; n++) total = wrap(total + scale(n));
  printf(" %d\n", total);
}

static void machine(void) {
  int32_t state = 0, level = 0, heat = 0, batches = 0, seed = 1;
  for (int32_t n = opaque(12000000); n > 0; n--) {
    seed = (seed * 75 + 74) % 65537;
    if (state == 0) {
      if (seed > 20000) state = 1;
    } else if (state == 1) {
      if (++level >= 12 || seed < 2000) state = 2;
    } else if (state == 2) {
      heat += 3;
      if (heat > 40 && seed > 10000) state = 3;
    } else if ((level -= 2) <= 0) {
      level = heat = state = 0;
      batches++;
    }
  }
  printf(" %d\n", batches);
}

static void scan(void) {
  volatile int32_t inputs[16], outputs[16] = {0};
  volatile double volts = 0;
  int32_t phase = 0, lit = 0;
  for (int i = 0; i < 16; i++) inputs[i] = 1;
  for (int32_t n = opaque(3000000); n > 0; n--) {
    outputs[0] = inputs[0] == 1 && inputs[1] == 1;
    outputs[1] = volts > 2.5;
    if (++phase == 10) phase = 0;
    outputs[2] = phase < 5;
    for (int i = 8; i < 16; i++) outputs[i] = inputs[i];
    lit += outputs[2] + outputs[15];
  }
  printf(" %d\n", lit);
}

static void messages(void) {
  double volts = 0;
  for (int32_t n = 0; n < 1000000; n++) {
    volts += 0.125;
    if (volts > 9) volts = 0;
    printf("sample %d at %.4f V\n", n, volts);
  }
}

static int32_t limit_to(int32_t x, int32_t most) { return x > most ? most : x; }

static void arguments(void) {
  int32_t total = 0;
  for (int32_t n = 0, count = opaque(5000000); n < count; n++) {
    total += limit_to((n & 1023) * 3 + 1, 1000);
    if (total > 100000) total -= 100000;
  }
  printf(" %d\n", total);
}

static void passed(void) {
  static int32_t raw[1000], copy[1000];
  int32_t total = 0, length = opaque(1000);
  for (int32_t n = 0; n < 15000; n++) {
    for (int32_t i = 0; i < length; i++) raw[i] = i + (n & 255);
    for (int32_t i = 0; i < length; i++) copy[i] = raw[i] * 2;
    for (int32_t i = 0; i < length; i++) total += copy[i];
    total %= 1000003;
  }
  printf(" %d\n", total);
}

static void angles(void) {
  const double radians = acos(-1) / 180;
  double angle = 0;
  int32_t outside = 0;
  for (int32_t n = opaque(4000000); n > 0; n--) {
    double x = sin(angle * radians) * 30, y = cos(angle * radians) * 10;
    if (sqrt(x * x + y * y) > 21) outside++;
    angle = angle + 0.25 >= 360 ? 0 : angle + 0.25;
  }
  printf(" %d\n", outside);
}

static void board(void) {
  volatile int32_t outputs[8], bank = 255;
  volatile double analog = 0;
  int32_t late = 0, due = 0;
  double volts = 0;
  for (int64_t n = 0, microseconds = 0; microseconds / 1000 < 1999950; n++, microseconds += 360) {
    if (microseconds / 1000 >= due) due += 100, late++;
    for (int i = 0; i < 8; i++) outputs[i] = (int32_t)(n & bank) >> i & 1;
    volts = volts + 0.125 > 4 ? 0 : volts + 0.125;
    analog = floor(volts * 3276.8 + 0.5) / 3276.8;
  }
  (void)outputs, (void)analog;
  printf(" %d\n", late);
}

/* As in axis.lua. */
typedef struct axis {
  double top, ramp, goal, position, speed;
} axis;

static void sample(axis *a) {
  double left = a->goal - a->position, speed = fmin(a->speed + a->ramp, a->top);
  if (speed * speed > 2 * a->ramp * left) speed = sqrt(2 * a->ramp * left);
  a->position = speed >= left ? a->goal : a->position + speed;
  a->speed = speed >= left ? 0 : speed;
}

static void operands(void) {
  axis a = {4, 0.1, opaque(4000000), 0, 0}, b = {2, 0.1, opaque(2000000), 0, 0};
  int32_t marks = 0, microseconds = 0;
  for (double mark = 1000, sum = 0; sum < 6000000;) {
    microseconds += 120;
    if (microseconds >= 977) {
      microseconds -= 977;
      sample(&a);
      sample(&b);
    }
    sum = a.position + b.position;
    if (sum >= mark) mark += 1000, marks++;
  }
  printf(" %d\n", marks);
}

static void trippoints(void) {
  axis a = {100, 9.765625, 0, 0, 0};
  int32_t cuts = 0;
  for (int32_t n = opaque(100000); n > 0; n--) {
    double start = a.position;
    a.goal = start + 2000;
    while (a.position - start < 500) sample(&a);
    cuts++;
    while (a.position < a.goal) sample(&a);
  }
  printf(" %d %d\n", cuts, (int32_t)a.position);
}

int main(int count, char **words) {
  static const struct {
    const char *name;
    void (*run)(void);
  } WORKLOADS[] = {{"filter", filter},     {"sieve", sieve},          {"sort", sort},
                   {"crc", crc},           {"calls", calls},          {"machine", machine},
                   {"scan", scan},         {"messages", messages},    {"arguments", arguments},
                   {"passed", passed},     {"angles", angles},        {"board", board},
                   {"operands", operands}, {"trippoints", trippoints}};
  for (size_t i = 0; count == 2 && i < sizeof WORKLOADS / sizeof *WORKLOADS; i++) {
    if (strcmp(words[1], WORKLOADS[i].name) != 0) continue;
    WORKLOADS[i].run();
    return 0;
  }
  return 2;
}
