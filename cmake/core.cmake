# libriovm: the modules that do no I/O, with the generated scanner and parser.

riovm_require(utf8proc utf8proc.h libutf8proc-dev)
# Without this, its header asks for a DLL.
if(WIN32 AND NOT RIOVM_utf8proc_LIBRARY MATCHES "\\.dll\\.a$")
  set_property(TARGET riovm::utf8proc PROPERTY INTERFACE_COMPILE_DEFINITIONS UTF8PROC_STATIC)
endif()
find_program(RIOVM_RE2C re2c)
find_program(RIOVM_LEMON lemon)
if(NOT RIOVM_RE2C OR NOT RIOVM_LEMON)
  message(FATAL_ERROR "re2c and lemon are needed. On Debian and Ubuntu the packages have those names.")
endif()

set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
add_custom_command(OUTPUT ${generated}/scanner.c
  COMMAND ${RIOVM_RE2C} -W --no-generation-date --no-version -o ${generated}/scanner.c
          ${PROJECT_SOURCE_DIR}/lexer/scanner.re
  DEPENDS lexer/scanner.re VERBATIM)
add_custom_command(OUTPUT ${generated}/grammar.c ${generated}/grammar.h
  COMMAND ${RIOVM_LEMON} -q -d${generated} ${PROJECT_SOURCE_DIR}/parser/grammar.y
  DEPENDS parser/grammar.y VERBATIM)
set(generated_sources ${generated}/scanner.c ${generated}/grammar.c)
set_source_files_properties(${generated_sources} PROPERTIES COMPILE_OPTIONS -w)

riovm_sources(sources core lexer parser vm check stdlib prove api)
riovm_library(riovm ALIAS riovm HEADER riovm.h SUMMARY "Galil's RIO and DMC language as a library"
  SOURCES ${sources} ${generated_sources} NEEDS riovm::utf8proc m)

# With sanitizers, clang takes over five minutes to optimize the interpreter's one large function.
if(RIOVM_SANITIZE AND CMAKE_C_COMPILER_ID MATCHES Clang)
  set_property(SOURCE vm/interpreter/fast/fast_path.c APPEND PROPERTY COMPILE_OPTIONS -O0)
endif()
