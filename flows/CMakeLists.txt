quoin_layer(
  SOURCES
    model/result.cpp
    ranks/communicator.cpp
    ranks/shared_bands.cpp
    run/die_search.cpp
    run/diff.cpp
    run/generate.cpp
    run/judge.cpp
    run/load.cpp
    run/load_flow.cpp
    run/load_power.cpp
    run/load_timing.cpp
    run/options.cpp
    run/partition_plans.cpp
    run/partition_power.cpp
    run/partitions.cpp
    run/power_findings.cpp
    run/reuse.cpp
    run/ring_floor.cpp
    run/run.cpp
    run/search.cpp
    run/stream.cpp
    writers/block_sdc.cpp
    writers/canvas.cpp
    writers/csv.cpp
    writers/def.cpp
    writers/def_objects.cpp
    writers/def_update.cpp
    writers/fences.cpp
    writers/global_connections.cpp
    writers/html.cpp
    writers/json.cpp
    writers/lock.cpp
    writers/markers.cpp
    writers/omissions.cpp
    writers/openroad.cpp
    writers/output_files.cpp
    writers/module_map.cpp
    writers/pad_ring.cpp
    writers/partitions.cpp
    writers/pdngen.cpp
    writers/pl.cpp
    writers/review.cpp
    writers/scene.cpp
    writers/scripts.cpp
    writers/summary.cpp
    writers/svg.cpp
    writers/tool_names.cpp
    writers/top_def.cpp
    writers/writers.cpp
    writers/xml.cpp
  USES quoin_parsers quoin_placers
  PRIVATE nlohmann_json::nlohmann_json pugixml::pugixml)

file(CONFIGURE OUTPUT include/version.hpp CONTENT "#define QUOIN_VERSION \"${PROJECT_VERSION}\"\n")
quoin_embed(quoin_flows viewer_files.hpp
  writers/viewer/page.html writers/viewer/style.css
  writers/viewer/paint.js writers/viewer/stage.js
  writers/viewer/chart.js writers/viewer/review.js writers/viewer/editor.js
  writers/viewer/panel.js)

quoin_embed(quoin_flows script_files.hpp writers/openroad_procedures.tcl writers/openroad_regions.tcl
  writers/openroad_ring.tcl)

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
