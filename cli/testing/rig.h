/* `riovm test --on`: borrows a real controller, and gives it back with its program. */
#ifndef CLI_TESTING_RIG_H
#define CLI_TESTING_RIG_H

#include "host/report.h"
#include "scenario/remote/target.h"

typedef struct test_rig {
  rio_remote *remote;
  remote_target target;
  text_buffer program; /* the owner's */
  char *backup;        /* a file that holds it until it is back */
} test_rig;

/* Connects, says what will happen, and asks unless `is_agreed`. `model` may be NULL. It complains
 * if it fails, and then there is nothing to close. The rig must not be moved. */
exit_status test_rig_open(test_rig *self, const char *url, const char *model, bool is_agreed);

/* Puts the program back. The status is `so_far` unless the run was interrupted or the controller
 * failed. */
exit_status test_rig_close(test_rig *self, exit_status so_far);

#endif
