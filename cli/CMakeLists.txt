riovm_require(jansson jansson.h libjansson-dev)

# All but main, so that the manual can be written from the same tables.
riovm_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(riovm_cli STATIC ${sources})
add_executable(riovm_command main.c)
foreach(target riovm_cli riovm_command)
  riovm_dialect(${target})
  riovm_warnings(${target})
  target_compile_definitions(${target} PRIVATE _GNU_SOURCE)
endforeach()

target_link_libraries(riovm_cli PUBLIC riovm_host riovm_io_backends riovm_scenario riovm_repl
  riovm_server riovm_editor riovm::jansson)

target_link_libraries(riovm_command PRIVATE riovm_cli)
set_target_properties(riovm_command PROPERTIES
  OUTPUT_NAME riovm RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(WIN32)
  enable_language(RC)
  configure_file(${PROJECT_SOURCE_DIR}/packaging/windows/riovm.rc.in riovm.rc @ONLY)
  target_sources(riovm_command PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/riovm.rc)
  # One file that needs no DLL but Windows' own, with as much stack for each thread as Linux gives.
  target_link_options(riovm_command PRIVATE -static LINKER:--stack,8388608)
endif()
if(RIOVM_INSTALL)
  install(TARGETS riovm_command)
endif()
