riovm_require(modbus modbus/modbus.h libmodbus-dev)

add_compile_definitions(_GNU_SOURCE)
riovm_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
list(FILTER sources EXCLUDE REGEX "/io_backends/sim/[^/]*$") # which is a library of its own
if(WIN32)
  list(FILTER sources EXCLUDE REGEX "/io_backends/gpio/[^/]*$")
  list(APPEND sources gpio/absent.c)
  set(system_needs ws2_32 winmm)
  # For the private headers that platform/windows/io/modbus.c needs.
  set_property(TARGET riovm::modbus APPEND PROPERTY INTERFACE_INCLUDE_DIRECTORIES
    ${RIOVM_modbus_INCLUDE}/modbus)
else()
  list(FILTER sources EXCLUDE REGEX "/gpio/absent\\.c$")
endif()
set(platform ${PROJECT_SOURCE_DIR}/platform)
riovm_sources(system_sources ${platform}/io ${platform}/${RIOVM_SYSTEM}/io)

riovm_library(riovm_io_backends ALIAS io_backends BASE riovm HEADER riovm_io.h
  SUMMARY "Real I/O devices behind a riovm controller"
  SOURCES ${sources} ${system_sources} NEEDS riovm::modbus pthread m ${system_needs})
