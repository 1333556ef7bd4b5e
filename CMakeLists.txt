cmake_minimum_required(VERSION 3.25)
project(pathfront VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Multi-objective 3-D drone route planning")

option(PATHFRONT_CUDA "Build the CUDA engine, if the toolkit is there" ON)
option(PATHFRONT_MPI "Let studies run under mpirun, if MPI is there" ON)
option(PATHFRONT_TESTS "Build the tests" OFF)
option(PATHFRONT_BENCHMARKS "Build the benchmarks" OFF)
option(PATHFRONT_WERROR "Treat warnings as errors" OFF)
option(PATHFRONT_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

include(cmake/Compiler.cmake)
include(cmake/Cuda.cmake)
include(cmake/Embed.cmake)

add_subdirectory(kernels)
add_subdirectory(algorithms)
add_subdirectory(host)

if(PATHFRONT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PATHFRONT_BENCHMARKS)
  add_subdirectory(bench)
endif()
