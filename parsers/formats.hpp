// Picks the reader for a file by its extension.
#pragma once

#include <filesystem>

#include "parsers/files.hpp"
#include "parsers/lefdef/lef.hpp"
#include "parsers/reading.hpp"

namespace quoin {

bool is_circuit_file(const std::filesystem::path& path);

Circuit read_circuit(Files& files, const std::filesystem::path& path, const lef::Library& library,
                     Reading& reading);

Placement read_placement(Files& files, const std::filesystem::path& path, const Design& design,
                         const lef::Library& library, Reading& reading);

}  // namespace quoin
