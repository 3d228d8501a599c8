#include "parsers/formats.hpp"

#include "floorplan/names.hpp"
#include "parsers/bookshelf.hpp"
#include "parsers/result_file.hpp"
#include "parsers/yal.hpp"

namespace quoin {

Circuit read_circuit(const std::filesystem::path& path, Reading& reading) {
  const std::string extension = format_extension(path);
  if (extension == ".yal") return read_yal(Source::open(path), reading);
  if (is_one_of(extension, ".aux", ".blocks", ".hardblocks", ".block"))
    return read_bookshelf(path, reading);
  throw InputError({path.string()},
                   "a design must be a .yal, .aux, .blocks, .hardblocks or .block file");
}

Placement read_placement(const std::filesystem::path& path, const Design& design,
                         Reading& reading) {
  const std::string extension = format_extension(path);
  if (extension == ".pl") return read_pl_placement(Source::open(path), design, reading);
  if (extension == ".json") return read_result_file(Source::open(path), design, reading);
  throw InputError({path.string()}, "a placement must be a .pl or .json file");
}

}  // namespace quoin
