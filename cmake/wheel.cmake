# What `pip install` builds. It uses no library of the system: pyproject.toml brings the headers,
# and bindings/python/native/scipy_blas.cpp stands in for BLAS and LAPACK.
set(SPINNERFIT_BUNDLE "" CACHE PATH "A folder of scripts/bundle, whose command joins the wheel")

include(cmake/find-python.cmake)
list(TRANSFORM python_folders APPEND /cmeel.prefix OUTPUT_VARIABLE Eigen3_ROOT)
set(fmt_ROOT ${Eigen3_ROOT})
set(SPINNERFIT_FMT fmt::fmt-header-only)
add_library(LAPACK::LAPACK INTERFACE IMPORTED)

include(cmake/core.cmake)
include(cmake/host.cmake)
include(cmake/report.cmake)
set_target_properties(spinnerfit_core spinnerfit_host spinnerfit_report
                      PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# nanobind's runtime is a package of its own, which lets one wheel serve every Python from 3.10.
set(module_options BACKEND_MODULE nanobind_backend)
add_subdirectory(bindings/python)
install(TARGETS spinnerfit_python DESTINATION spinnerfit)

if(SPINNERFIT_BUNDLE)
  add_library(older_symbols OBJECT cmake/older_symbols.cpp)
  target_link_libraries(spinnerfit_python PRIVATE older_symbols)
  install(PROGRAMS ${SPINNERFIT_BUNDLE}/bin/spinnerfit DESTINATION spinnerfit/_command)
  install(PROGRAMS bindings/python/launcher DESTINATION ${SKBUILD_SCRIPTS_DIR} RENAME spinnerfit)
  install(DIRECTORY ${SPINNERFIT_BUNDLE}/licenses/ DESTINATION ${SKBUILD_METADATA_DIR}/licenses/bundled)
  file(GLOB nanobind_licence ${NB_DIR}-*.dist-info/licenses/LICENSE)
  install(FILES ${nanobind_licence} DESTINATION ${SKBUILD_METADATA_DIR}/licenses/bundled RENAME nanobind)
endif()
