# `cmake --install`, `find_package(spinnerfit)` and the Debian package.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/spinnerfit)
install(TARGETS spinnerfit_core EXPORT spinnerfit-targets)
install(DIRECTORY include/spinnerfit DESTINATION include)
install(EXPORT spinnerfit-targets NAMESPACE spinnerfit:: DESTINATION ${config_folder})
write_basic_package_version_file(spinnerfit-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/spinnerfit-config.cmake ${PROJECT_BINARY_DIR}/spinnerfit-config-version.cmake
        DESTINATION ${config_folder})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

if(NOT SPINNERFIT_CORE_ONLY)
  install(TARGETS spinnerfit)
  install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
  install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR})

  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The spinnerfit developers")
  set(CPACK_PACKAGE_DESCRIPTION "The command, and the C++ library with its headers.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS libopenblas-dev)
  include(CPack)
endif()
