find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(pathfront_bench EXCLUDE_FROM_ALL ${sources})
target_link_libraries(pathfront_bench PRIVATE pathfront_host pathfront_cuda benchmark::benchmark_main)

find_package(Pagmo QUIET)
if(Pagmo_FOUND)
  target_sources(pathfront_bench PRIVATE peers/pagmo_peer.cc)
  target_link_libraries(pathfront_bench PRIVATE Pagmo::pagmo)
endif()

find_package(ompl QUIET)
if(ompl_FOUND)
  add_executable(ompl_peer EXCLUDE_FROM_ALL peers/ompl_peer.cc)
  target_include_directories(ompl_peer SYSTEM PRIVATE ${OMPL_INCLUDE_DIR})
  list(GET OMPL_LIBRARIES 0 ompl_library)
  target_link_libraries(ompl_peer PRIVATE pathfront_host pathfront_cuda ${ompl_library})
endif()
