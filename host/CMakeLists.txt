find_package(CLI11 REQUIRED)
find_package(GDAL CONFIG QUIET)  # CMake's own search can pair one GDAL with another's headers.
if(NOT GDAL_FOUND)
  find_package(GDAL REQUIRED)
endif()
find_package(Iconv REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)

pathfront_sources(sources .)
list(FILTER sources EXCLUDE REGEX "/(cli|mpi|python|serve|serve/http)/[^/]*$")
add_library(pathfront_host STATIC ${sources})
target_compile_definitions(pathfront_host PRIVATE PATHFRONT_VERSION="${PROJECT_VERSION}")
target_link_libraries(pathfront_host
  PUBLIC pathfront_algorithms nlohmann_json::nlohmann_json
  PRIVATE GDAL::GDAL Iconv::Iconv tomlplusplus::tomlplusplus)
if(NOT PATHFRONT_SANITIZE)  # Its loops pass over whole maps, and -O2 leaves them without vectors.
  set_source_files_properties(terrain/dilation.cc PROPERTIES COMPILE_OPTIONS -O3)
endif()

file(GLOB scenarios CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/scenarios/*.toml)
list(SORT scenarios COMPARE NATURAL)
pathfront_embed(pathfront_host embedded_scenarios ${scenarios})
file(GLOB studies CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/scenarios/studies/*.toml)
pathfront_embed(pathfront_host embedded_studies ${studies})
target_link_libraries(pathfront_host PRIVATE ${CMAKE_DL_LIBS})

find_file(THREE_JS three.min.js PATH_SUFFIXES share/threejs/build share/javascript/three REQUIRED
          DOC "three.js, from Debian's libjs-three (r111) or conda-forge's three.js (r122)")
file(GLOB report_assets CONFIGURE_DEPENDS report/assets/*)
pathfront_embed(pathfront_host embedded_report_assets ${report_assets} ${THREE_JS})

add_subdirectory(serve)

pathfront_sources(cli_sources cli)
add_library(pathfront_cli OBJECT ${cli_sources})
target_link_libraries(pathfront_cli PUBLIC pathfront_host pathfront_serve PRIVATE CLI11::CLI11)

add_executable(pathfront)
target_link_libraries(pathfront PRIVATE pathfront_cli pathfront_cuda)

# A module that the program loads only under an MPI launcher.
if(PATHFRONT_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(MPI_CXX_FOUND)
  add_library(pathfront_mpi MODULE study/mpi/mpi_communicator.cc)
  set_target_properties(pathfront_mpi PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_include_directories(pathfront_mpi PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(pathfront_mpi PRIVATE MPI::MPI_CXX)
  add_dependencies(pathfront pathfront_mpi)
endif()
