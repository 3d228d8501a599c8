// Bookshelf circuits: a set of files that share a stem, or that an .aux file lists.
#pragma once

#include <filesystem>

#include "parsers/common/reading.hpp"
#include "parsers/io/files.hpp"

namespace quoin {

/// `path` is the .aux file, or the .blocks, .hardblocks or .block file.
Circuit read_bookshelf(Files& files, const std::filesystem::path& path, Reading& reading);

// One reader for each file of the set.

Circuit read_bookshelf_blocks(const Source& source, Reading& reading);
/// Nodes taller than a row of `rows`, the .scl file, are the macros.
Circuit read_bookshelf_nodes(const Source& source, const Source& rows, Reading& reading);
void read_bookshelf_nets(const Source& source, std::string_view blocks_file, Design& design,
                         Reading& reading);
void read_bookshelf_weights(const Source& source, Design& design);
/// Takes the terminals' positions, and the blocks marked /FIXED.
void read_bookshelf_positions(const Source& source, Circuit& circuit, Reading& reading);

/// Reads a .pl file as a placement of `design`.
/// If there is an `earlier`, it takes the blocks that the design does not have.
Placement read_pl_placement(const Source& source, const Design& design, Reading& reading,
                            EarlierPlacement* earlier = nullptr);

}  // namespace quoin
