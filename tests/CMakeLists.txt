find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_compile_options(-O0)  # Most tests take far longer to compile than to run.

pathfront_sources(support_sources support)
add_library(pathfront_test_support STATIC ${support_sources})
target_link_libraries(pathfront_test_support PUBLIC pathfront_kernels GTest::gmock rapidcheck)
target_compile_definitions(pathfront_test_support PUBLIC
  PATHFRONT_SOURCE_DIR="${PROJECT_SOURCE_DIR}" PATHFRONT_PROGRAM_DIR="${PROJECT_BINARY_DIR}")

# A test program made of the sources in FOLDERS, whose tests get the ctest LABEL.
function(pathfront_test_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "LABEL" "FOLDERS;LIBRARIES")
  pathfront_sources(sources ${arg_FOLDERS})
  if(NOT sources)
    return()
  endif()
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE pathfront_test_support GTest::gmock_main ${arg_LIBRARIES})
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                       PROPERTIES LABELS ${arg_LABEL} TIMEOUT 300)
endfunction()

pathfront_test_program(kernels_test LABEL kernels FOLDERS kernels LIBRARIES pathfront_cuda)
pathfront_test_program(algorithms_test LABEL algorithms FOLDERS algorithms
                       LIBRARIES pathfront_algorithms pathfront_cuda)
if(NOT PATHFRONT_SANITIZE)
  target_compile_options(algorithms_test PRIVATE -O1)
endif()
pathfront_test_program(host_test LABEL host FOLDERS host fuzz stored
                       LIBRARIES pathfront_host pathfront_cuda)
if(TARGET host_test)
  add_dependencies(host_test pathfront)
endif()

# One suite for every engine, compiled once and instantiated by three programs.
pathfront_sources(suite_sources engines/suite)
add_library(engine_suite OBJECT ${suite_sources})
target_link_libraries(engine_suite PUBLIC pathfront_test_support pathfront_algorithms)

pathfront_test_program(cpu_test LABEL cpu FOLDERS engines/cpu LIBRARIES engine_suite pathfront_cuda)
pathfront_test_program(gpu_test LABEL gpu FOLDERS engines/gpu LIBRARIES engine_suite pathfront_cuda)
add_custom_target(engine_tests DEPENDS cpu_test)
if(PATHFRONT_CUDA_HEADERS)
  add_subdirectory(emulator)
  pathfront_test_program(cuda_emulated_test LABEL cuda-emulated FOLDERS engines/emulated
                         LIBRARIES engine_suite pathfront_cuda_emulated)
  add_dependencies(engine_tests cuda_emulated_test)
endif()

# The parts that need the host library. Without them, the engines are sanitized in half the time.
if(NOT PATHFRONT_SANITIZE)
  target_sources(engine_suite PRIVATE engines/vectors/vectors.cc engines/vectors/vectors_test.cc)
  target_link_libraries(engine_suite PUBLIC pathfront_host)
  if(PATHFRONT_CUDA_HEADERS)
    target_sources(cuda_emulated_test PRIVATE engines/emulated_program_test.cc)
    add_dependencies(cuda_emulated_test pathfront_emulated)
  endif()
endif()
