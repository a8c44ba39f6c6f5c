include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(gex_config_dir ${CMAKE_INSTALL_DATADIR}/cmake/gex)
configure_package_config_file(cmake/gexConfig.cmake.in ${PROJECT_BINARY_DIR}/gexConfig.cmake
  INSTALL_DESTINATION ${gex_config_dir} PATH_VARS CMAKE_INSTALL_INCLUDEDIR
  NO_SET_AND_CHECK_MACRO NO_CHECK_REQUIRED_COMPONENTS_MACRO)
# A program written against one release works with every later one.
write_basic_package_version_file(${PROJECT_BINARY_DIR}/gexConfigVersion.cmake
  VERSION ${gex_version} COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

install(DIRECTORY include/gex DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES cmake/gex-targets.cmake ${PROJECT_BINARY_DIR}/gexConfig.cmake
  ${PROJECT_BINARY_DIR}/gexConfigVersion.cmake DESTINATION ${gex_config_dir})
install(FILES LICENSE README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/gex)
install(DIRECTORY doc example DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/gex
  FILES_MATCHING REGEX "[.](md|png|[ch]pp)$")
