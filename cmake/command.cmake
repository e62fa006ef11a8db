# The readers and writers, and the command.
find_package(CLI11 REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(matio REQUIRED IMPORTED_TARGET matio)
pkg_check_modules(hdf5 REQUIRED IMPORTED_TARGET hdf5)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)
find_path(READSTAT_INCLUDE_DIR readstat.h REQUIRED)
find_library(READSTAT_LIBRARY readstat REQUIRED)
find_path(FAST_FLOAT_INCLUDE_DIR fast_float/fast_float.h REQUIRED)

function(spinnerfit_add_library folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/${folder}/*.cpp src/${folder}/*.hpp)
  add_library(spinnerfit_${folder} STATIC ${sources})
  set_target_properties(spinnerfit_${folder} PROPERTIES LINKER_LANGUAGE CXX)
  target_link_libraries(spinnerfit_${folder} PUBLIC spinnerfit_core ${SPINNERFIT_FMT})
endfunction()

spinnerfit_add_library(store)
target_link_libraries(spinnerfit_store PUBLIC nlohmann_json::nlohmann_json ZLIB::ZLIB)
target_include_directories(spinnerfit_store SYSTEM PRIVATE ${FAST_FLOAT_INCLUDE_DIR})
# Results are small beside the work that makes them, and the JSON library is slow to optimise.
target_compile_options(spinnerfit_store PRIVATE $<$<CONFIG:Release>:-O1>)

spinnerfit_add_library(read)
spinnerfit_group_units(spinnerfit_read)
target_include_directories(spinnerfit_read SYSTEM PUBLIC ${FAST_FLOAT_INCLUDE_DIR})
target_link_libraries(spinnerfit_read PUBLIC Threads::Threads PkgConfig::matio PkgConfig::libzip
                      pugixml::pugixml ICU::uc ZLIB::ZLIB PRIVATE PkgConfig::hdf5 ${READSTAT_LIBRARY})
target_include_directories(spinnerfit_read SYSTEM PRIVATE ${READSTAT_INCLUDE_DIR})

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS src/cli/*.cpp)
add_library(spinnerfit_cli OBJECT ${cli_sources})
target_link_libraries(spinnerfit_cli PUBLIC spinnerfit_report spinnerfit_read spinnerfit_store
                      PRIVATE CLI11::CLI11)
set_property(TARGET spinnerfit_cli spinnerfit_store APPEND PROPERTY
             COMPILE_DEFINITIONS SPINNERFIT_VERSION="${PROJECT_VERSION}")
# CLI11 is slow to compile and the command does no arithmetic: one unoptimised unit.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set_target_properties(spinnerfit_cli PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()
target_compile_options(spinnerfit_cli PRIVATE -O0)
# The linker keeps the first copy of an inline function, which must not be that unoptimised one.
set(optimised_objects $<TARGET_OBJECTS:spinnerfit_core> $<TARGET_OBJECTS:spinnerfit_read>)
add_executable(spinnerfit ${optimised_objects})
target_link_libraries(spinnerfit PRIVATE spinnerfit_cli)

add_executable(bench_kernels EXCLUDE_FROM_ALL bench/kernels.cpp)
target_link_libraries(bench_kernels PRIVATE spinnerfit_core Eigen3::Eigen)
target_compile_options(bench_kernels PRIVATE -ffp-contract=fast)

add_executable(bench_subnetworks EXCLUDE_FROM_ALL bench/subnetworks.cpp)
target_link_libraries(bench_subnetworks PRIVATE spinnerfit_core)
