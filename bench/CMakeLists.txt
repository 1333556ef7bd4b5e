find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(pathfront_bench EXCLUDE_FROM_ALL ${sources})
target_link_libraries(pathfront_bench PRIVATE pathfront_host pathfront_cuda benchmark::benchmark_main)

find_package(Pagmo QUIET)
if(Pagmo_FOUND)
  target_sources(pathfront_bench PRIVATE peers/pagmo_peer.cc)
  target_link_libraries(pathfront_bench PRIVATE Pagmo::pagmo)
endif()
