// The output formats, and writing a run's files all or not at all.
#pragma once

#include <string>
#include <vector>

#include "flows/model/result.hpp"

namespace quoin {

std::string to_def(const Result& result);
/// The library that to_def() refers to.
std::string to_lef(const Result& result);
/// Throws InputError if coordinates would pass the 32 bits of those two.
void require_fit_for_def(const Result& result);
std::string to_updated_def(const Result& result);
std::string to_innovus(const Result& result);
std::string to_librelane(const Result& result);
std::string to_markers(const Result& result);
std::string to_openlane(const Result& result);
std::string to_openroad(const Result& result);
std::string to_constraints(const Result& result);
std::string to_csv(const Result& result);
std::string csv_header(bool has_bins);
std::string to_html(const Result& result);
std::string to_json(const Result& result);
/// The pads, counter-clockwise from the top of the left side.
std::string to_pinout(const Result& result);
std::string to_pl(const Result& result);
/// Each timed endpoint with its slack, the worst first.
std::string to_slacks(const Result& result);
std::string to_svg(const Result& result);

struct OutputFormat {
  std::string_view name;
  /// Empty when no extension asks for it.
  std::string_view extension;
  /// It is several files, and its path names their folder.
  bool is_folder = false;
};
std::vector<OutputFormat> output_formats();

/// The format that the extension of `path` stands for. Throws InputError if there is none.
std::string format_for(const std::filesystem::path& path);

/// The text of one file. Throws InputError if there is no such format, or it cannot show `result`.
std::string text_as(std::string_view format, const Result& result);

/// Throws InputError unless write_outputs() would write this format.
void require_showable(const Output& output, const Result& result);

/// Fails now on what would make write_outputs() fail after the search. Returns a warning for each
/// input that an output of another kind will replace.
std::vector<std::string> check_outputs(const Request& request, const Result& result);

/// Returns the files written. An illegal result of a search goes only into the formats that can
/// say so; files that another tool would build on are left as they were.
/// Candidates go to the same paths with -1, -2 and so on before the extension. An input that is
/// replaced by another kind of file is kept as NAME~, which counts as written.
std::vector<std::filesystem::path> write_outputs(const std::vector<Output>& outputs,
                                                 const Result& result);

}  // namespace quoin
