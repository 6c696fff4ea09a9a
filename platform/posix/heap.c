#include "platform/heap.h"

#include <stdlib.h>
#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#endif

void heap_favour_speed(void) {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
  enum { HUGE_PAGE = 2 << 20, STRETCH = 12 * HUGE_PAGE };
  mallopt(M_MMAP_THRESHOLD, 16 * HUGE_PAGE);
  mallopt(M_TRIM_THRESHOLD, 128 * HUGE_PAGE);
  void *stretch = aligned_alloc(HUGE_PAGE, STRETCH);
  if (stretch) madvise(stretch, STRETCH, MADV_HUGEPAGE);
  free(stretch);
  /* A block that is larger than this grows in place, and leaves no copies of itself behind. */
  mallopt(M_MMAP_THRESHOLD, 2 * HUGE_PAGE);
#endif
}
