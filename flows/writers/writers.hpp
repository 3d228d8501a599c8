// The table of output formats, and writing a run's files all or not at all.
#pragma once

#include <string>
#include <vector>

#include "flows/writers/common/formats.hpp"

namespace quoin {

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
