# One file of the flows reads input too. Building all of them under the sanitizers takes minutes.
add_executable(quoin-fuzz readers.cpp ${PROJECT_SOURCE_DIR}/flows/commands/explore/flow_figures.cpp)
target_include_directories(quoin-fuzz PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(quoin-fuzz PRIVATE quoin_parsers nlohmann_json::nlohmann_json)
target_link_options(quoin-fuzz PRIVATE -fsanitize=fuzzer)
