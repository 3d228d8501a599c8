// Lists of rectangles, in the formats that packing benchmarks and spreadsheets use.
#pragma once

#include <unordered_map>

#include "parsers/common/reading.hpp"

namespace quoin {

inline constexpr std::int64_t max_rectangles = 50'000'000;

/// The format is told from the text. `instance` picks from a file of several, counting from 1.
/// A container or bins in the file become the circuit's stock, which only an option puts to use.
Circuit read_rectangles(const Source& source, std::optional<int> instance, Reading& reading,
                        std::int64_t most = max_rectangles);

/// Collects what the readers of the formats find.
class RectangleList {
 public:
  RectangleList(const Source& source, Reading& reading, std::int64_t most)
      : source_(source), reading_(reading), most_(most) {}

  /// With no name, a rectangle is called by its number from 0. `where` is a view into the source.
  void add(std::string_view name, Size size, std::int64_t copies, std::string_view where);
  void add_stock(const BinType& type) { circuit_.stock.push_back(type); }
  std::size_t size() const { return circuit_.design.blocks.size(); }
  Circuit finish();

 private:
  const Source& source_;
  Reading& reading_;
  std::int64_t most_;
  Circuit circuit_;
  std::unordered_map<std::string, std::string_view> named_;
};

/// False, having added nothing, if no line near the top names a width and a height column.
bool read_rectangle_table(const Source& source, RectangleList& list, Reading& reading);
void read_number_rows(const Source& source, RectangleList& list, Reading& reading);
void read_2bp(const Source& source, std::optional<int> instance, RectangleList& list,
              Reading& reading);
void read_rectangle_json(const Source& source, RectangleList& list, Reading& reading);

}  // namespace quoin
