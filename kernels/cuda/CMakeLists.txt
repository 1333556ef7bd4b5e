# A program links one CUDA engine: `pathfront_cuda`, or in tests the same objects on the simulator.
set(sources cuda_engine.cc device.cc device_memory.cu device_store.cc discovery.cc executor.cc
            kernels.cu memory_pool.cc pipeline.cc runtime.cc screener.cc screening_kernels.cu
            spread_store.cc)

if(PATHFRONT_HAS_CUDA)
  # The allocator launches no kernel, so Thrust need not be compiled again for each architecture.
  list(FILTER sources EXCLUDE REGEX device_memory.cu$)
  add_library(pathfront_cuda OBJECT ${sources})
  add_library(pathfront_cuda_memory OBJECT device_memory.cu)
  set_target_properties(pathfront_cuda_memory PROPERTIES CUDA_ARCHITECTURES 75-virtual)
  target_link_libraries(pathfront_cuda_memory PRIVATE pathfront_kernels)
  target_sources(pathfront_cuda INTERFACE $<TARGET_OBJECTS:pathfront_cuda_memory>)
  foreach(target pathfront_cuda pathfront_cuda_memory)
    target_include_directories(${target} SYSTEM PRIVATE ${PATHFRONT_CUDA_HEADERS})
    target_compile_options(${target} PRIVATE $<$<COMPILE_LANGUAGE:CUDA>:${PATHFRONT_CUDA_OPTIONS}>)
  endforeach()
  target_link_libraries(pathfront_cuda PUBLIC ${PATHFRONT_CUDART} ${CMAKE_DL_LIBS} rt)
else()
  add_library(pathfront_cuda OBJECT absent.cc)
endif()
target_link_libraries(pathfront_cuda PUBLIC pathfront_kernels)
