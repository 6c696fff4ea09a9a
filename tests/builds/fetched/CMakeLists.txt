cmake_minimum_required(VERSION 3.16)
project(fetched C)

include(FetchContent)
FetchContent_Declare(riovm GIT_REPOSITORY ${URL} GIT_TAG main)
FetchContent_MakeAvailable(riovm)

add_executable(minimal ${riovm_SOURCE_DIR}/examples/embed/minimal.c)
target_link_libraries(minimal PRIVATE riovm::riovm)
install(TARGETS minimal)
