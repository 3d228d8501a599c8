cmake_minimum_required(VERSION 3.22)
project(QuoinExample LANGUAGES CXX)

find_package(Quoin 0.2 REQUIRED)

add_executable(floorplan floorplan.cpp)
target_link_libraries(floorplan PRIVATE Quoin::quoin)
