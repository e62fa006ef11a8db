# Clang with its own standard library, as on macOS. Debian's C++ libraries are built for GCC's, so
# fmt is used as headers, GoogleTest is built from its source, and RapidCheck is left out.
set(CMAKE_CXX_COMPILER clang++-19)
set(CMAKE_C_COMPILER clang-19)
set(CMAKE_CXX_FLAGS_INIT -stdlib=libc++)
set(SPINNERFIT_FMT fmt::fmt-header-only CACHE STRING "")
set(SPINNERFIT_GTEST_SOURCE /usr/src/googletest CACHE PATH "")
set(SPINNERFIT_PROPERTY_TESTS OFF CACHE BOOL "")
