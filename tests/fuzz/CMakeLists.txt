add_executable(quoin-fuzz readers.cpp)
target_link_libraries(quoin-fuzz PRIVATE quoin_parsers)
target_link_options(quoin-fuzz PRIVATE -fsanitize=fuzzer)
