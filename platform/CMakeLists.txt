# What the command needs from its system, for POSIX. The headers here name no system's types, and
# nothing here uses another module of the command.
riovm_module(riovm_platform ${CMAKE_DL_LIBS})
