find_package(hwy REQUIRED)

pathfront_sources(sources .)
add_library(pathfront_algorithms STATIC ${sources})
target_link_libraries(pathfront_algorithms PUBLIC pathfront_kernels PRIVATE hwy::hwy_contrib)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")  # At -O2 it vectorises only loops of a known length.
  target_compile_options(pathfront_algorithms PRIVATE -fvect-cost-model=cheap)
endif()
if(PATHFRONT_SANITIZE)
  target_compile_options(pathfront_algorithms PRIVATE -O1)  # Unoptimised, Eigen is too slow to run.
endif()
