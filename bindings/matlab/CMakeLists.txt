# The MATLAB and Octave functions. They are gathered in <build>/matlab, the folder for `addpath`.
option(SPINNERFIT_OCTAVE "Build the MEX file for Octave" OFF)
option(SPINNERFIT_MATLAB "Build the MEX file for MATLAB" OFF)
if(NOT SPINNERFIT_OCTAVE AND NOT SPINNERFIT_MATLAB)
  return()
endif()

set(toolbox ${PROJECT_BINARY_DIR}/matlab)
file(GLOB functions CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.m private/*.m)
foreach(function IN LISTS functions)
  configure_file(${function} ${toolbox}/${function} COPYONLY)
endforeach()
find_package(Eigen3 3.4 REQUIRED NO_MODULE)

if(SPINNERFIT_OCTAVE)
  find_program(MKOCTFILE mkoctfile REQUIRED)
  foreach(setting OCTINCLUDEDIR LAPACK_LIBS BLAS_LIBS)
    execute_process(COMMAND ${MKOCTFILE} -p ${setting} OUTPUT_VARIABLE octave_${setting}
                    OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  endforeach()
  separate_arguments(octave_blas UNIX_COMMAND "${octave_LAPACK_LIBS} ${octave_BLAS_LIBS}")

  add_library(spinnerfit_octave_objects OBJECT spinnerfit_mex.cpp)
  target_include_directories(spinnerfit_octave_objects SYSTEM PRIVATE ${octave_OCTINCLUDEDIR})
  target_link_libraries(spinnerfit_octave_objects PRIVATE spinnerfit_core Eigen3::Eigen)
  # mkoctfile links, because what a MEX file must hold and link differs among Octave's versions.
  set(mex_file ${toolbox}/private/spinnerfit_mex.mex)
  add_custom_command(OUTPUT ${mex_file}
    COMMAND ${MKOCTFILE} --mex --output ${mex_file} $<TARGET_OBJECTS:spinnerfit_octave_objects>
            $<TARGET_FILE:spinnerfit_core> ${octave_blas}
    DEPENDS spinnerfit_core spinnerfit_octave_objects $<TARGET_OBJECTS:spinnerfit_octave_objects>
    COMMAND_EXPAND_LISTS VERBATIM)
  add_custom_target(spinnerfit_octave ALL DEPENDS ${mex_file})
endif()

if(SPINNERFIT_MATLAB)
  if(CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT LAPACK_LIBRARIES MATCHES "\\.a(;|$)")
    message(FATAL_ERROR "MATLAB's own BLAS takes 64-bit integers and would stand in for a shared "
                        "one. Configure a new build folder with -DBLA_STATIC=ON.")
  endif()
  find_package(Matlab REQUIRED)
  get_filename_component(matlab_libraries ${Matlab_MEX_LIBRARY} DIRECTORY)
  find_library(MATLAB_UT_LIBRARY ut PATHS ${matlab_libraries} NO_DEFAULT_PATH REQUIRED)
  matlab_add_mex(NAME spinnerfit_matlab SRC spinnerfit_mex.cpp OUTPUT_NAME spinnerfit_mex
                 LINK_TO spinnerfit_core Eigen3::Eigen ${MATLAB_UT_LIBRARY})
  set_target_properties(spinnerfit_matlab PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${toolbox}/private)
  if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    # MATLAB loads its own libstdc++, which may be older than the compiler's.
    target_link_options(spinnerfit_matlab PRIVATE -static-libstdc++ LINKER:--exclude-libs,ALL)
    # A static LAPACK does not bring the Fortran runtime with it.
    set_property(TARGET spinnerfit_matlab APPEND PROPERTY LINK_LIBRARIES ${LAPACK_LIBRARIES} gfortran)
  endif()
endif()
