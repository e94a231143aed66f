file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
file(GLOB_RECURSE kernels CONFIGURE_DEPENDS *.kernel.cpp)
list(FILTER sources EXCLUDE REGEX "\\.kernel\\.cpp$")

find_package(Threads REQUIRED)
add_library(ldgmrd STATIC ${sources})
add_library(ldgmrd::ldgmrd ALIAS ldgmrd)
target_include_directories(ldgmrd PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp>)
target_compile_features(ldgmrd PUBLIC cxx_std_17)
target_link_libraries(ldgmrd PUBLIC Threads::Threads)

# Two units of about equal size, since one would leave every other core idle for most of the build.
set(array_sources ${sources})
list(FILTER array_sources INCLUDE REGEX "/cpp/ldgmrd/(container|sources)/")
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP engine)
set_source_files_properties(${array_sources} PROPERTIES UNITY_GROUP arrays)
set_target_properties(ldgmrd PROPERTIES UNITY_BUILD_MODE GROUP)

# On macOS, CMAKE_SYSTEM_PROCESSOR is the host's, whatever is being built.
if(APPLE AND CMAKE_OSX_ARCHITECTURES)
  set(architectures ${CMAKE_OSX_ARCHITECTURES})
else()
  set(architectures ${CMAKE_SYSTEM_PROCESSOR})
endif()

# In a universal binary, these flags must reach the x86-64 half alone.
function(ldgmrd_x86_options target scope)
  set(options ${ARGN})
  list(LENGTH architectures count)
  if(count GREATER 1)
    list(TRANSFORM options PREPEND "SHELL:-Xarch_x86_64 ")
  endif()
  target_compile_options(${target} ${scope} ${options})
endfunction()

# Each *.kernel.cpp is compiled once for each SIMD level; simd/level.h picks one at run time.
# A level is a target of its own, so no unit mixes two.
function(ldgmrd_add_level level)
  add_library(ldgmrd_${level} OBJECT ${kernels})
  target_include_directories(ldgmrd_${level} PRIVATE ${PROJECT_SOURCE_DIR}/cpp)
  target_compile_definitions(ldgmrd_${level} PRIVATE LDGMRD_LEVEL=${level})
  ldgmrd_x86_options(ldgmrd_${level} PRIVATE ${ARGN})
  target_sources(ldgmrd PRIVATE $<TARGET_OBJECTS:ldgmrd_${level}>)
endfunction()

ldgmrd_add_level(baseline)
if(architectures MATCHES "x86_64|AMD64|amd64")
  ldgmrd_add_level(avx2 -mavx2)
  ldgmrd_add_level(avx512 -mavx512f -mavx512dq -mavx512bw -mavx512vl)
  # The baseline's kernels on 16-bit integers once more, for LDGMRD_SHORT_KERNEL.
  list(FILTER kernels INCLUDE REGEX "/(lifted|reinforcement)\\.kernel\\.cpp$")
  ldgmrd_add_level(ssse3 -mssse3)
  ldgmrd_x86_options(ldgmrd PUBLIC -DLDGMRD_X86_LEVELS)
endif()
