# What every target of this project shares.

# The folder of platform/ that is built.
if(WIN32)
  set(RIOVM_SYSTEM windows)
  # MinGW's printf is C99's, where Microsoft's has no %zu.
  add_compile_definitions(__USE_MINGW_ANSI_STDIO=1 WIN32_LEAN_AND_MEAN)
else()
  set(RIOVM_SYSTEM posix)
endif()

if(RIOVM_SANITIZE)
  add_compile_options(-fsanitize=${RIOVM_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${RIOVM_SANITIZE})
endif()

if(RIOVM_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
if(RIOVM_PORTABLE)
  add_compile_definitions(RIO_PORTABLE)
endif()

# C11, with includes named from the top of the tree.
function(riovm_dialect target)
  set_target_properties(${target} PROPERTIES C_STANDARD 11 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
endfunction()

function(riovm_warnings target)
  if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE
      -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
      -Wcast-qual -Wwrite-strings -Wvla -Wformat=2 -Wundef
      # Text is cut to fit its buffer on purpose.
      $<$<C_COMPILER_ID:GNU>:-Wno-format-truncation>
      $<$<BOOL:${RIOVM_STRICT}>:-Werror>)
  endif()
endfunction()

# Sets `out` to every C file in the given folders and below.
function(riovm_sources out)
  list(TRANSFORM ARGN APPEND /*.c OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${patterns})
  set(${out} ${found} PARENT_SCOPE)
endfunction()

# Makes the system library `name` the target riovm::NAME, or says which package is missing. A fourth
# argument says how to do without it, and so keeps it out of the Debian package's dependencies.
function(riovm_require name header package)
  if(TARGET riovm::${name})
    return()
  endif()
  find_path(RIOVM_${name}_INCLUDE ${header})
  find_library(RIOVM_${name}_LIBRARY ${name})
  if(NOT RIOVM_${name}_INCLUDE OR NOT RIOVM_${name}_LIBRARY)
    message(FATAL_ERROR "lib${name} was not found. On Debian and Ubuntu, install ${package}. ${ARGN}")
  endif()
  if(NOT ARGN)
    set_property(GLOBAL APPEND PROPERTY RIOVM_REQUIRED_LIBRARIES ${RIOVM_${name}_LIBRARY})
  endif()
  add_library(riovm::${name} UNKNOWN IMPORTED GLOBAL)
  set_target_properties(riovm::${name} PROPERTIES
    IMPORTED_LOCATION ${RIOVM_${name}_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${RIOVM_${name}_INCLUDE})
endfunction()

# A module of the command, which uses the public API alone. The rest of the arguments are linked.
function(riovm_module_of target sources)
  add_library(${target} STATIC ${sources})
  riovm_dialect(${target})
  riovm_warnings(${target})
  target_compile_definitions(${target} PRIVATE _GNU_SOURCE)
  target_link_libraries(${target} PUBLIC riovm ${ARGN})
endfunction()

# The module of every C file in this folder and below.
function(riovm_module target)
  riovm_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
  riovm_module_of(${target} "${sources}" ${ARGN})
endfunction()

# Builds the files that match `pattern` into the target, as `const embedded_file NAME[]`.
function(riovm_embed target name pattern)
  file(GLOB files CONFIGURE_DEPENDS ${pattern})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(code "#include \"host/embedded.h\"\nconst embedded_file ${name}[] = {\n")
  foreach(file ${files})
    get_filename_component(leaf ${file} NAME)
    file(SIZE ${file} size)
    file(READ ${file} hex HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
    string(APPEND code "{\"${leaf}\", \"${escaped}\", ${size}},\n")
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${name}.c)
  file(GENERATE OUTPUT ${source} CONTENT "${code}{0}};\n")
  set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS -w)
  target_sources(${target} PRIVATE ${source})
endfunction()
