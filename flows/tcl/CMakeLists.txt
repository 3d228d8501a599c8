# Only the stubs are linked, so the package loads into any host of this major version of Tcl.
add_library(quoin_tcl MODULE commands.cpp package.cpp values.cpp)
# Compiled for the stubs, this lets SDC run in the host's Tcl, and leaves Tcl's library unused.
target_sources(quoin_tcl PRIVATE ${PROJECT_SOURCE_DIR}/parsers/tcl/safe_interpreter.cpp)
target_link_options(quoin_tcl PRIVATE LINKER:--as-needed)
target_compile_definitions(quoin_tcl PRIVATE USE_TCL_STUBS)
target_include_directories(quoin_tcl SYSTEM PRIVATE ${TCL_INCLUDE_PATH})
target_link_libraries(quoin_tcl PRIVATE quoin_api nlohmann_json::nlohmann_json ${TCL_STUB_LIBRARY})
quoin_hide_libraries(quoin_tcl)

set(package_folder ${PROJECT_BINARY_DIR}/tcl/quoin)
set_target_properties(quoin_tcl PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${package_folder})
configure_file(pkgIndex.tcl.in ${package_folder}/pkgIndex.tcl @ONLY)
set(scripts flow_settings.tcl host_commands.tcl host_rules.tcl macro_placement.tcl
            pin_constraints.tcl place_macros.tcl)
foreach(script IN LISTS scripts)
  configure_file(${script} ${package_folder}/${script} COPYONLY)
endforeach()

install(TARGETS quoin_tcl DESTINATION ${tcl_packages}/quoin)
install(FILES ${package_folder}/pkgIndex.tcl ${scripts} DESTINATION ${tcl_packages}/quoin)
