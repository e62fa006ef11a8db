file(GLOB sources CONFIGURE_DEPENDS native/*.cpp)

# nanobind's own sources are not held to this project's warnings and lint.
get_directory_property(project_options COMPILE_OPTIONS)
set_directory_properties(PROPERTIES COMPILE_OPTIONS "")
set(CMAKE_UNITY_BUILD OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS OFF)
nanobind_add_module(spinnerfit_python NOMINSIZE NB_SUPPRESS_WARNINGS ${module_options} ${sources})
set_target_properties(spinnerfit_python PROPERTIES EXPORT_COMPILE_COMMANDS ON
                      UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# This code only converts values, and -O1 compiles sooner. The core keeps its own flags.
target_compile_options(spinnerfit_python PRIVATE ${project_options} -O1)
target_compile_definitions(spinnerfit_python PRIVATE SPINNERFIT_VERSION="${PROJECT_VERSION}")
target_link_libraries(spinnerfit_python PRIVATE spinnerfit_host spinnerfit_report)
# Keeps the core's Eigen apart from any other extension's.
target_link_options(spinnerfit_python PRIVATE
                    $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL LINKER:--as-needed>)

set(package ${PROJECT_BINARY_DIR}/python/spinnerfit)
set_target_properties(spinnerfit_python PROPERTIES OUTPUT_NAME _core
                      LIBRARY_OUTPUT_DIRECTORY ${package})
if(NOT SKBUILD)
  # With these links, the package can be imported from the build folder.
  file(GLOB modules CONFIGURE_DEPENDS spinnerfit/*.py spinnerfit/*.pyi spinnerfit/py.typed)
  file(MAKE_DIRECTORY ${package})
  foreach(module ${modules})
    cmake_path(GET module FILENAME name)
    file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
  endforeach()
endif()
