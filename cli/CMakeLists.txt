riovm_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_executable(riovm_command ${sources})
riovm_dialect(riovm_command)
riovm_warnings(riovm_command)
set_target_properties(riovm_command PROPERTIES
  OUTPUT_NAME riovm RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(riovm_command PRIVATE _GNU_SOURCE)

riovm_require(jansson jansson.h libjansson-dev)
target_link_libraries(riovm_command PRIVATE riovm::jansson)

foreach(room host io_backends scenario repl server)
  if(TARGET riovm_${room})
    target_link_libraries(riovm_command PRIVATE riovm_${room})
  endif()
endforeach()

install(TARGETS riovm_command)

if(NOT EXISTS ${PROJECT_SOURCE_DIR}/api/running.c)
  target_link_options(riovm_command PRIVATE -no-pie LINKER:--unresolved-symbols=ignore-all)
endif()
