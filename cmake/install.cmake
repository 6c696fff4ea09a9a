# The CMake package, the manual, and the Debian package.

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/riovm)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/riovmConfigVersion.cmake
  COMPATIBILITY SameMajorVersion)
install(EXPORT riovm NAMESPACE riovm:: FILE riovmConfig.cmake DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/riovmConfigVersion.cmake DESTINATION ${package_folder})

install(DIRECTORY docs examples TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)
install(FILES LICENSE TYPE DOC RENAME copyright)

# dpkg-shlibdeps sees only what is linked, and the command loads some libraries when it needs them.
function(riovm_debian_needs out)
  get_property(libraries GLOBAL PROPERTY RIOVM_REQUIRED_LIBRARIES)
  foreach(library ${libraries})
    get_filename_component(file ${library} REALPATH)
    get_filename_component(file ${file} NAME)
    execute_process(COMMAND ${RIOVM_DPKG_QUERY} --search */${file} OUTPUT_VARIABLE owner ERROR_QUIET)
    string(REGEX MATCH "^[^:]+" owner "${owner}")
    list(APPEND packages ${owner})
  endforeach()
  list(JOIN packages ", " packages)
  set(${out} "${packages}" PARENT_SCOPE)
endfunction()

option(RIOVM_DEB "Let cpack make a Debian package" OFF)
if(RIOVM_DEB)
  find_program(RIOVM_DPKG_QUERY dpkg-query)
  riovm_debian_needs(CPACK_DEBIAN_PACKAGE_DEPENDS)
  set(CPACK_GENERATOR DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "The riovm authors")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "The riovm command, and the C libraries behind it with their headers.")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libutf8proc-dev, libmodbus-dev") # for linking statically
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
  include(CPack)
endif()
