# The man page and the shells' completion are written from the command's own tables.

if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  return()
endif()

riovm_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_executable(riovm_describe ${sources})
riovm_dialect(riovm_describe)
riovm_warnings(riovm_describe)
target_compile_definitions(riovm_describe PRIVATE _GNU_SOURCE)
target_link_libraries(riovm_describe PRIVATE riovm_cli)

set(here ${CMAKE_CURRENT_BINARY_DIR})
set(files ${here}/riovm.1 ${here}/riovm.bash ${here}/_riovm)
add_custom_command(OUTPUT ${files} COMMAND riovm_describe ${files} DEPENDS riovm_describe VERBATIM)
add_custom_target(riovm_manual ALL DEPENDS ${files})

if(RIOVM_INSTALL)
  set(data ${CMAKE_INSTALL_DATADIR})
  install(FILES ${here}/riovm.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${here}/riovm.bash DESTINATION ${data}/bash-completion/completions RENAME riovm)
  # Debian's zsh looks in a folder of its own for what packages bring.
  install(FILES ${here}/_riovm
    DESTINATION ${data}/zsh/$<IF:$<BOOL:${RIOVM_DEB}>,vendor-completions,site-functions>)
endif()
