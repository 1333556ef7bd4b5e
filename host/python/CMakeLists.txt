# The extension module, and the `python` component, which installs the package into a prefix that is
# a site-packages folder.

if(SKBUILD)
  set(need REQUIRED)
else()
  set(need QUIET)
endif()
find_package(Python 3.11 ${need} COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  set(PYBIND11_NOPYTHON ON)  # Only its headers are used.
  find_package(pybind11 2.10 ${need} CONFIG)
endif()
if(NOT Python_FOUND OR NOT pybind11_FOUND)
  message(STATUS "No Python headers or no pybind11: building without the Python package")
  return()
endif()

pathfront_sources(sources .)
Python_add_library(pathfront_python MODULE WITH_SOABI ${sources})
set_target_properties(pathfront_python PROPERTIES OUTPUT_NAME _core CXX_VISIBILITY_PRESET hidden)
target_link_libraries(pathfront_python PRIVATE pathfront_host pathfront_cuda pybind11::headers)
target_link_options(pathfront_python PRIVATE LINKER:--exclude-libs,ALL)
target_compile_options(pathfront_python PRIVATE -O1)  # Glue, which takes long to optimise.

set(in_package COMPONENT python EXCLUDE_FROM_ALL)
install(TARGETS pathfront_python LIBRARY DESTINATION pathfront ${in_package})
install(DIRECTORY pathfront DESTINATION . ${in_package} PATTERN __pycache__ EXCLUDE)
if(SKBUILD)
  install(TARGETS pathfront RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR} ${in_package})
  if(TARGET pathfront_mpi)
    install(TARGETS pathfront_mpi LIBRARY DESTINATION ${SKBUILD_DATA_DIR}/lib/pathfront ${in_package})
  endif()
endif()
