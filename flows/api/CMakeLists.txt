# The Tcl and Python modules each hold their own copy, so they need no libquoin beside them.
add_library(quoin_api OBJECT floorplan.cpp job.cpp lists.cpp rule_text.cpp)
target_include_directories(quoin_api PUBLIC .)
target_link_libraries(quoin_api PUBLIC quoin_flows PRIVATE pugixml::pugixml)
target_precompile_headers(quoin_api REUSE_FROM quoin_precompiled)

# Keeps our internals from clashing with the symbols of a host program.
function(quoin_hide_libraries target)
  target_link_options(${target} PRIVATE LINKER:--exclude-libs,ALL)
endfunction()

if(SKBUILD)
  return()
endif()

add_library(quoin_library SHARED)
add_library(Quoin::quoin ALIAS quoin_library)
target_link_libraries(quoin_library PRIVATE quoin_api)
target_include_directories(quoin_library INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(quoin_library INTERFACE cxx_std_20)
set_target_properties(quoin_library PROPERTIES OUTPUT_NAME quoin EXPORT_NAME quoin
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
quoin_hide_libraries(quoin_library)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(QuoinConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Quoin)
install(TARGETS quoin_library EXPORT Quoin)
install(DIRECTORY quoin TYPE INCLUDE)
install(EXPORT Quoin NAMESPACE Quoin:: FILE QuoinConfig.cmake DESTINATION ${config_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/QuoinConfigVersion.cmake DESTINATION ${config_folder})
