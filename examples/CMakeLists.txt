# A project of its own, which uses an installed ldgmrd:
#   cmake -S examples -B build/examples -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build/examples
cmake_minimum_required(VERSION 3.18...3.31)
project(ldgmrd_examples LANGUAGES CXX)

find_package(ldgmrd 0.3 REQUIRED)
foreach(name compress quickstart)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE ldgmrd::ldgmrd)
endforeach()
