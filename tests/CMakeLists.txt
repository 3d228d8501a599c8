find_package(Boost REQUIRED COMPONENTS context)
find_package(GTest REQUIRED)

# Made-up designs, and the plain twins that the tuned kernels must agree with.
add_library(quoin_test_support STATIC
  support/chips.cpp
  support/designs.cpp
  support/host_kernels.cpp
  support/plain_forces.cpp
  support/plain_packers.cpp
  support/plain_sequence_pair.cpp)
target_include_directories(quoin_test_support PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(quoin_test_support PUBLIC quoin_flows PRIVATE Boost::boost Boost::context)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(quoin-tests ${test_sources})
target_link_libraries(quoin-tests PRIVATE quoin_api quoin_test_support GTest::gmock GTest::gtest_main
  hwy::hwy)
target_precompile_headers(quoin-tests PRIVATE <gmock/gmock.h> <filesystem> <fmt/format.h>)
# The code under test is optimised; optimising the tests themselves only slows the build.
target_compile_options(quoin-tests PRIVATE -O0)

include(GoogleTest)
gtest_discover_tests(quoin-tests)

# For scripts/sanitize. The linker takes the twin, and so never pulls in the file that it stands for.
add_executable(quoin-plain-threads EXCLUDE_FROM_ALL ../flows/cli/main.cpp support/plain_parallel.cpp)
target_link_libraries(quoin-plain-threads PRIVATE quoin_cli)

# Here for the linter. The tests build it as a project of its own, against an installation.
add_executable(quoin-example EXCLUDE_FROM_ALL ../examples/front-ends/cpp/floorplan.cpp)
target_link_libraries(quoin-example PRIVATE Quoin::quoin)
