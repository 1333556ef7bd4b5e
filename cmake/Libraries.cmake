# Finds the libraries that every folder uses. The source is written for Debian 12's versions of them,
# and this evens out what later versions have changed.

# A conda environment's compiler goes with that environment's libraries, not with the system's.
if(DEFINED ENV{CONDA_PREFIX})
  set(conda_prefix $ENV{CONDA_PREFIX})
  cmake_path(IS_PREFIX conda_prefix ${CMAKE_CXX_COMPILER} compiler_is_from_conda)
  if(compiler_is_from_conda)
    list(APPEND CMAKE_PREFIX_PATH ${conda_prefix})
  endif()
endif()

find_package(Eigen3 REQUIRED NO_MODULE)  # Asking for 3.4 would refuse Eigen 5.
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "pathfront needs Eigen 3.4 or later, but ${Eigen3_DIR} has ${Eigen3_VERSION}")
elseif(Eigen3_VERSION VERSION_GREATER_EQUAL 5)
  target_compile_options(Eigen3::Eigen INTERFACE "SHELL:-include \"${CMAKE_CURRENT_LIST_DIR}/eigen5.h\"")
endif()

find_package(fmt REQUIRED)
if(fmt_VERSION VERSION_GREATER_EQUAL 11)  # Keeps fmt::format in <fmt/core.h>.
  target_compile_definitions(fmt::fmt INTERFACE FMT_DEPRECATED_HEAVY_CORE)
endif()
