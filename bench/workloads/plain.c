/* The workloads in C, as the limit: plain NAME. Sizes are volatile so that no answer is worked out
 * while compiling. */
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

int main(int count, char **arguments) {
  static const struct {
    const char *name;
    void (*run)(void);
  } WORKLOADS[] = {{"filter", filter}, {"sieve", sieve},      {"sort", sort},
                   {"crc", crc},       {"calls", calls},      {"machine", machine},
                   {"scan", scan},     {"messages", messages}};
  for (size_t i = 0; count == 2 && i < sizeof WORKLOADS / sizeof *WORKLOADS; i++) {
    if (strcmp(arguments[1], WORKLOADS[i].name) != 0) continue;
    WORKLOADS[i].run();
    return 0;
  }
  return 2;
}
