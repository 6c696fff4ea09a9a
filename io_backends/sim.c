/* sim: points with no device behind them. The host drives them with rio_set_io. Beside real
 * devices, it has whichever points they leave. */
#include "io_backends/driver.h"

const driver rio_sim_driver = {.scheme = "sim", .link = LINK_NONE};
