# The figures and pages, which the command and the Python package share.
find_package(fmt REQUIRED)
file(GLOB_RECURSE report_sources CONFIGURE_DEPENDS src/report/*.cpp)
add_library(spinnerfit_report STATIC ${report_sources})
target_link_libraries(spinnerfit_report PUBLIC spinnerfit_core ${SPINNERFIT_FMT})
target_compile_definitions(spinnerfit_report PRIVATE SPINNERFIT_VERSION="${PROJECT_VERSION}")
# Figures need no more speed, and at -O3 GCC 12 sees an overlap in `"text" + std::string()`.
target_compile_options(spinnerfit_report PRIVATE $<$<CONFIG:Release>:-O1>)
