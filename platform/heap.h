#ifndef PLATFORM_HEAP_H
#define PLATFORM_HEAP_H

/* Where the system allows it, keeps freed memory for reuse, and asks for huge pages for the first
 * stretch of the heap. This changes nothing but speed and resident size. */
void heap_favour_speed(void);

#endif
