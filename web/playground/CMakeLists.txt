# The playground's WebAssembly module, engine.wasm. make.sh configures this with wasi.cmake.
cmake_minimum_required(VERSION 3.16)
project(riovm_playground LANGUAGES C)

set(RIOVM_DEBIAN_SOURCES "" CACHE PATH "The folder that holds the sources of utf8proc and Jansson")
get_filename_component(root ../.. ABSOLUTE)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The module is linked whole, and so needs no position-independent code.
set(CMAKE_C_COMPILE_OPTIONS_PIC "")

# Only object libraries are linked, since Debian's ar cannot index WebAssembly.
function(third_party name folder)
  add_library(${name} OBJECT ${ARGN})
  target_compile_options(${name} PRIVATE -w)
  target_include_directories(${name} SYSTEM PUBLIC ${folder})
endfunction()

third_party(utf8proc ${RIOVM_DEBIAN_SOURCES}/utf8proc ${RIOVM_DEBIAN_SOURCES}/utf8proc/utf8proc.c)
add_library(riovm::utf8proc ALIAS utf8proc)

# Jansson's own CMake project probes the system at length. These are its answers for WASI.
set(json_inline inline)
set(json_have_long_long 1)
set(json_have_localeconv 0)
set(json_have_atomic_builtins 0)
set(json_have_sync_builtins 0)
configure_file(${RIOVM_DEBIAN_SOURCES}/jansson/src/jansson_config.h.in jansson/jansson_config.h)
file(GENERATE OUTPUT jansson/jansson_private_config.h CONTENT "#define HAVE_STDINT_H 1\n")
file(GLOB jansson_sources ${RIOVM_DEBIAN_SOURCES}/jansson/src/*.c)
third_party(jansson "${RIOVM_DEBIAN_SOURCES}/jansson/src;${PROJECT_BINARY_DIR}/jansson"
  ${jansson_sources})
target_compile_definitions(jansson PRIVATE HAVE_CONFIG_H)

# The core and the simulated world, as any other project would get them.
# WebAssembly has no computed goto and no 128-bit type, so imitating them would gain nothing.
set(RIOVM_PORTABLE ON CACHE BOOL "" FORCE)
set(RIOVM_SIM ON CACHE BOOL "" FORCE)
add_subdirectory(${root} riovm EXCLUDE_FROM_ALL)

# The linker keeps only what the requests reach.
set(folders platform/wasi host scenario debugger repl editor/language editor/lsp editor/protocol)
list(TRANSFORM folders PREPEND ${root}/)
riovm_sources(sources ${folders} ${PROJECT_SOURCE_DIR}/engine)
list(FILTER sources EXCLUDE REGEX "/scenario/(remote|prove)/|/repl/(console/|remote\\.c)")
add_executable(engine ${sources} ${root}/repl/console/screen.c ${root}/server/api.c
  ${root}/server/state.c)
riovm_dialect(engine)
riovm_warnings(engine)
riovm_embed(engine lesson_files ${root}/repl/lessons/*.lesson)
set_target_properties(engine PROPERTIES SUFFIX .wasm)
target_include_directories(engine PRIVATE ${root} ${root}/include)
# The second lets <signal.h> be included, for its types.
target_compile_definitions(engine PRIVATE _GNU_SOURCE _WASI_EMULATED_SIGNAL)
target_link_libraries(engine PRIVATE riovm_objects riovm_sim_objects utf8proc jansson)

# The stack lies below the data, so that overflowing it traps.
math(EXPR stack_size "2 * 1024 * 1024")
math(EXPR most_memory "512 * 1024 * 1024")
target_link_options(engine PRIVATE -mexec-model=reactor
  LINKER:--strip-all,--stack-first,-z,stack-size=${stack_size},--max-memory=${most_memory})
