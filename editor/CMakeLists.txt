add_subdirectory(language)

# The folders are named, since vscode/ may hold packages with C files of their own.
riovm_require(jansson jansson.h libjansson-dev)
riovm_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/protocol ${CMAKE_CURRENT_SOURCE_DIR}/lsp
  ${CMAKE_CURRENT_SOURCE_DIR}/dap)
add_library(riovm_editor STATIC disk.c ${sources})
riovm_dialect(riovm_editor)
riovm_warnings(riovm_editor)
target_link_libraries(riovm_editor PUBLIC riovm_language riovm_debugger riovm::jansson)

add_executable(riovm_grammar vscode/grammar.c)
riovm_dialect(riovm_grammar)
riovm_warnings(riovm_grammar)
target_link_libraries(riovm_grammar PRIVATE riovm_scenario riovm::jansson)
