# Most of a build's time would go into parsing these again and again.
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/precompiled.cpp CONTENT "")
add_library(quoin_precompiled OBJECT ${PROJECT_BINARY_DIR}/precompiled.cpp)
target_link_libraries(quoin_precompiled PRIVATE fmt::fmt)
target_precompile_headers(quoin_precompiled PRIVATE
  <algorithm> <chrono> <cmath> <filesystem> <functional> <map> <memory> <numeric> <optional> <span>
  <stop_token> <string> <unordered_map> <variant> <vector> <fmt/format.h>)

# Makes the current folder a library, quoin_<folder>, of SOURCES and all C++ below FOLDERS. Its
# include path holds a link to that folder alone, so including a header of a layer that is not among
# USES fails to compile.
function(quoin_layer)
  cmake_parse_arguments(PARSE_ARGV 0 layer "" "" "FOLDERS;SOURCES;USES;PRIVATE")
  foreach(subfolder IN LISTS layer_FOLDERS)
    cmake_path(SET pattern NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/${subfolder}/*.cpp)
    file(GLOB_RECURSE found CONFIGURE_DEPENDS ${pattern})
    list(APPEND layer_SOURCES ${found})
  endforeach()
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
  set(include_root ${CMAKE_CURRENT_BINARY_DIR}/include)
  file(MAKE_DIRECTORY ${include_root})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${include_root}/${folder} SYMBOLIC)

  add_library(quoin_${folder} STATIC ${layer_SOURCES})
  target_include_directories(quoin_${folder} PUBLIC ${include_root})
  target_link_libraries(quoin_${folder} PUBLIC ${layer_USES} PRIVATE ${layer_PRIVATE})
  target_precompile_headers(quoin_${folder} REUSE_FROM quoin_precompiled)
endfunction()
