# The stand-in for the CUDA runtime. Whole plans run on it, so it is optimised in every build, and
# for this processor, whose fused multiply-add it needs. It is never installed.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native PATHFRONT_HAS_MARCH_NATIVE)

file(GLOB simulator_sources CONFIGURE_DEPENDS *.cc api/*.cc)
add_library(pathfront_simulator OBJECT ${simulator_sources})
set_source_files_properties(accesses.cc arithmetic.cc warp.cc  # Each takes long to compile.
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(pathfront_simulator SYSTEM PUBLIC ${PATHFRONT_CUDA_HEADERS})
target_include_directories(pathfront_simulator PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(pathfront_simulator PRIVATE fmt::fmt)
target_compile_options(pathfront_simulator PRIVATE -O2 -ftree-vectorize -ffp-contract=off
                       -fno-trapping-math -fno-sanitize=all
                       $<$<BOOL:${PATHFRONT_HAS_MARCH_NATIVE}>:-march=native>)

# The CUDA engine's very objects, with the simulator in place of cudart.
add_library(pathfront_cuda_simulated INTERFACE)
target_sources(pathfront_cuda_simulated INTERFACE $<TARGET_OBJECTS:pathfront_simulator>
               $<TARGET_OBJECTS:pathfront_cuda> $<TARGET_PROPERTY:pathfront_cuda,INTERFACE_SOURCES>)
target_include_directories(pathfront_cuda_simulated SYSTEM INTERFACE ${PATHFRONT_CUDA_HEADERS})
target_link_libraries(pathfront_cuda_simulated INTERFACE pathfront_kernels)

add_executable(pathfront_simulated)
set_target_properties(pathfront_simulated PROPERTIES OUTPUT_NAME pathfront-simulated)
target_link_libraries(pathfront_simulated PRIVATE pathfront_cli pathfront_cuda_simulated)

# nvcc compiles the simulator's own tests, so the sanitizers would see nothing of them.
if(NOT PATHFRONT_SANITIZE)
  pathfront_test_program(simulator_test LABEL cuda-emulated FOLDERS tests
                         LIBRARIES pathfront_simulator)
  target_compile_options(simulator_test PRIVATE -std=c++20 --no-compress)
  set_target_properties(simulator_test PROPERTIES CUDA_ARCHITECTURES 75-virtual
                        LINKER_LANGUAGE CXX)
endif()
