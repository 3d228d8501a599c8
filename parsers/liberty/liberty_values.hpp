// The values of Liberty's statements: words, numbers, and tables in the library's units.
#pragma once

#include <map>

#include "floorplan/timing/timing_library.hpp"
#include "parsers/liberty/liberty_syntax.hpp"

namespace quoin::liberty {

std::vector<std::string_view> split(std::string_view text, std::string_view separators);

/// A table as it is written, or the template that it takes its axes from.
struct WrittenTable {
  std::array<std::string_view, 2> variables;
  std::array<std::vector<float>, 2> indices;
  std::vector<float> values;
};

class ValueReader {
 public:
  explicit ValueReader(Statements& statements)
      : statements_(statements), source_(statements.source()) {}

  std::string_view first(const Statement& statement) const;
  float number(std::string_view word, std::string_view what) const;
  float number(const Statement& statement) const;

  void read_template(const Statement& group);
  /// The next two are one job. A fault in the second leaves the statements fit to go on.
  WrittenTable read_written(const Statement& group);
  /// Its values are multiplied by `factor`.
  TimingTable table_of(const Statement& group, WrittenTable written, float factor) const;
  TimingTable read_table(const Statement& group, float factor) {
    return table_of(group, read_written(group), factor);
  }

  /// In nanoseconds and picofarads.
  float time_unit = 1;
  float capacitance_unit = 1;
  float slew_scale = 1;

 private:
  Statements& statements_;
  const Source& source_;
  /// Those of power and those of timing may have the same names.
  std::map<std::pair<bool, std::string_view>, WrittenTable> templates_;
};

}  // namespace quoin::liberty
