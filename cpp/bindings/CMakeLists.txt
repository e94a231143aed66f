set(PYBIND11_FINDPYTHON ON)
find_package(pybind11 CONFIG REQUIRED)

# Each folder NAME here is the extension module ldgmrd._NAME.
file(GLOB modules CONFIGURE_DEPENDS */module.cpp)
foreach(module ${modules})
  get_filename_component(folder ${module} DIRECTORY)
  get_filename_component(name ${folder} NAME)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  pybind11_add_module(_${name} NO_EXTRAS ${sources})
  target_compile_options(_${name} PRIVATE -O1)  # Glue only: compile time matters more.
  target_link_libraries(_${name} PRIVATE ldgmrd)
  install(TARGETS _${name} DESTINATION ldgmrd)
endforeach()
