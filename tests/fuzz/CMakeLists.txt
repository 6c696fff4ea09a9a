# Each NAME_fuzz.c is a libFuzzer target. corpus/NAME holds its seeds and every input that has
# found a fault. In a build without libFuzzer, a test plays those again.

file(GLOB targets RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *_fuzz.c)
list(TRANSFORM targets REPLACE "_fuzz\\.c$" "")
add_custom_target(fuzzers)

if(NOT RIOVM_FUZZ)
  add_library(fuzz_replay OBJECT replay.c)
  riovm_dialect(fuzz_replay)
  target_compile_definitions(fuzz_replay PRIVATE _GNU_SOURCE)
endif()

foreach(name ${targets})
  add_executable(${name}_fuzz ${name}_fuzz.c)
  add_dependencies(fuzzers ${name}_fuzz)
  riovm_dialect(${name}_fuzz)
  target_compile_definitions(${name}_fuzz PRIVATE _GNU_SOURCE TESTS_DIR="${PROJECT_SOURCE_DIR}/tests")
  target_link_libraries(${name}_fuzz PRIVATE riovm_cli riovm::utf8proc m)
  if(RIOVM_FUZZ)
    target_link_options(${name}_fuzz PRIVATE -fsanitize=fuzzer)
  else()
    target_link_libraries(${name}_fuzz PRIVATE fuzz_replay)
    add_test(NAME fuzz/${name} COMMAND ${name}_fuzz ${CMAKE_CURRENT_SOURCE_DIR}/corpus/${name})
    set_tests_properties(fuzz/${name} PROPERTIES PROCESSORS 2)
  endif()
endforeach()
