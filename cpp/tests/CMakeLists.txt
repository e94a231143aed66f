find_package(doctest QUIET)
if(NOT doctest_FOUND)
  include(FetchContent)
  FetchContent_Declare(doctest
    GIT_REPOSITORY https://github.com/doctest/doctest.git GIT_TAG v2.4.12 GIT_SHALLOW ON)
  FetchContent_MakeAvailable(doctest)
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(ldgmrd_tests ${sources})
target_link_libraries(ldgmrd_tests PRIVATE ldgmrd doctest::doctest)

# One ctest entry for each NAME_test.cpp.
list(FILTER sources INCLUDE REGEX "_test\\.cpp$")
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_test(NAME ${name} COMMAND ldgmrd_tests --source-file=*/${name}.cpp)
endforeach()
