riovm_require(modbus modbus/modbus.h libmodbus-dev)
find_package(Threads REQUIRED)

riovm_room(riovm_io_backends)
target_link_libraries(riovm_io_backends PRIVATE riovm::modbus Threads::Threads m)
set_target_properties(riovm_io_backends PROPERTIES
  C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON)

install(TARGETS riovm_io_backends)
install(FILES ${PROJECT_SOURCE_DIR}/include/riovm_io.h TYPE INCLUDE)
