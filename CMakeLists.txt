cmake_minimum_required(VERSION 3.22)
project(Quoin VERSION 0.1.0 DESCRIPTION "A VLSI floorplanner" LANGUAGES CXX)

option(QUOIN_CUDA "Build the CUDA kernels if nvcc is found" ON)
option(QUOIN_TESTS "Build the tests and the kernel benchmarks" OFF)
option(QUOIN_WERROR "Treat compiler warnings as errors" OFF)

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Layer.cmake)

add_subdirectory(floorplan)
add_subdirectory(constraints)
add_subdirectory(parsers)
add_subdirectory(cuda)
add_subdirectory(placers)
add_subdirectory(flows)

if(QUOIN_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
