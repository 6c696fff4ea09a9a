# Our libraries are made alike. For libNAME this gives:
#
#   NAME_objects   its code, compiled once for both kinds
#   NAME           the static library, which the command and the tests link
#   NAME_shared    the shared library
#
# and the targets that other projects use, whether installed or not: riovm::ALIAS, which is the
# shared library if there is one, and riovm::ALIAS_static.

# This changes only if a release breaks programs that were linked with an earlier one.
set(RIOVM_ABI 0)

function(riovm_objects target)
  add_library(${target} OBJECT ${ARGN})
  riovm_dialect(${target})
  riovm_warnings(${target})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
  if(CMAKE_C_COMPILER_ID STREQUAL GNU AND NOT WIN32)
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  endif()
endfunction()

function(riovm_publish target export_name)
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${export_name})
  add_library(riovm::${export_name} ALIAS ${target})
  target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  if(RIOVM_INSTALL)
    install(TARGETS ${target} EXPORT riovm)
  endif()
endfunction()

# An installed static library names what it needs as the linker would: riovm::modbus is -lmodbus.
function(riovm_link_needs target)
  foreach(need ${ARGN})
    string(REPLACE riovm:: "" plain ${need})
    target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:${need}> $<INSTALL_INTERFACE:${plain}>)
  endforeach()
endfunction()

# A DLL exports what a list names. That comes from the header, so one set of objects serves both kinds.
function(riovm_dll_exports target header)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
  file(READ ${header} text)
  string(REGEX MATCHALL "\nRIO_API [^(]*" names "${text}")
  list(TRANSFORM names REPLACE ".*[ *\n]" "")
  list(JOIN names "\n" names)
  file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/${target}.def CONTENT "EXPORTS\n${names}\n")
  target_sources(${target} PRIVATE ${PROJECT_BINARY_DIR}/${target}.def)
endfunction()

function(riovm_shared_library name)
  add_library(${name}_shared SHARED $<TARGET_OBJECTS:${name}_objects>)
  if(WIN32)
    riovm_dll_exports(${name}_shared ${PROJECT_SOURCE_DIR}/include/${arg_HEADER})
  endif()
  if(MINGW)
    target_link_options(${name}_shared PRIVATE -static) # so that it needs none of MinGW's DLLs
  endif()
  set_target_properties(${name}_shared PROPERTIES
    OUTPUT_NAME ${name} VERSION ${PROJECT_VERSION} SOVERSION ${RIOVM_ABI}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_link_libraries(${name}_shared PRIVATE ${arg_NEEDS})
  if(arg_BASE)
    target_link_libraries(${name}_shared PUBLIC ${arg_BASE}_shared)
    set_target_properties(${name}_shared PROPERTIES INSTALL_RPATH $ORIGIN)
  endif()
endfunction()

# The .pc file finds the prefix from its own place, so `cmake --install --prefix` works.
function(riovm_pkg_config name)
  set(folder ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
  file(RELATIVE_PATH to_headers ${folder} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  list(TRANSFORM arg_NEEDS REPLACE "^(riovm::)?(.+)" "-l\\2" OUTPUT_VARIABLE private)
  list(JOIN private " " private)
  configure_file(${PROJECT_SOURCE_DIR}/cmake/library.pc.in ${PROJECT_BINARY_DIR}/${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

# BASE is the library of ours that this one builds on, and NEEDS are the system's.
function(riovm_library name)
  cmake_parse_arguments(arg "" "ALIAS;BASE;HEADER;SUMMARY" "SOURCES;NEEDS" ${ARGN})
  riovm_objects(${name}_objects ${arg_SOURCES})
  target_link_libraries(${name}_objects PRIVATE ${arg_NEEDS})

  add_library(${name} STATIC $<TARGET_OBJECTS:${name}_objects>)
  target_link_libraries(${name} PUBLIC ${arg_BASE})
  riovm_link_needs(${name} ${arg_NEEDS})
  riovm_publish(${name} ${arg_ALIAS}_static)

  if(RIOVM_SHARED OR BUILD_SHARED_LIBS)
    riovm_shared_library(${name})
    riovm_publish(${name}_shared ${arg_ALIAS})
  else()
    add_library(${name}_default INTERFACE)
    target_link_libraries(${name}_default INTERFACE ${name})
    riovm_publish(${name}_default ${arg_ALIAS})
  endif()

  if(RIOVM_INSTALL)
    install(FILES ${PROJECT_SOURCE_DIR}/include/${arg_HEADER} TYPE INCLUDE)
    riovm_pkg_config(${name})
  endif()
endfunction()
