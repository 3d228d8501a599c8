find_package(benchmark REQUIRED)

file(GLOB kernel_sources CONFIGURE_DEPENDS kernels/*.cpp)
add_executable(quoin-kernels ${kernel_sources})
target_link_libraries(quoin-kernels PRIVATE quoin_test_support benchmark::benchmark_main)
