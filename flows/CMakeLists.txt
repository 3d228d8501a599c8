quoin_layer(
  FOLDERS commands/diff commands/generate load model partitions power ranks run text writers
  USES quoin_parsers quoin_placers
  PRIVATE cereal::cereal nlohmann_json::nlohmann_json pugixml::pugixml)

file(CONFIGURE OUTPUT include/version.hpp CONTENT "#define QUOIN_VERSION \"${PROJECT_VERSION}\"\n")
quoin_embed(quoin_flows viewer_files.hpp
  writers/viewer/page.html writers/viewer/style.css
  writers/viewer/paint.js writers/viewer/stage.js
  writers/viewer/chart.js writers/viewer/review.js writers/viewer/editor.js
  writers/viewer/panel.js)

quoin_embed(quoin_flows script_files.hpp writers/tools/openroad_procedures.tcl
  writers/tools/openroad_regions.tcl writers/tools/openroad_ring.tcl)

add_subdirectory(cli)
add_subdirectory(api)

if(QUOIN_TCL)
  find_package(TclStub QUIET)
endif()
if(QUOIN_TCL AND TCL_STUB_LIBRARY AND TCL_INCLUDE_PATH)
  add_subdirectory(tcl)
endif()

if(QUOIN_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  add_subdirectory(mpi)
endif()

if(QUOIN_PYTHON)
  add_subdirectory(python)
endif()
