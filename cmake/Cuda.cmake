# Finds the CUDA toolkit, if there is one, and sets:
#   PATHFRONT_CUDA_HEADERS   its include folder
#   PATHFRONT_HAS_CUDA       whether the CUDA engine is built

find_program(PATHFRONT_NVCC NAMES ${CMAKE_CUDA_COMPILER} $ENV{CUDACXX} nvcc
             HINTS ENV CUDA_HOME ENV CUDA_PATH PATHS /usr/local/cuda PATH_SUFFIXES bin)
set(PATHFRONT_HAS_CUDA OFF)
if(NOT PATHFRONT_NVCC)
  message(STATUS "No CUDA toolkit: building without the CUDA engine")
  return()
endif()

execute_process(COMMAND ${PATHFRONT_NVCC} --version OUTPUT_VARIABLE nvcc_version)
if(NOT nvcc_version MATCHES "release ([0-9]+)" OR CMAKE_MATCH_1 LESS 12)
  message(WARNING "${PATHFRONT_NVCC} is older than CUDA 12: building without the CUDA engine")
  return()
endif()

# Layouts differ, and the system's folders may hold another version, so nvcc names its own headers.
execute_process(COMMAND ${PATHFRONT_NVCC} --dryrun -E -x cu /dev/null ERROR_VARIABLE nvcc_steps)
string(REGEX MATCH "INCLUDES=\"-I([^\"]+)" nvcc_includes "${nvcc_steps}")
cmake_path(GET PATHFRONT_NVCC PARENT_PATH nvcc_folder)
find_path(PATHFRONT_CUDA_HEADERS curand_philox4x32_x.h
          PATHS ${CMAKE_MATCH_1} ${nvcc_folder}/../include NO_DEFAULT_PATH)
if(NOT PATHFRONT_CUDA_HEADERS)
  message(WARNING "${PATHFRONT_NVCC} has no cuRAND headers: building without the CUDA engine")
  return()
endif()
if(NOT PATHFRONT_CUDA)
  return()
endif()

# A toolkit refuses a GCC that is newer than itself, such as conda-forge's.
set(host_compiler $ENV{CUDAHOSTCXX} ${CMAKE_CUDA_HOST_COMPILER} g++)
list(GET host_compiler 0 host_compiler)
execute_process(COMMAND ${PATHFRONT_NVCC} -ccbin ${host_compiler} -E -x cu /dev/null
                OUTPUT_QUIET ERROR_VARIABLE nvcc_errors)
if(nvcc_errors MATCHES "unsupported [A-Za-z]+ version")
  message(WARNING "${PATHFRONT_NVCC} does not support ${host_compiler}: building without the CUDA "
                  "engine. To have it, name an older compiler in CUDAHOSTCXX.")
  return()
endif()

# Machine code for each family from Turing to Blackwell that this toolkit knows (a device runs the
# code of an earlier minor version), and PTX for whatever comes after.
if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
  execute_process(COMMAND ${PATHFRONT_NVCC} --list-gpu-code OUTPUT_VARIABLE known)
  foreach(architecture 75 80 86 89 90 100 110 120)
    if(known MATCHES "sm_${architecture}(\n|$)")
      list(APPEND CMAKE_CUDA_ARCHITECTURES ${architecture}-real)
      set(newest ${architecture})
    endif()
  endforeach()
  list(APPEND CMAKE_CUDA_ARCHITECTURES ${newest}-virtual)
endif()

if(NOT CMAKE_CUDA_COMPILER)
  set(CMAKE_CUDA_COMPILER ${PATHFRONT_NVCC})
endif()
enable_language(CUDA)
# Before 3.25.2, CMake does not know nvcc's flag for C++20, so the options below give it.
set(CMAKE_CUDA_STANDARD_REQUIRED OFF)
set(PATHFRONT_HAS_CUDA ON)

# The static runtime looks for the driver only when first called, so the program starts without one.
find_library(PATHFRONT_CUDART cudart_static HINTS ${CMAKE_CUDA_IMPLICIT_LINK_DIRECTORIES}
             ${nvcc_folder}/../lib64 ${nvcc_folder}/../lib REQUIRED)
set(CMAKE_CUDA_RUNTIME_LIBRARY None)

# No length or weight is as small as a denormal number. Allowing for them (without -ftz) would put
# four more instructions around every reciprocal.
set(PATHFRONT_CUDA_OPTIONS -std=c++20 -ftz=true
    --expt-relaxed-constexpr  # The lane code calls constexpr functions.
    -Xptxas=--warn-on-spills,--warn-on-local-memory-usage,--warn-on-double-precision-use)
if(PATHFRONT_WERROR)
  list(APPEND PATHFRONT_CUDA_OPTIONS -Werror=all-warnings -Xptxas=--warning-as-error)
endif()

# The simulator reads the PTX that the objects hold: Turing's, from which its machine code is made.
if(PATHFRONT_TESTS)
  list(APPEND PATHFRONT_CUDA_OPTIONS --generate-code=arch=compute_75,code=compute_75 --no-compress)
endif()
