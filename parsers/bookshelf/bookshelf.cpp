#include "parsers/bookshelf/bookshelf.hpp"

#include <map>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "parsers/common/core_region.hpp"
#include "parsers/io/lines.hpp"

namespace quoin {
namespace {

namespace fs = std::filesystem;

/// The files of a circuit by extension. All three dialects of block file count as .blocks.
using FileSet = std::map<std::string, fs::path, std::less<>>;

std::optional<fs::path> plain_or_gzipped(Files& files, const fs::path& path) {
  for (const fs::path& candidate : {path, fs::path(path) += ".gz"}) {
    if (files.exists(candidate)) return candidate;
  }
  return std::nullopt;
}

FileSet files_in_aux(Files& files, const fs::path& path) {
  const Source source = files.open(path);
  std::vector<std::string_view> words;
  for (Lines line(source, ""); line.next();) split_words(line.text(), ":", words);
  FileSet paths;
  for (const std::string_view word : words) {
    std::string extension = format_extension(word);
    if (is_one_of(extension, ".hardblocks", ".block")) extension = ".blocks";
    if (!is_one_of(extension, ".blocks", ".nodes", ".scl", ".nets", ".pl", ".wts")) continue;
    const auto found = plain_or_gzipped(files, path.parent_path() / word);
    if (!found) source.fail(word, fmt::format("lists {}, which does not exist", quote(word)));
    paths[extension] = *found;
  }
  if (!paths.contains(".blocks") && !paths.contains(".nodes"))
    source.fail(source.end(), "lists no .blocks or .nodes file");
  return paths;
}

FileSet files_by_stem(Files& files, const fs::path& path) {
  FileSet paths{{format_extension(path) == ".nodes" ? ".nodes" : ".blocks", path}};
  for (const char* spelling : {".NETS", ".nets", ".PL", ".pl", ".WTS", ".wts", ".SCL", ".scl"}) {
    const fs::path companion = without_extension(path) += spelling;
    if (const auto found = plain_or_gzipped(files, companion))
      paths[format_extension(companion)] = *found;
  }
  return paths;
}

}  // namespace

Circuit read_bookshelf(Files& files, const fs::path& path, Reading& reading) {
  FileSet paths =
      format_extension(path) == ".aux" ? files_in_aux(files, path) : files_by_stem(files, path);
  const bool has_rows = !paths.contains(".blocks");
  if (has_rows && !(paths.contains(".scl") && paths.contains(".pl")))
    throw InputError({path.string()}, "a .nodes file needs a .scl and a .pl file with it");
  const fs::path& blocks = paths[has_rows ? ".nodes" : ".blocks"];
  Circuit circuit =
      has_rows ? read_bookshelf_nodes(files.open(blocks), files.open(paths[".scl"]), reading)
               : read_bookshelf_blocks(files.open(blocks), reading);
  Design& design = circuit.design;
  design.name = design_name_of(path);

  if (paths.contains(".nets")) {
    read_bookshelf_nets(files.open(paths[".nets"]), blocks.filename().string(), design, reading);
    if (paths.contains(".wts")) read_bookshelf_weights(files.open(paths[".wts"]), design);
  } else {
    reading.warn({path.string()}, "there is no .nets file, so the design has no nets");
  }
  if (paths.contains(".pl")) {
    read_bookshelf_positions(files.open(paths[".pl"]), circuit, reading);
  } else if (std::ranges::any_of(design.terminals, [](auto& pad) { return !pad.position; })) {
    reading.warn({path.string()},
                 "there is no .pl file, so terminals have no position and add no wirelength");
  }
  // Its positions of movable macros mean nothing, so no gap counts as cut for one.
  if (has_rows) block_gaps_in_rows(design, {}, {paths[".scl"].string()}, circuit.constraints);
  return circuit;
}

}  // namespace quoin
