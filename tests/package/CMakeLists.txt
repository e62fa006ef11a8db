# A project outside spinnerfit's build, which test_package.py compiles against an installed copy.
cmake_minimum_required(VERSION 3.20)
project(example LANGUAGES CXX)

find_package(spinnerfit 0.1 REQUIRED)
add_executable(example example.cpp)
target_link_libraries(example PRIVATE spinnerfit::spinnerfit)
