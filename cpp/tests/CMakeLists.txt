find_package(doctest QUIET)
if(NOT doctest_FOUND)
  set(LDGMRD_DOCTEST_URL https://raw.githubusercontent.com/doctest/doctest/v2.4.11/doctest/doctest.h
      CACHE STRING "Where to get doctest's one header if it is not installed")
  set(fetched ${CMAKE_CURRENT_BINARY_DIR}/fetched)
  include(FetchContent)
  FetchContent_Declare(doctest
    URL ${LDGMRD_DOCTEST_URL} DOWNLOAD_NO_EXTRACT ON SOURCE_DIR ${fetched}/doctest)
  FetchContent_MakeAvailable(doctest)
  add_library(doctest::doctest INTERFACE IMPORTED)
  target_include_directories(doctest::doctest INTERFACE ${fetched})
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(ldgmrd_tests ${sources})
set_target_properties(ldgmrd_tests PROPERTIES UNITY_BUILD OFF)  # Test files may share names.
target_include_directories(ldgmrd_tests PRIVATE .)
target_compile_definitions(ldgmrd_tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS
  LDGMRD_GOLDEN="${PROJECT_SOURCE_DIR}/tests/golden")
target_compile_options(ldgmrd_tests PRIVATE -O0)  # The work is in the library.
target_link_libraries(ldgmrd_tests PRIVATE ldgmrd doctest::doctest)

# One ctest entry for each NAME_test.cpp.
list(FILTER sources INCLUDE REGEX "_test\\.cpp$")
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_test(NAME ${name} COMMAND ldgmrd_tests --source-file=*/${name}.cpp)
  set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 ")
endforeach()

add_executable(ldgmrd_quickstart ${PROJECT_SOURCE_DIR}/examples/quickstart.cpp)
target_link_libraries(ldgmrd_quickstart PRIVATE ldgmrd::ldgmrd)
add_test(NAME quickstart COMMAND ldgmrd_quickstart)
set_tests_properties(quickstart PROPERTIES PASS_REGULAR_EXPRESSION "distortion 0\\.11")
