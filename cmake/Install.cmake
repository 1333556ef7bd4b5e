# What `cmake --install` and CPack give: the program, and the library as `pathfront::pathfront`.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# One shared library, linked from the program's own objects. It keeps GDAL, oneTBB and the CUDA
# runtime to itself, so that a user's build needs only Eigen.
add_library(pathfront_library SHARED $<TARGET_OBJECTS:pathfront_kernels>
            $<TARGET_OBJECTS:pathfront_algorithms> $<TARGET_OBJECTS:pathfront_host>)
add_library(pathfront::pathfront ALIAS pathfront_library)
target_link_libraries(pathfront_library PUBLIC Eigen3::Eigen PRIVATE pathfront_host pathfront_cuda)
target_compile_definitions(pathfront_library INTERFACE EIGEN_MAX_ALIGN_BYTES=64)
target_compile_features(pathfront_library INTERFACE cxx_std_20)
target_include_directories(pathfront_library INTERFACE
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR};${PROJECT_SOURCE_DIR}/host/api>"
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(pathfront_library PROPERTIES
  OUTPUT_NAME pathfront EXPORT_NAME pathfront LINKER_LANGUAGE CXX VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

install(TARGETS pathfront)
install(TARGETS pathfront_library EXPORT pathfront)
foreach(module pathfront_http pathfront_mpi)
  if(TARGET ${module})
    install(TARGETS ${module} LIBRARY DESTINATION lib/pathfront)  # Where the program looks.
  endif()
endforeach()
install(CODE "set(root [[${PROJECT_SOURCE_DIR}]])
              set(staging [[${PROJECT_BINARY_DIR}/include/pathfront]])
              set(destination [[${CMAKE_INSTALL_INCLUDEDIR}]])
              include([[${CMAKE_CURRENT_LIST_DIR}/InstallHeaders.cmake]])")
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(DIRECTORY docs/ examples DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/pathfront)
install(EXPORT pathfront NAMESPACE pathfront:: FILE pathfront-targets.cmake
        DESTINATION ${package_folder})
write_basic_package_version_file(pathfront-config-version.cmake COMPATIBILITY AnyNewerVersion)
configure_file(cmake/pathfront-config.cmake.in pathfront-config.cmake @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/pathfront-config.cmake
              ${PROJECT_BINARY_DIR}/pathfront-config-version.cmake
        DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The pathfront authors")
set(CPACK_PACKAGE_DESCRIPTION
    "Finds the trade-off between length, risk and energy over terrain, and exports
checked missions. Holds the program, the C++ library and its headers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libeigen3-dev)  # For the headers only.
include(CPack)
