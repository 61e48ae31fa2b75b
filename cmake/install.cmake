include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Whittle)
install(TARGETS whittle_core EXPORT WhittleTargets)
if(NOT WHITTLE_CORE_ONLY)
  install(TARGETS whittle EXPORT WhittleTargets)
  install(TARGETS whittle_cli)
endif()
if(TARGET whittle_step)
  install(TARGETS whittle_step)
endif()
install(DIRECTORY include/whittle TYPE INCLUDE)
install(EXPORT WhittleTargets NAMESPACE Whittle:: DESTINATION ${package_dir})
write_basic_package_version_file(WhittleConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/WhittleConfig.cmake ${PROJECT_BINARY_DIR}/WhittleConfigVersion.cmake
        DESTINATION ${package_dir})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The Whittle developers")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # The library is static, so a program that links it needs these too.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS
      "libcgal-dev (>= 5.5), libtbb-dev, libhwy-dev, libfmt-dev, libstb-dev, libdraco-dev, libzstd-dev, \
libzip-dev, libpugixml-dev, libmeshoptimizer-dev, libwebp-dev, libpng-dev, libturbojpeg0-dev")
  # The Python package is for one interpreter, and stays out.
  set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};Whittle;Unspecified;/")
  set(CPACK_STRIP_FILES ON)
  include(CPack)
endif()
