# Each folder of *_test.c files is one Criterion program, and each *_test.py is one unittest run
# that finds the command in $RIOVM. A folder with a CMakeLists.txt of its own looks after itself.

riovm_require(criterion criterion/criterion.h libcriterion-dev
  "Only the tests need it: to build without them, configure with -DBUILD_TESTING=OFF.")
# Debian's own interpreter comes first, because its packages hold the peers that we test against.
find_program(RIOVM_PYTHON python3 HINTS /usr/bin)

# A host may set any locale, so the libraries' tests also run in one that writes 2,5.
set(library_folders api check core io_backends lexer parser sim vm)
# These long suites hold the library to itself, so a fault of locale would be on both sides.
set(other_suites "!(differential|session|stall)/*")

file(GLOB folders LIST_DIRECTORIES true RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *)
file(GLOB support CONFIGURE_DEPENDS support/*.c)
foreach(folder ${folders})
  file(GLOB units CONFIGURE_DEPENDS ${folder}/*_test.c)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  elseif(units)
    add_executable(${folder}_test ${units} ${support})
    riovm_dialect(${folder}_test)
    target_compile_definitions(${folder}_test PRIVATE _GNU_SOURCE TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
    target_link_libraries(${folder}_test PRIVATE riovm riovm::criterion m)
    if(folder STREQUAL motion)
      target_link_libraries(motion_test PRIVATE riovm_sim)
    elseif(folder STREQUAL prove)
      target_link_libraries(prove_test PRIVATE riovm_scenario)
    elseif(TARGET riovm_${folder})
      target_link_libraries(${folder}_test PRIVATE riovm_${folder})
    endif()
    add_test(NAME ${folder} COMMAND ${folder}_test)
    if(folder IN_LIST library_folders)
      add_dependencies(${folder}_test comma_locale)
      add_test(NAME ${folder}/decimal-comma COMMAND ${folder}_test --filter ${other_suites})
      set_tests_properties(${folder}/decimal-comma PROPERTIES ENVIRONMENT
        "LOCPATH=${PROJECT_BINARY_DIR}/locales;RIOVM_TEST_LOCALE=de_DE.UTF-8")
    endif()
  endif()
endforeach()

if(TARGET riovm_command)
  file(GLOB scripts RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS */*_test.py)
  foreach(script ${scripts})
    string(REPLACE _test.py "" name ${script})
    add_test(NAME ${name} COMMAND ${RIOVM_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script})
    set_tests_properties(${name} PROPERTIES TIMEOUT 600 ENVIRONMENT
      "RIOVM=$<TARGET_FILE:riovm_command>;PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support")
  endforeach()
  foreach(suite conformance examples)
    add_test(NAME ${suite} COMMAND riovm_command test ${suite} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  endforeach()
endif()

# ./dev gives ctest two slots for each core, and a test takes two. Those of the back ends mostly wait
# for time-outs, so they take one, and start first, while nothing else wants the processor.
get_directory_property(busy TESTS)
set(waiting ${busy})
list(FILTER waiting INCLUDE REGEX "^io_backends/(galil|gpio|hxrio3|modbus|riod24|s2600)$")
list(REMOVE_ITEM busy ${waiting} "")
set_tests_properties(${busy} PROPERTIES PROCESSORS 2)
if(waiting)
  set_tests_properties(${waiting} PROPERTIES COST 1000)
endif()
