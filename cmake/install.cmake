include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Whittle)
install(TARGETS whittle_cli)
install(TARGETS whittle EXPORT WhittleTargets)
install(DIRECTORY include/whittle TYPE INCLUDE)
install(EXPORT WhittleTargets NAMESPACE Whittle:: DESTINATION ${package_dir})
write_basic_package_version_file(WhittleConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/WhittleConfig.cmake ${PROJECT_BINARY_DIR}/WhittleConfigVersion.cmake
        DESTINATION ${package_dir})
