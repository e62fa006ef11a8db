# The core library: all of the statistics, with no dependency beyond Eigen and BLAS/LAPACK.
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
if(NOT TARGET LAPACK::LAPACK)
  find_package(LAPACK REQUIRED)
endif()
find_package(Threads REQUIRED)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS
     src/linalg/*.cpp src/families/*.cpp src/solver/*.cpp src/cohort/*.cpp src/prepare/*.cpp
     src/model/*.cpp src/run/*.cpp src/analysis/*.cpp)
add_library(spinnerfit_core STATIC ${core_sources})
spinnerfit_group_units(spinnerfit_core)
add_library(spinnerfit::spinnerfit ALIAS spinnerfit_core)
set_target_properties(spinnerfit_core PROPERTIES OUTPUT_NAME spinnerfit EXPORT_NAME spinnerfit)
target_compile_features(spinnerfit_core PUBLIC cxx_std_20)
target_include_directories(spinnerfit_core
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>
         $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
target_link_libraries(spinnerfit_core
  PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen> LAPACK::LAPACK Threads::Threads ${CMAKE_DL_LIBS})
# The kernels rely on fused multiply-adds, which strict ISO modes turn off.
target_compile_options(spinnerfit_core PRIVATE -ffp-contract=fast)
if(CMAKE_BUILD_TYPE STREQUAL Sanitize)
  # Unlike the rest, the core is too slow to test unoptimised.
  # Checks on each of the pointers and temporaries in Eigen's expressions take many minutes to
  # compile. The address sanitizer still catches null and stray pointers.
  target_compile_options(spinnerfit_core PRIVATE -O1 -fno-sanitize-address-use-after-scope
                         -fno-sanitize=null,alignment,object-size,pointer-overflow,vptr)
endif()
