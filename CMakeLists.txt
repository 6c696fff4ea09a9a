cmake_minimum_required(VERSION 3.16)

file(STRINGS include/riovm.h version_line REGEX "^#define RIO_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(riovm VERSION ${version} LANGUAGES C
  DESCRIPTION "Checks, runs and tests programs in Galil's RIO and DMC language")

# Inside another project, only the core is built, and nothing is installed.
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(RIOVM_CLI "Build the riovm command" ${top_level})
option(RIOVM_IO_BACKENDS "Build the device back ends, even without the command" OFF)
option(RIOVM_SIM "Build the simulated world, even without the command" ${top_level})
option(RIOVM_SHARED "Build shared libraries beside the static ones" ${top_level})
option(RIOVM_INSTALL "Add the install rules" ${top_level})
option(RIOVM_PORTABLE "Use plain C11 in place of every compiler extension" OFF)
option(RIOVM_STRICT "Treat warnings as errors" OFF)
option(RIOVM_FUZZ "Build the fuzz targets with libFuzzer, in place of the tests" OFF)
set(RIOVM_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize")

if(top_level)
  option(BUILD_TESTING "Build the tests, if the command is built" ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

include(GNUInstallDirs)
include(cmake/helpers.cmake)
include(cmake/libraries.cmake)
include(cmake/core.cmake)

if(RIOVM_CLI OR RIOVM_SIM)
  add_subdirectory(io_backends/sim)
endif()

if(RIOVM_CLI OR RIOVM_IO_BACKENDS)
  add_subdirectory(io_backends)
endif()

if(RIOVM_CLI)
  foreach(module platform host scenario debugger repl server editor cli packaging)
    add_subdirectory(${module})
  endforeach()
endif()

if(RIOVM_FUZZ)
  add_subdirectory(tests/fuzz)
elseif(top_level AND RIOVM_CLI AND BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()

if(RIOVM_INSTALL)
  include(cmake/install.cmake)
endif()
