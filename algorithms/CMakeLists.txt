find_package(hwy REQUIRED)

pathfront_sources(sources .)
add_library(pathfront_algorithms STATIC ${sources})
target_link_libraries(pathfront_algorithms PUBLIC pathfront_kernels PRIVATE hwy::hwy_contrib)
# At -O2, GCC vectorises only loops of a known length unless it is asked by name.
target_compile_options(pathfront_algorithms PRIVATE -ftree-vectorize)
if(PATHFRONT_SANITIZE)
  target_compile_options(pathfront_algorithms PRIVATE -O1)  # Unoptimised, Eigen is too slow to run.
endif()
