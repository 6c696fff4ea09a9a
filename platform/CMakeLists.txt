# What the command needs from its system, for POSIX. The headers here name no system's types, and
# nothing here uses another module of the command.
riovm_require(uv uv.h libuv1-dev)
riovm_module(riovm_platform riovm::uv ${CMAKE_DL_LIBS})
