# The locale is compiled into the build folder, so that the system need not have it.
set(locale ${PROJECT_BINARY_DIR}/locales/de_DE.UTF-8)
add_custom_command(OUTPUT ${locale}/LC_NUMERIC
  COMMAND ${CMAKE_COMMAND} -E make_directory ${locale}
  COMMAND localedef -i de_DE -f UTF-8 ${locale}
  COMMENT "Compiling a locale, from Debian's package locales")
add_custom_target(comma_locale ALL DEPENDS ${locale}/LC_NUMERIC)

add_library(locale_shim MODULE ../support/locale.c)
riovm_dialect(locale_shim)
riovm_warnings(locale_shim)
set_target_properties(locale_shim PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
