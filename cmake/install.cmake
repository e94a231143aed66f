# What `cmake --install` installs: the library, its public headers, and the files for find_package.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# Installs ldgmrd.h, and every header that it leads to.
set(waiting ldgmrd/ldgmrd.h)
set(installed)
while(waiting)
  list(POP_FRONT waiting header)
  if(NOT header IN_LIST installed)
    list(APPEND installed ${header})
    set(path ${PROJECT_SOURCE_DIR}/cpp/${header})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
    get_filename_component(folder ${header} DIRECTORY)
    install(FILES ${path} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/${folder})
    file(STRINGS ${path} included REGEX "^#include \"")
    list(TRANSFORM included REPLACE "^#include \"([^\"]+)\".*" "\\1")
    list(APPEND waiting ${included})
  endif()
endwhile()

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/ldgmrd)
install(TARGETS ldgmrd EXPORT ldgmrd-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT ldgmrd-targets NAMESPACE ldgmrd:: DESTINATION ${package})
write_basic_package_version_file(ldgmrd-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/ldgmrd-config.cmake ${PROJECT_BINARY_DIR}/ldgmrd-config-version.cmake
  DESTINATION ${package})
