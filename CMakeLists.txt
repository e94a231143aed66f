cmake_minimum_required(VERSION 3.18...3.31)
file(STRINGS python/ldgmrd/__init__.py version REGEX "^__version__")
string(REGEX MATCH "[0-9]+(\\.[0-9]+)+" version "${version}")
project(ldgmrd VERSION ${version} LANGUAGES CXX)

# Neither a wheel nor a project that adds this one as a folder wants the headers and the archive.
set(alone OFF)
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR AND NOT SKBUILD)
  set(alone ON)
endif()

option(LDGMRD_INSTALL "Let cmake --install install the C++ library" ${alone})
option(LDGMRD_PYTHON "Build the Python extension modules, as pip always does" OFF)
option(LDGMRD_TESTS "Build the C++ tests" OFF)
option(LDGMRD_WERROR "Treat compiler warnings as errors" OFF)
option(LDGMRD_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  message(FATAL_ERROR "ldgmrd needs GCC or Clang: its kernels use their vector extensions")
endif()
if(NOT CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release)
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

# File by file, a third of the time goes to the same headers and templates again and again. So files
# are joined into large units, within which file-local names must differ. For editing, pass
# -DCMAKE_UNITY_BUILD=OFF.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

# Fused multiply-adds would round differently from one processor to the next.
add_compile_options(-ffp-contract=off -fno-math-errno)
if(LDGMRD_WERROR OR NOT SKBUILD)  # Warnings take time, and pip shows none.
  add_compile_options(-Wall -Wextra -Wshadow)
endif()
add_compile_options(-Wno-psabi)
if(LDGMRD_WERROR)
  add_compile_options(-Werror)
endif()
if(LDGMRD_SANITIZE)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

add_subdirectory(cpp/ldgmrd)
if(LDGMRD_INSTALL)
  include(cmake/install.cmake)
endif()
if(LDGMRD_PYTHON OR SKBUILD)
  add_subdirectory(cpp/bindings)
endif()
if(LDGMRD_TESTS)
  enable_testing()
  add_subdirectory(cpp/tests)
endif()
