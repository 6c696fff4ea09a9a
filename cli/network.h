/* --route and --allow-network, for each sub-command that runs a controller. */
#ifndef CLI_NETWORK_H
#define CLI_NETWORK_H

#include "cli/subcommand.h"
#include "server/network.h"

#define NETWORK_OPTIONS(target)                                                                    \
  {"route", "FROM=TO",                                                                             \
   "send the program's connections to one address to another, as in "                              \
   "192.168.1.120:502=127.0.0.1:5020, and keep real time; may be repeated",                        \
   .texts = &(target)->routes},                                                                    \
  {                                                                                                \
    "allow-network", NULL, "let the program connect to any address in it, and keep real time",     \
        .flag = &(target)->allows_any                                                              \
  }

#endif
