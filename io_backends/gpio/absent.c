/* This is all of the driver on a system other than Linux. */
#include "io_backends/driver.h"

const driver rio_gpio_driver = {
    .scheme = "gpio", .link = LINK_CHIP, .absence = "only Linux has GPIO lines"};
