# Of several toolkits, the build must take the chosen compiler and that compiler's own headers.
# Run as: cmake -DSCRATCH=folder -P cuda_toolkit_test.cmake
cmake_minimum_required(VERSION 3.25)

# A toolkit whose nvcc names the folder `headers` as its own.
function(make_toolkit name headers)
  file(WRITE ${SCRATCH}/${name}/${headers}/curand_philox4x32_x.h "")
  file(WRITE ${SCRATCH}/${name}/bin/nvcc "#!/bin/sh
echo 'Cuda compilation tools, release 12.0'
echo '#$ INCLUDES=\"-I${SCRATCH}/${name}/${headers}\"' >&2
")
  file(CHMOD ${SCRATCH}/${name}/bin/nvcc PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
endfunction()

function(expect_headers expected)
  unset(PATHFRONT_NVCC CACHE)
  unset(PATHFRONT_CUDA_HEADERS CACHE)
  include(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../cmake/Cuda.cmake)
  if(NOT PATHFRONT_CUDA_HEADERS STREQUAL expected)
    message(FATAL_ERROR "found ${PATHFRONT_CUDA_HEADERS}, not ${expected}")
  endif()
endfunction()

make_toolkit(home include)
make_toolkit(conda targets/x86_64-linux/include)
set(CMAKE_INCLUDE_PATH ${SCRATCH}/home/include)
set(ENV{CUDA_HOME} ${SCRATCH}/home)
unset(ENV{CUDACXX})
expect_headers(${SCRATCH}/home/include)

set(ENV{CUDACXX} ${SCRATCH}/conda/bin/nvcc)
expect_headers(${SCRATCH}/conda/targets/x86_64-linux/include)

file(REMOVE_RECURSE ${SCRATCH}/conda/targets)
expect_headers(PATHFRONT_CUDA_HEADERS-NOTFOUND)
