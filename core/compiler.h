/* The few compiler extensions that we use, each with a plain fallback. */
#ifndef RIO_CORE_COMPILER_H
#define RIO_CORE_COMPILER_H

#include <assert.h>

/* States an invariant. It is checked in every build but a release, which defines NDEBUG. */
#define RIO_ASSERT(condition) assert(condition)

#define RIO_COUNT(array) (sizeof(array) / sizeof((array)[0]))

#if defined(__GNUC__) && !defined(RIO_PORTABLE)
#define RIO_GNU 1
#define RIO_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define RIO_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define RIO_COLD __attribute__((cold, noinline))
#define RIO_INLINE static inline __attribute__((always_inline))
#else
#define RIO_GNU 0
#define RIO_LIKELY(condition) (condition)
#define RIO_UNLIKELY(condition) (condition)
#define RIO_COLD
#define RIO_INLINE static inline
#endif

/* The index of the lowest bit that is set. There must be one. */
RIO_INLINE int rioC_lowest_bit(unsigned bits) {
  RIO_ASSERT(bits != 0);
#if RIO_GNU
  return __builtin_ctz(bits);
#else
  int index = 0;
  while (!(bits >> index & 1)) index++;
  return index;
#endif
}

/* Between these two, a struct with padding does not compile. State that is hashed as bytes must
 * have none, since C leaves the value of padding open. */
#if defined(__GNUC__)
#define RIO_BEGIN_UNPADDED                                                                         \
  _Pragma("GCC diagnostic push") _Pragma("GCC diagnostic error \"-Wpadded\"")
#define RIO_END_UNPADDED _Pragma("GCC diagnostic pop")
#else
#define RIO_BEGIN_UNPADDED
#define RIO_END_UNPADDED
#endif

#if defined(__GNUC__) && !defined(_WIN32)
#define RIO_PRINTF(text, first) __attribute__((format(printf, text, first)))
#elif defined(__GNUC__)
#define RIO_PRINTF(text, first) __attribute__((format(gnu_printf, text, first)))
#else
#define RIO_PRINTF(text, first)
#endif

#endif
