include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Whittle)
install(TARGETS whittle_cli)
if(TARGET whittle_step)
  install(TARGETS whittle_step)
endif()
install(TARGETS whittle EXPORT WhittleTargets)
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
      "libcgal-dev (>= 5.5), libtbb-dev, libhwy-dev, libfmt-dev, libstb-dev, libtinygltf-dev, libdraco-dev, libzstd-dev, \
libzip-dev, libpugixml-dev, libmeshoptimizer-dev, libwebp-dev, libpng-dev, libturbojpeg0-dev")
  set(CPACK_STRIP_FILES ON)
  include(CPack)
endif()
