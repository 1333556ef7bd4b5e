# How every target is compiled.

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 40 CACHE STRING "Sources in one unit of a unity build")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# -O2 for speed of compilation; the hot targets ask for -O3.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
  set(CMAKE_CUDA_COMPILER_LAUNCHER ${CCACHE})
endif()
find_program(MOLD mold)
if(MOLD)
  add_link_options(-fuse-ld=mold)
endif()

# Designated initialisers leave the other fields at their defaults on purpose, and sizes are signed.
set(cxx_options -Wall -Wextra -Wshadow -Wno-missing-field-initializers -Wno-sign-compare
                -fno-math-errno -fno-semantic-interposition)
if(PATHFRONT_WERROR)
  list(APPEND cxx_options -Werror)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # False alarms inside std::string and the AVX-512 headers: GCC bugs 105329 and 105593.
  list(APPEND cxx_options -Wno-restrict -Wno-maybe-uninitialized)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # False alarms for a reference that a temporary view, such as an Entry, hands on.
  list(APPEND cxx_options -Wno-dangling-reference)
endif()
if(PATHFRONT_SANITIZE)
  list(APPEND cxx_options -fsanitize=address,undefined -fno-sanitize=alignment,null,vptr
                          -fno-sanitize-recover=all)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")  # As in GCC: its stacks on the heap slow every call.
    list(APPEND cxx_options -fsanitize-address-use-after-return=never)
  endif()
  add_link_options(-fsanitize=address,undefined)
  add_compile_definitions(PATHFRONT_SANITIZE)
endif()
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:${cxx_options}>")

# Sets `variable` to the C++ and CUDA sources in the given folders and those below them.
function(pathfront_sources variable)
  list(TRANSFORM ARGN APPEND "/*.c[cu]" OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()
