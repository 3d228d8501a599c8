// Picks the reader for a file by its extension.
#pragma once

#include <filesystem>

#include "parsers/reading.hpp"

namespace quoin {

Circuit read_circuit(const std::filesystem::path& path, Reading& reading);

Placement read_placement(const std::filesystem::path& path, const Design& design, Reading& reading);

}  // namespace quoin
