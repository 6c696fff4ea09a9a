riovm_require(modbus modbus/modbus.h libmodbus-dev)

riovm_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
list(FILTER sources EXCLUDE REGEX "/io_backends/sim/[^/]*$") # which is a library of its own
riovm_library(riovm_io_backends ALIAS io_backends BASE riovm HEADER riovm_io.h
  SUMMARY "Real I/O devices behind a riovm controller"
  SOURCES ${sources} NEEDS riovm::modbus pthread m)
target_compile_definitions(riovm_io_backends_objects PRIVATE _GNU_SOURCE)
