# The libraries that riovm.exe links, from the Debian source packages in SOURCES. The target
# `libraries` leaves them in lib/ and include/ of the build folder. No source is changed.
cmake_minimum_required(VERSION 3.16)
project(riovm_libraries C)

set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(headers ${PROJECT_BINARY_DIR}/include)
add_compile_options(-w -O1) # None of them is where riovm spends its time.
add_compile_definitions(NDEBUG)

add_subdirectory(${SOURCES}/utf8proc utf8proc EXCLUDE_FROM_ALL)
file(COPY ${SOURCES}/utf8proc/utf8proc.h DESTINATION ${headers})

option(JANSSON_EXAMPLES "" OFF)
option(JANSSON_BUILD_DOCS "" OFF)
option(JANSSON_WITHOUT_TESTS "" ON)
add_subdirectory(${SOURCES}/jansson jansson EXCLUDE_FROM_ALL)
set_target_properties(jansson PROPERTIES ARCHIVE_OUTPUT_DIRECTORY ${CMAKE_ARCHIVE_OUTPUT_DIRECTORY})
file(COPY ${PROJECT_BINARY_DIR}/jansson/include/ DESTINATION ${headers})

add_subdirectory(${SOURCES}/libuv1 libuv EXCLUDE_FROM_ALL)
set_target_properties(uv_a PROPERTIES OUTPUT_NAME uv)
target_precompile_headers(uv_a PRIVATE <uv.h>) # <windows.h> is most of what each file compiles.
file(COPY ${SOURCES}/libuv1/include/ DESTINATION ${headers})

# The last two have only autoconf, which takes longer than all the compiling. Each comes with the
# settings for Windows, though.
set(modbus ${SOURCES}/libmodbus/src)
file(READ ${modbus}/../configure.ac script)
foreach(part MAJOR MINOR MICRO)
  string(TOLOWER ${part} name)
  string(REGEX MATCH "\\[libmodbus_version_${name}\\], \\[([0-9]+)" found "${script}")
  set(LIBMODBUS_VERSION_${part} ${CMAKE_MATCH_1})
  list(APPEND LIBMODBUS_VERSION ${CMAKE_MATCH_1})
endforeach()
list(JOIN LIBMODBUS_VERSION . LIBMODBUS_VERSION)
configure_file(${modbus}/modbus-version.h.in ${headers}/modbus/modbus-version.h @ONLY)
configure_file(${modbus}/win32/config.h.win32 ${headers}/modbus/config.h COPYONLY)
file(GLOB files ${modbus}/*.h)
file(COPY ${files} DESTINATION ${headers}/modbus)
file(GLOB files ${modbus}/*.c)
add_library(modbus STATIC ${files})
target_include_directories(modbus PRIVATE ${headers}/modbus)

set(http ${SOURCES}/libmicrohttpd)
file(COPY ${http}/src/include/microhttpd.h DESTINATION ${headers})
set(files connection daemon internal memorypool mhd_compat mhd_itc mhd_mono_clock mhd_send
  mhd_sockets mhd_str mhd_threads reason_phrase response sysfdsetsize tsearch)
list(TRANSFORM files REPLACE ".+" "${http}/src/microhttpd/\\0.c")
add_library(microhttpd STATIC ${files})
target_include_directories(microhttpd PRIVATE ${PROJECT_SOURCE_DIR} ${http}/src/include
  ${http}/w32)
target_precompile_headers(microhttpd PRIVATE ${http}/src/microhttpd/internal.h)
set_property(SOURCE ${http}/src/microhttpd/sysfdsetsize.c PROPERTY SKIP_PRECOMPILE_HEADERS ON)
target_compile_definitions(microhttpd PRIVATE BUILDING_MHD_LIB MHD_W32LIB)

add_custom_target(libraries DEPENDS utf8proc jansson uv_a modbus microhttpd)
