find_package(hwy REQUIRED)
find_package(TBB REQUIRED)

file(GLOB common_sources CONFIGURE_DEPENDS *.cc)
pathfront_sources(engine_sources model cpu reference)
add_library(pathfront_kernels STATIC ${common_sources} ${engine_sources})
target_include_directories(pathfront_kernels PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(pathfront_kernels PUBLIC Eigen3::Eigen fmt::fmt PRIVATE hwy::hwy TBB::tbb)
# Arrays cross into users' code, and Eigen would otherwise pick its allocator by the compiler's flags.
target_compile_definitions(pathfront_kernels PUBLIC EIGEN_MAX_ALIGN_BYTES=64)
if(PATHFRONT_SANITIZE OR CMAKE_CXX_FLAGS_RELEASE MATCHES "-O0")
  # Every instruction set, with the whole kernel inlined into one function, takes minutes to
  # instrument, and as long for Clang to compile. A build that asks for -O0 wants to be quick.
  set_property(SOURCE cpu/kernel.cc APPEND PROPERTY COMPILE_DEFINITIONS
               "HWY_BROKEN_TARGETS=(HWY_AVX3_DL|HWY_AVX3|HWY_SSE4)" PF_LANES=inline)
endif()
target_compile_options(pathfront_kernels PRIVATE $<IF:$<BOOL:${PATHFRONT_SANITIZE}>,-O1,-O3>)
# This file includes itself once for each instruction set, and wants fused multiply-adds. Nothing
# reads the floating-point flags, and saying so lets GCC move arithmetic out of loops.
set_source_files_properties(cpu/kernel.cc PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "-ffp-contract=fast;-fno-trapping-math")

add_subdirectory(cuda)
