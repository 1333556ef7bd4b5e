# `pathfront serve`. Only the program has it, and the installed library and Python's module do not.
# Without Leaflet or cpp-httplib all else still builds, and `serve` says what is missing.

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(pathfront_serve STATIC ${sources})
target_link_libraries(pathfront_serve PUBLIC pathfront_host)

file(GLOB assets CONFIGURE_DEPENDS assets/*)
find_path(LEAFLET_DIR leaflet.js PATH_SUFFIXES share/javascript/leaflet
          DOC "The folder with leaflet.js and leaflet.css, 1.7 or later")
if(EXISTS ${LEAFLET_DIR}/leaflet.min.js)  # Debian's leaflet.js is not minified.
  list(APPEND assets ${LEAFLET_DIR}/leaflet.min.js ${LEAFLET_DIR}/leaflet.css)
elseif(LEAFLET_DIR)
  list(APPEND assets ${LEAFLET_DIR}/leaflet.js ${LEAFLET_DIR}/leaflet.css)
else()
  message(STATUS "No Leaflet: building without `pathfront serve`; LEAFLET_DIR can name its folder")
endif()
pathfront_embed(pathfront_serve embedded_serve_assets ${assets})

find_package(httplib CONFIG QUIET)
if(httplib_FOUND)
  set(httplib httplib::httplib)
else()  # Debian 12 has no CMake package of it.
  find_package(PkgConfig QUIET)
  if(PkgConfig_FOUND)
    pkg_check_modules(httplib QUIET IMPORTED_TARGET cpp-httplib)
  endif()
  set(httplib PkgConfig::httplib)
endif()
if(NOT TARGET ${httplib})
  message(STATUS "No cpp-httplib: building without `pathfront serve`")
  return()
endif()
add_library(pathfront_http MODULE http/http_server.cc)
set_target_properties(pathfront_http PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(pathfront_http PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(pathfront_http PRIVATE ${httplib})
add_dependencies(pathfront_serve pathfront_http)
