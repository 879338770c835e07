# A project that uses an installed fand as its test oracle:
#
#   cmake -S . -B build && cmake --build build && build/oracle_example

cmake_minimum_required(VERSION 3.25)
project(oracle_example LANGUAGES CXX)

find_package(fand REQUIRED)

add_executable(oracle_example oracle_example.cpp)
target_link_libraries(oracle_example PRIVATE fand::generators)
