# A project of its own, which uses an installed riovm:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(riovm_hosts C CXX)

find_package(riovm 0.1 REQUIRED)

add_executable(minimal minimal.c)
target_link_libraries(minimal PRIVATE riovm::riovm)

add_executable(backend backend.c)
target_link_libraries(backend PRIVATE riovm::riovm_static)

add_executable(host host.cpp)
target_compile_features(host PRIVATE cxx_std_11)
target_link_libraries(host PRIVATE riovm::riovm)
