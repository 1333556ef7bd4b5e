# The CUDA engine's own sources, compiled as C++ against the emulator.
find_package(Boost REQUIRED COMPONENTS context)

set(cuda_sources ${PATHFRONT_CUDA_SOURCES})
list(FILTER cuda_sources INCLUDE REGEX "\\.cu$")
set_source_files_properties(${cuda_sources} PROPERTIES LANGUAGE CXX SKIP_UNITY_BUILD_INCLUSION ON)

pathfront_sources(emulator_sources .)
add_library(pathfront_cuda_emulated OBJECT ${PATHFRONT_CUDA_SOURCES} ${emulator_sources})
target_include_directories(pathfront_cuda_emulated BEFORE PUBLIC include)
target_include_directories(pathfront_cuda_emulated SYSTEM PUBLIC ${PATHFRONT_CUDA_HEADERS})
target_compile_options(pathfront_cuda_emulated PRIVATE -O1)
target_link_libraries(pathfront_cuda_emulated PUBLIC pathfront_kernels Boost::context)

add_executable(pathfront_emulated)
target_link_libraries(pathfront_emulated PRIVATE pathfront_cli pathfront_cuda_emulated)
