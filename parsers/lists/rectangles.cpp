#include "parsers/lists/rectangles.hpp"

#include <fmt/format.h>

#include "parsers/io/lines.hpp"

namespace quoin {

void RectangleList::add(std::string_view name, Size size, std::int64_t copies,
                        std::string_view where) {
  std::vector<Block>& blocks = circuit_.design.blocks;
  if (copies > most_ - std::ssize(blocks)) {
    source_.fail(where, fmt::format("this makes more than the limit of {} rectangles; more can be "
                                    "streamed with --placer segments --strip",
                                    most_));
  }
  for (std::int64_t copy = 1; copy <= copies; ++copy) {
    blocks.push_back({name.empty()  ? std::to_string(blocks.size())
                      : copies == 1 ? std::string(name)
                                    : fmt::format("{}.{}", name, copy),
                      size});
    if (name.empty() && named_.empty()) continue;
    if (const auto [earlier, is_new] = named_.emplace(blocks.back().name, where); !is_new) {
      source_.fail(where, fmt::format("{} is already defined on line {}", quote(blocks.back().name),
                                      source_.origin_of(earlier->second).line));
    }
  }
}

Circuit RectangleList::finish() {
  circuit_.design.name = design_name_of(source_.name());
  circuit_.design.units = reading_.units();
  require_sane_area(circuit_.design, {source_.name()});
  return std::move(circuit_);
}

Circuit read_rectangles(const Source& source, std::optional<int> instance, Reading& reading,
                        std::int64_t most) {
  RectangleList list(source, reading, most);
  Lines first(source, "");
  const std::string_view start = first.next() ? first.text() : "";
  const bool is_2bp = format_extension(source.name()) == ".2bp" ||
                      start.find("PROBLEM CLASS") != std::string_view::npos;
  if (!is_2bp && instance.value_or(1) != 1)
    throw InputError({source.name()}, "holds one instance, so --instance can only be 1");
  if (is_2bp) {
    read_2bp(source, instance, list, reading);
  } else if (start.starts_with('{')) {
    read_rectangle_json(source, list, reading);
  } else if (!read_rectangle_table(source, list, reading)) {
    read_number_rows(source, list, reading);
  }
  if (list.size() == 0) reading.warn({source.name()}, "there are no rectangles");
  return list.finish();
}

}  // namespace quoin
