if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

set(quoin_cxx_flags
  -Wall -Wextra -Wshadow -Wno-missing-field-initializers
  # A fused multiply-add rounds differently, so a seed would give other bytes on other processors.
  -ffp-contract=off
  -fno-math-errno)
if(QUOIN_WERROR)
  list(APPEND quoin_cxx_flags -Werror)
endif()
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:${quoin_cxx_flags}>")
if(QUOIN_TESTS)
  add_compile_definitions(QUOIN_INVARIANTS)
endif()
