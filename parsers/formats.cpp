#include "parsers/formats.hpp"

#include "floorplan/support/names.hpp"
#include "parsers/bookshelf/bookshelf.hpp"
#include "parsers/result/result_file.hpp"
#include "parsers/yal/yal.hpp"

namespace quoin {

bool is_netlist_file(const std::filesystem::path& path) {
  return is_one_of(format_extension(path), ".v", ".vg", ".gv");
}

bool is_circuit_file(const std::filesystem::path& path) {
  return is_netlist_file(path) || is_one_of(format_extension(path), ".yal", ".def", ".aux",
                                            ".blocks", ".hardblocks", ".block", ".nodes");
}

Circuit read_circuit(Files& files, const std::filesystem::path& path, const lef::Library& library,
                     Reading& reading, const MacroChoice& choice) {
  const std::string extension = format_extension(path);
  if (extension == ".yal") return read_yal(files.open(path), reading);
  if (extension == ".def")
    return read_def_circuit(std::make_shared<DefOriginal>(files, path), library, reading, choice);
  if (is_circuit_file(path)) return read_bookshelf(files, path, reading);
  throw InputError(
      {path.string()},
      "a design must be a .yal, .def, .v, .aux, .blocks, .hardblocks, .block or .nodes "
      "file; for a list of rectangles use quoin pack");
}

namespace {

/// With no `earlier`, a name that the design does not have is an error.
Placement placement_in(Files& files, const std::filesystem::path& path, const Design& design,
                       const lef::Library& library, Reading& reading, EarlierPlacement* earlier) {
  const std::string extension = format_extension(path);
  if (extension == ".pl") return read_pl_placement(files.open(path), design, reading, earlier);
  if (extension == ".json") return read_result_file(files.open(path), design, reading, earlier);
  if (extension != ".def")
    throw InputError({path.string()}, "a placement must be a .pl, .def or .json file");

  // The shapes of soft blocks are in the LEF that we write beside a DEF.
  const std::filesystem::path beside = without_extension(path) += ".lef";
  if (design.has_soft_blocks() && library.macros.empty() && files.exists(beside)) {
    lef::Library shapes;
    lef::read_into(shapes, files.open(beside));
    return read_def_placement(files.open(path), design, shapes, reading, earlier);
  }
  return read_def_placement(files.open(path), design, library, reading, earlier);
}

}  // namespace

Placement read_placement(Files& files, const std::filesystem::path& path, const Design& design,
                         const lef::Library& library, Reading& reading) {
  return placement_in(files, path, design, library, reading, nullptr);
}

EarlierPlacement read_earlier_placement(Files& files, const std::filesystem::path& path,
                                        const Design& design, const lef::Library& library,
                                        Reading& reading) {
  EarlierPlacement earlier;
  earlier.placement = placement_in(files, path, design, library, reading, &earlier);
  if (!design.blocks.empty() && earlier.strays.empty() &&
      std::ranges::none_of(earlier.placement.blocks, &PlacedBlock::placed))
    throw InputError({path.string()}, "it places no block, so nothing can be kept of it");
  if (earlier.core && !earlier.core->has_area()) earlier.core.reset();
  if (earlier.die && earlier.die->shorter() <= 0) earlier.die.reset();
  return earlier;
}

}  // namespace quoin
