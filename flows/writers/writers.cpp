#include "flows/writers/writers.hpp"

#include <list>
#include <set>

#include <fmt/format.h>

#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/support/names.hpp"
#include "flows/power/grid_planner.hpp"
#include "flows/writers/common/output_files.hpp"
#include "flows/writers/partitions/partitions.hpp"
#include "parsers/io/source.hpp"

namespace quoin {
namespace {

namespace fs = std::filesystem;

struct Writer {
  std::string_view format;
  /// Empty when no extension asks for it.
  std::string_view extension;
  std::string (*write)(const Result&);
  /// Whether the file itself shows that a placement is illegal.
  bool shows_violations = false;
  /// In place of `write`, for a format that is a folder.
  std::vector<FolderFile> (*files)(const Result&) = nullptr;
};

/// One that is to be written.
struct PlannedFile : Output {
  std::function<std::string()> text;
};

constexpr std::array writers{
    Writer{
        "def", ".def",
        [](const Result& result) { return result.def ? to_updated_def(result) : to_def(result); }},
    Writer{"lef", "", to_lef},
    Writer{"pl", ".pl", to_pl},
    Writer{"json", ".json", to_json, true},
    Writer{"svg", ".svg", to_svg, true},
    Writer{"html", ".html", to_html, true},
    Writer{"constraints", ".xml", to_constraints},
    Writer{"csv", ".csv", to_csv},
    Writer{"markers", ".lyrdb", to_markers, true},
    Writer{"openroad", ".tcl", to_openroad},
    Writer{"openlane", ".cfg", to_openlane},
    Writer{"innovus", "", to_innovus},
    Writer{"librelane", "", to_librelane},
    Writer{"pdngen", "", [](const Result& result) { return planned_power_script(result.design); }},
    Writer{"pinout", "", to_pinout},
    Writer{"bonding", "", to_bonding_diagram},
    Writer{"drop", "", to_drops, true},
    Writer{"slacks", "", to_slacks},
    Writer{"partitions", "", nullptr, false, partition_files},
    Writer{"blocks", "", nullptr, false, block_files},
};

const Writer& writer_of(std::string_view format) {
  const auto* const writer = std::ranges::find(writers, format, &Writer::format);
  if (writer != writers.end()) return *writer;
  std::vector<std::string_view> formats(writers.size());
  std::ranges::transform(writers, formats.begin(), &Writer::format);
  throw InputError(
      fmt::format("there is no format {}; there are {}", quote(format), fmt::join(formats, ", ")));
}

bool is_withheld(const Writer& writer, const Result& result) {
  return moves_blocks(result.command) && !result.legal() && !writer.shows_violations;
}

/// Formats whose words end at a space would give `a b` and `a_b` one name.
void require_distinct_words(const Output& output, const Design& design) {
  const auto has_space = [](const Block& block) { return as_one_word(block.name) != block.name; };
  if (std::ranges::none_of(design.blocks, has_space)) return;
  std::set<std::string> words;
  for (const Block& block : design.blocks) {
    if (words.insert(as_one_word(block.name)).second) continue;
    throw InputError({output.path.string()},
                     fmt::format("this format has no spaces in names, so two blocks would be {}",
                                 quote(as_one_word(block.name))));
  }
}

void require_expressible(const Output& output, const Result& result) {
  if (!result.constraints.bins.empty() && !is_one_of(output.format, "json", "csv", "svg", "html"))
    throw InputError({output.path.string()},
                     "only .json, .csv, .svg and .html can show several bins");
  if (is_one_of(output.format, "def", "pl", "openlane", "openroad", "librelane"))
    require_distinct_words(output, result.design);
  if (output.format == "def" && !result.def) require_fit_for_def(result);
  if (is_one_of(output.format, "partitions", "blocks") && result.partitions.empty())
    throw InputError({output.path.string()}, "there are no partitions; name some with --partition");
  if (is_one_of(output.format, "pinout", "bonding") && ring_of(result.design) == nullptr)
    throw InputError({output.path.string()}, output.format + " needs a design with pads");
  if (output.format == "pdngen") planned_power_script(result.design);
  if (output.format == "slacks" && !result.timing_data)
    throw InputError({output.path.string()}, "slacks need --lib and an --sdc with a clock");
}

/// Candidate 0 is the result itself.
fs::path numbered(fs::path path, int candidate) {
  if (candidate == 0) return path;
  return path.replace_filename(
      fmt::format("{}-{}{}", path.stem().string(), candidate, path.extension().string()));
}

/// Adds the LEF that goes beside a DEF of our own making, and puts files in place of a folder.
std::vector<PlannedFile> with_companions(const std::vector<Output>& outputs, const Result& result,
                                         int candidate) {
  std::vector<PlannedFile> all;
  const auto add = [&](const std::string& format, const fs::path& path) {
    all.push_back({{format, numbered(path, candidate)},
                   [&result, format] { return writer_of(format).write(result); }});
  };
  for (const Output& output : outputs) {
    if (const auto files = writer_of(output.format).files) {
      require_expressible(output, result);
      for (const auto& [name, text] : files(result))
        all.push_back({{output.format, numbered(output.path / name, candidate)}, text});
      continue;
    }
    add(output.format, output.path);
    if (output.format == "def" && !result.def)
      add("lef", fs::path(output.path).replace_extension(".lef"));
  }
  return all;
}

/// Only a name that the user gave may stand for an input of its own kind.
bool displaces_input(const Output& file, const std::vector<Output>& given, const Result& result) {
  const bool is_given = std::ranges::any_of(given, [&](const Output& output) {
    return output.path == file.path && output.format == file.format;
  });
  std::error_code ignored;
  return fs::exists(file.path, ignored) &&
         std::ranges::any_of(result.inputs, [&](const Output& input) {
           return !(is_given && input.format == file.format) && is_same_file(input.path, file.path);
         });
}

/// With those of each candidate. Throws InputError if two are one file.
std::vector<Output> all_files(const std::vector<Output>& outputs, const Result& result,
                              int candidates) {
  std::vector<Output> files;
  for (int number = 0; number <= candidates; ++number) {
    for (const Output& file : with_companions(outputs, result, number)) files.push_back(file);
  }
  std::set<fs::path> taken;
  for (const Output& file : files) {
    if (!taken.insert(resolved_path(file.path)).second)
      throw InputError({file.path.string()}, "two outputs would be written to this file");
  }
  return files;
}

}  // namespace

std::vector<OutputFormat> output_formats() {
  std::vector<OutputFormat> formats(writers.size());
  std::ranges::transform(writers, formats.begin(), [](const Writer& writer) {
    return OutputFormat{writer.format, writer.extension, writer.files != nullptr};
  });
  return formats;
}

std::string format_for(const fs::path& path) {
  std::vector<std::string_view> extensions;
  for (const Writer& writer : writers) {
    if (writer.extension.empty()) continue;
    if (writer.extension == format_extension(path) && path.extension() != ".gz")
      return std::string(writer.format);
    extensions.push_back(writer.extension);
  }
  throw InputError({path.string()},
                   fmt::format("an output must end in one of {}", fmt::join(extensions, ", ")));
}

std::string text_as(std::string_view format, const Result& result) {
  require_showable({std::string(format)}, result);
  if (writer_of(format).files != nullptr)
    throw InputError(fmt::format("{} are files in a folder, and no single text", format));
  return writer_of(format).write(result);
}

void require_showable(const Output& output, const Result& result) {
  require_expressible(output, result);
  if (output.format == "drop" && !result.drop)
    throw InputError({output.path.string()},
                     "the voltage drop is not known, as " +
                         (result.power ? result.obstacle_to_drop : "there is no power grid"));
  if (is_withheld(writer_of(output.format), result))
    throw InputError(
        {output.path.string()},
        "the placement is not legal, and only .json, .svg, .html and .lyrdb can say so");
}

std::vector<std::string> check_outputs(const Request& request, const Result& result) {
  for (const Output& output : request.output.files) require_expressible(output, result);
  std::vector<std::string> warnings;
  for (const Output& file :
       all_files(request.output.files, result,
                 request.search.candidates > 1 ? request.search.candidates : 0)) {
    // A folder that is still to be made needs only a place to be made in.
    require_writable(writer_of(file.format).files != nullptr ? first_missing(file.path)
                                                             : file.path);
    if (displaces_input(file, request.output.files, result))
      warnings.push_back(
          fmt::format("{0}: warning: an output replaces this input, which is kept as {0}~",
                      file.path.string()));
  }
  return warnings;
}

std::vector<fs::path> write_outputs(const std::vector<Output>& outputs, const Result& result) {
  all_files(outputs, result, static_cast<int>(result.candidates.size()));
  std::list<PendingFile> files;
  std::vector<fs::path> displaced;
  std::vector<fs::path> paths;
  const auto stage = [&](const Result& shown, int number) {
    for (const PlannedFile& file : with_companions(outputs, shown, number)) {
      const auto& [format, path] = static_cast<const Output&>(file);
      if (is_withheld(writer_of(format), shown) || (format == "drop" && !shown.drop)) continue;
      const std::string text = file.text();
      if (writer_of(format).files != nullptr) make_folder(path.parent_path());
      files.emplace_back(path).write(text);
      files.back().close();
      paths.push_back(path);
      if (displaces_input({format, path}, outputs, result)) displaced.push_back(path);
    }
  };
  stage(result, 0);
  for (int number = 0; const Result& candidate : result.candidates) stage(candidate, ++number);
  for (const fs::path& path : displaced) paths.push_back(keep_old_file(path));
  for (PendingFile& file : files) file.commit();
  return paths;
}

}  // namespace quoin
