#include "parsers/yal/yal_modules.hpp"

#include <cmath>

#include "floorplan/support/names.hpp"
#include "parsers/common/polygon.hpp"
#include "parsers/io/lines.hpp"

namespace quoin::yal {
namespace {

class ModuleReader {
 public:
  ModuleReader(const Source& source, Reading& reading)
      : source_(source), reading_(reading), rest_(source.text()) {}

  std::vector<Module> read() {
    std::vector<Module> modules;
    while (next_statement()) {
      if (!starts("MODULE") || words_.size() != 2) {
        source_.fail(words_[0], "expected 'MODULE name;', but found " + quote(words_[0]));
      }
      modules.push_back(read_module());
    }
    return modules;
  }

 private:
  /// Reads the words up to the next semicolon. False at the end of the file.
  bool next_statement() {
    words_.clear();
    while (!rest_.empty()) {
      std::size_t size = 1;
      if (rest_.starts_with("/*")) {
        size = rest_.find("*/", 2);
        if (size == std::string_view::npos)
          source_.fail(rest_, "this comment never ends; is the file cut off?");
        size += 2;
      } else if (rest_[0] == ';' && !words_.empty()) {
        rest_.remove_prefix(1);
        return true;
      } else if (!ends_word(0)) {
        while (size < rest_.size() && !ends_word(size)) ++size;
        words_.push_back(rest_.substr(0, size));
      }
      rest_.remove_prefix(size);
    }
    if (!words_.empty()) source_.fail(words_[0], "this statement has no ';'; is the file cut off?");
    return false;
  }

  bool ends_word(std::size_t at) const {
    return is_space(rest_[at]) || rest_[at] == ';' || rest_.substr(at, 2) == "/*";
  }
  bool starts(std::string_view keyword) const { return same_word(words_[0], keyword); }
  std::string_view word(std::size_t index) const {
    return index < words_.size() ? words_[index] : words_.back().substr(0, 0);
  }

  /// Steps to the next statement of a section. False at `closer`.
  bool next_before(std::string_view closer) {
    if (!next_statement())
      source_.fail(source_.end(), fmt::format("the file ends before {}; is it cut off?", closer));
    return !starts(closer);
  }

  Module read_module() {
    Module module{words_[1]};
    std::vector<std::vector<std::string_view>> size_statements;
    while (next_before("ENDMODULE")) {
      if (starts("TYPE")) {
        module.is_parent = same_word(word(1), "PARENT");
      } else if (starts("DIMENSIONS") || starts("WIDTH") || starts("HEIGHT")) {
        size_statements.push_back(words_);
      } else if (starts("IOLIST")) {
        while (next_before("ENDIOLIST")) module.ports.push_back(read_port());
      } else if (starts("NETWORK")) {
        while (next_before("ENDNETWORK")) module.network.push_back(words_);
      } else if (starts("PLACEMENT") || starts("CRITICALNETS")) {
        const std::string closer = fmt::format("END{}", words_[0]);
        reading_.warn(source_.origin_of(words_[0]),
                      fmt::format("the {} section is not used", words_[0]));
        while (next_before(closer)) continue;
      } else {
        const std::array keywords{"TYPE",   "DIMENSIONS", "WIDTH",    "HEIGHT",
                                  "IOLIST", "NETWORK",    "ENDMODULE"};
        source_.fail(words_[0], fmt::format("unexpected {} in module {}{}", quote(words_[0]),
                                            quote(module.name), did_you_mean(words_[0], keywords)));
      }
    }
    for (auto& statement : size_statements) {
      words_ = std::move(statement);
      module.is_parent ? read_frame(module) : read_size(module);
    }
    return module;
  }

  void read_size(Module& module) {
    Rect& box = module.box ? *module.box : module.box.emplace(Rect{0, 0, -1, -1});
    if (starts("DIMENSIONS")) {
      Polygon shape = read_polygon(source_, module.name, std::span(words_).subspan(1), reading_);
      box = shape.box;
      module.outline = std::move(shape.outline);
    } else {
      module.outline.clear();
      Coord& side = starts("WIDTH") ? box.right : box.top;
      side = reading_.length(source_, word(1),
                             fmt::format("the {} of {}", words_[0], quote(module.name)));
    }
  }

  // The parent's size only guides where its pads go, so it must not make the grid finer.
  void read_frame(Module& module) {
    Rect& box = module.box ? *module.box : module.box.emplace();
    for (std::size_t at = 1; at < words_.size(); ++at) {
      const Coord value = std::llround(reading_.off_grid(source_, words_[at], "the parent's size"));
      const bool is_x = starts("DIMENSIONS") ? at % 2 == 1 : starts("WIDTH");
      box = hull(box, Rect::at(is_x ? Point{value, 0} : Point{0, value}, {}));
    }
  }

  Port read_port() {
    if (words_.size() < 2)
      source_.fail(words_[0], fmt::format("pin {} has no type", quote(words_[0])));
    Port port{words_[0], words_[1]};
    constexpr std::array sides{"LEFT", "RIGHT", "BOTTOM", "TOP"};
    for (int side = 0; side < std::ssize(sides); ++side) {
      if (same_word(word(2), sides[side])) port.side = static_cast<Side>(side);
    }
    if (port.side) {
      if (words_.size() > 3) port.along = reading_.off_grid(source_, word(3), "the pin's position");
    } else if (words_.size() > 2 && !is_one_of(word(2), "CURRENT", "VOLTAGE")) {
      port.position = {reading_.off_grid(source_, word(2), "the pin's x"),
                       reading_.off_grid(source_, word(3), "the pin's y")};
    }
    return port;
  }

  const Source& source_;
  Reading& reading_;
  std::string_view rest_;
  std::vector<std::string_view> words_;
};

}  // namespace

std::vector<Module> read_modules(const Source& source, Reading& reading) {
  return ModuleReader(source, reading).read();
}

}  // namespace quoin::yal
