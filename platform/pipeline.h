/* Work that is done on several threads, and yet begun and finished in order. */
#ifndef PLATFORM_PIPELINE_H
#define PLATFORM_PIPELINE_H

#include <stddef.h>

/* Only `work` is called on other threads. A job belongs to one function at a time. */
typedef struct pipeline_stages {
  void *(*begin)(void *user); /* gives the next job, or NULL after the last */
  void (*work)(void *job);
  void (*finish)(void *user, void *job); /* in the order of `begin` */
  /* Called a few times a second while the job that is next to finish is still at work. */
  void (*wait)(void *user, const void *job);
} pipeline_stages;

enum { MOST_WORKERS = 1024 };

/* Returns when every job is finished. With no workers, or if the system gives none, each job goes
 * through all its stages on the caller's thread before the next begins. */
void pipeline_run(const pipeline_stages *stages, void *user, size_t workers);

/* How many threads this process can run at once. */
size_t processor_count(void);

#endif
