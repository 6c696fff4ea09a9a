#include "platform/pipeline.h"

#include <assert.h>
#include <stdbool.h>
#include <uv.h>

/* So many jobs may lie between the first that is unfinished and the last that has begun. That keeps
 * the other workers busy behind one slow job, and bounds the memory. */
enum { WINDOW = 2 * MOST_WORKERS };

#define WAIT_NANOSECONDS UINT64_C(200000000)

typedef struct slot {
  void *job;
  bool is_done;
} slot;

typedef struct pipeline {
  const pipeline_stages *stages;
  uv_mutex_t lock; /* over all that follows */
  uv_cond_t has_work, has_result;
  slot slots[WINDOW];
  size_t finished, taken, begun; /* counts of jobs, which never pass one another */
  bool has_ended;                /* no more will begin */
} pipeline;

static void run_worker(void *user) {
  pipeline *self = user;
  uv_mutex_lock(&self->lock);
  while (self->taken < self->begun || !self->has_ended) {
    if (self->taken == self->begun) {
      uv_cond_wait(&self->has_work, &self->lock);
      continue;
    }
    slot *own = &self->slots[self->taken++ % WINDOW];
    uv_mutex_unlock(&self->lock);
    self->stages->work(own->job);
    uv_mutex_lock(&self->lock);
    own->is_done = true;
    if (own == &self->slots[self->finished % WINDOW]) uv_cond_signal(&self->has_result);
  }
  uv_mutex_unlock(&self->lock);
}

/* This and the next two hold the lock, except while a stage runs. */
static void begin_job(pipeline *self, void *user) {
  uv_mutex_unlock(&self->lock);
  void *job = self->stages->begin(user);
  uv_mutex_lock(&self->lock);
  if (job) {
    self->slots[self->begun++ % WINDOW] = (slot){job, false};
    uv_cond_signal(&self->has_work);
  } else {
    self->has_ended = true;
    uv_cond_broadcast(&self->has_work);
  }
}

static void finish_job(pipeline *self, void *user) {
  void *job = self->slots[self->finished++ % WINDOW].job;
  uv_mutex_unlock(&self->lock);
  self->stages->finish(user, job);
  uv_mutex_lock(&self->lock);
}

static void wait_for_job(pipeline *self, void *user) {
  if (uv_cond_timedwait(&self->has_result, &self->lock, WAIT_NANOSECONDS) == 0) return;
  const void *job = self->slots[self->finished % WINDOW].job;
  uv_mutex_unlock(&self->lock);
  self->stages->wait(user, job);
  uv_mutex_lock(&self->lock);
}

static void feed(pipeline *self, void *user) {
  uv_mutex_lock(&self->lock);
  while (!self->has_ended || self->finished < self->begun) {
    const size_t unfinished = self->begun - self->finished;
    if (unfinished > 0 && self->slots[self->finished % WINDOW].is_done)
      finish_job(self, user);
    else if (!self->has_ended && unfinished < WINDOW)
      begin_job(self, user);
    else
      wait_for_job(self, user);
  }
  uv_mutex_unlock(&self->lock);
}

/* Returns false, having done nothing, if it can have no worker. */
static bool run_on_threads(pipeline *self, void *user, size_t workers) {
  uv_thread_t threads[MOST_WORKERS];
  size_t count = 0;
  while (count < workers && uv_thread_create(&threads[count], run_worker, self) == 0) count++;
  if (count > 0) feed(self, user);
  for (size_t i = 0; i < count; i++) uv_thread_join(&threads[i]);
  return count > 0;
}

void pipeline_run(const pipeline_stages *stages, void *user, size_t workers) {
  assert(workers <= MOST_WORKERS);
  pipeline self = {.stages = stages};
  const bool has_lock = uv_mutex_init(&self.lock) == 0;
  const bool has_first = uv_cond_init(&self.has_work) == 0;
  const bool has_second = uv_cond_init(&self.has_result) == 0;
  const bool is_done = has_lock && has_first && has_second && run_on_threads(&self, user, workers);
  if (has_lock) uv_mutex_destroy(&self.lock);
  if (has_first) uv_cond_destroy(&self.has_work);
  if (has_second) uv_cond_destroy(&self.has_result);
  for (void *job; !is_done && (job = stages->begin(user));) {
    stages->work(job);
    stages->finish(user, job);
  }
}

size_t processor_count(void) {
#if UV_VERSION_HEX >= 0x012C00
  const size_t count = uv_available_parallelism();
#else
  uv_cpu_info_t *processors;
  int listed;
  if (uv_cpu_info(&processors, &listed) != 0) return 1;
  uv_free_cpu_info(processors, listed);
  const size_t count = (size_t)listed;
#endif
  return count < MOST_WORKERS ? count : MOST_WORKERS;
}
