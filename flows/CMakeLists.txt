quoin_layer(
  SOURCES
    generate.cpp
    load.cpp
    options.cpp
    output_files.cpp
    result.cpp
    run.cpp
    search.cpp
    stream.cpp
    summary.cpp
    writers/canvas.cpp
    writers/csv.cpp
    writers/def.cpp
    writers/def_update.cpp
    writers/json.cpp
    writers/lock.cpp
    writers/markers.cpp
    writers/pl.cpp
    writers/scripts.cpp
    writers/svg.cpp
    writers/writers.cpp
  USES quoin_parsers quoin_placers
  PRIVATE nlohmann_json::nlohmann_json pugixml::pugixml)

add_executable(quoin cli/interrupt.cpp cli/main.cpp cli/progress_line.cpp)
target_compile_definitions(quoin PRIVATE QUOIN_VERSION="${PROJECT_VERSION}")
target_link_libraries(quoin PRIVATE quoin_flows CLI11::CLI11 Threads::Threads)
