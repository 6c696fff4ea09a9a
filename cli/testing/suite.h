/* Plays the cases of scenario files, side by side, and takes their results in order. */
#ifndef CLI_TESTING_SUITE_H
#define CLI_TESTING_SUITE_H

#include "cli/testing/results.h"
#include "host/file.h"
#include "scenario/remote/target.h"

/* `real` is the controller to play them on, one at a time, or NULL for the simulator. */
exit_status suite_run(const test_settings *settings, const path_list *paths, remote_target *real);

#endif
