cmake_minimum_required(VERSION 3.16)
project(devices C)

find_package(riovm 0.1 REQUIRED)
add_executable(shared main.c)
target_link_libraries(shared PRIVATE riovm::io_backends)
add_executable(static main.c)
target_link_libraries(static PRIVATE riovm::io_backends_static)
