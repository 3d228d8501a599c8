// Picks the reader for a file by its extension.
#pragma once

#include <filesystem>

#include "parsers/common/reading.hpp"
#include "parsers/io/files.hpp"
#include "parsers/lefdef/def_circuit.hpp"

namespace quoin {

bool is_circuit_file(const std::filesystem::path& path);
/// One of those, which read_circuit() leaves to the Verilog reader.
bool is_netlist_file(const std::filesystem::path& path);

Circuit read_circuit(Files& files, const std::filesystem::path& path, const lef::Library& library,
                     Reading& reading, const MacroChoice& choice = {});

Placement read_placement(Files& files, const std::filesystem::path& path, const Design& design,
                         const lef::Library& library, Reading& reading);

/// The same files, which may also have what the design no longer has.
EarlierPlacement read_earlier_placement(Files& files, const std::filesystem::path& path,
                                        const Design& design, const lef::Library& library,
                                        Reading& reading);

}  // namespace quoin
