#include "platform/heap.h"

/* Large pages take a privilege that users do not have, and the heap has no other setting. */
void heap_favour_speed(void) {}
