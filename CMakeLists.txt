cmake_minimum_required(VERSION 3.20)
project(spinnerfit VERSION 0.1.0 LANGUAGES CXX)

option(SPINNERFIT_TESTS "Build the tests" OFF)
option(SPINNERFIT_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${SPINNERFIT_WERROR}>:-Werror>)

include(cmake/core.cmake)

if(SPINNERFIT_TESTS)
  enable_testing()
  find_package(GTest REQUIRED)
  add_subdirectory(tests)
endif()
