# What the command needs from its system. The headers here name no system's types, and nothing here
# uses another module of the command. Each system has a folder that implements them, and uv/ has
# what libuv makes the same on POSIX and Windows.
riovm_require(uv uv.h libuv1-dev)
riovm_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/uv ${CMAKE_CURRENT_SOURCE_DIR}/${RIOVM_SYSTEM})
riovm_module_of(riovm_platform "${sources}" riovm::uv ${CMAKE_DL_LIBS})
