#include "parsers/bookshelf.hpp"

#include <map>

#include <fmt/format.h>

#include "floorplan/names.hpp"
#include "parsers/lines.hpp"

namespace quoin {
namespace {

namespace fs = std::filesystem;

/// The files of a circuit by extension. All three dialects of block file count as .blocks.
using FileSet = std::map<std::string, fs::path, std::less<>>;

std::optional<fs::path> plain_or_gzipped(const fs::path& path) {
  for (const fs::path& candidate : {path, fs::path(path) += ".gz"}) {
    if (std::error_code ignored; fs::exists(candidate, ignored)) return candidate;
  }
  return std::nullopt;
}

FileSet files_in_aux(const fs::path& path) {
  const Source source = Source::open(path);
  std::vector<std::string_view> words;
  for (Lines line(source, ""); line.next();) split_words(line.text(), ":", words);
  FileSet files;
  for (const std::string_view word : words) {
    std::string extension = format_extension(word);
    if (is_one_of(extension, ".hardblocks", ".block")) extension = ".blocks";
    if (!is_one_of(extension, ".blocks", ".nodes", ".scl", ".nets", ".pl", ".wts")) continue;
    const auto found = plain_or_gzipped(path.parent_path() / word);
    if (!found) source.fail(word, fmt::format("lists {}, which does not exist", quote(word)));
    files[extension] = *found;
  }
  if (!files.contains(".blocks") && !files.contains(".nodes"))
    source.fail(source.end(), "lists no .blocks or .nodes file");
  return files;
}

FileSet files_by_stem(const fs::path& path) {
  FileSet files{{format_extension(path) == ".nodes" ? ".nodes" : ".blocks", path}};
  for (const char* extension : {".nets", ".pl", ".wts", ".scl"}) {
    if (const auto found = plain_or_gzipped(without_extension(path) += extension)) {
      files[extension] = *found;
    }
  }
  return files;
}

}  // namespace

Circuit read_bookshelf(const fs::path& path, Reading& reading) {
  FileSet files = format_extension(path) == ".aux" ? files_in_aux(path) : files_by_stem(path);
  const bool has_rows = !files.contains(".blocks");
  if (has_rows && !(files.contains(".scl") && files.contains(".pl")))
    throw InputError({path.string()}, "a .nodes file needs a .scl and a .pl file with it");
  const fs::path& blocks = files[has_rows ? ".nodes" : ".blocks"];
  Circuit circuit =
      has_rows ? read_bookshelf_nodes(Source::open(blocks), Source::open(files[".scl"]), reading)
               : read_bookshelf_blocks(Source::open(blocks), reading);
  Design& design = circuit.design;
  design.name = without_extension(path).filename().string();

  if (files.contains(".nets")) {
    read_bookshelf_nets(Source::open(files[".nets"]), blocks.filename().string(), design, reading);
    if (files.contains(".wts")) read_bookshelf_weights(Source::open(files[".wts"]), design);
  } else {
    reading.warn({path.string()}, "there is no .nets file, so the design has no nets");
  }
  if (files.contains(".pl")) {
    read_bookshelf_positions(Source::open(files[".pl"]), circuit, reading);
  } else if (std::ranges::any_of(design.terminals, [](auto& pad) { return !pad.position; })) {
    reading.warn({path.string()},
                 "there is no .pl file, so terminals have no position and add no wirelength");
  }
  return circuit;
}

}  // namespace quoin
