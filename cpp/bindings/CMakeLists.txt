set(PYBIND11_FINDPYTHON ON)
find_package(pybind11 CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(ldgmrd_bindings OBJECT ${sources})
set_target_properties(ldgmrd_bindings PROPERTIES CXX_VISIBILITY_PRESET hidden)
target_compile_options(ldgmrd_bindings PRIVATE -Og)  # Glue only, and no level compiles faster.
target_link_libraries(ldgmrd_bindings PRIVATE ldgmrd pybind11::module)

# Of an inline function that both use, the linker keeps the first copy: the library's optimized one.
pybind11_add_module(_core NO_EXTRAS $<TARGET_OBJECTS:ldgmrd> $<TARGET_OBJECTS:ldgmrd_bindings>)
target_link_libraries(_core PRIVATE ldgmrd)
if(SKBUILD)
  install(TARGETS _core DESTINATION ldgmrd)
endif()
