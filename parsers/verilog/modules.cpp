#include "parsers/verilog/modules.hpp"

#include <charconv>
#include <unordered_set>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"

namespace quoin::verilog {
namespace {

constexpr int widest_bus = 1 << 20;
constexpr std::size_t most_bits = 1 << 27;
constexpr std::size_t bits_for_any = 1 << 21;
constexpr int deepest_concatenation = 64;

bool is_among(const Token& token, std::initializer_list<std::string_view> words) {
  return token.kind == Token::Kind::name && std::ranges::count(words, token.text) > 0;
}

bool is_net_type(const Token& token) {
  return is_among(token, {"wire", "tri", "logic", "reg", "signed", "wand", "wor", "supply0",
                          "supply1", "tri0", "tri1", "uwire"});
}

std::optional<Direction> direction_of(const Token& token) {
  if (token.is("input")) return Direction::input;
  if (token.is("output")) return Direction::output;
  return token.is("inout") ? std::optional(Direction::inout) : std::nullopt;
}

class ModuleReader {
 public:
  ModuleReader(Sources& sources, Tokens& tokens, std::size_t& all_bits)
      : sources_(sources), tokens_(tokens), all_bits_(all_bits) {}

  Module read(const std::function<bool(std::string_view)>& is_cell) && {
    module_.name = tokens_.name("the module's name");
    is_cell_ = is_cell(module_.name);
    skip_parameters();
    if (tokens_.accept("(") && !tokens_.accept(")")) read_header();
    tokens_.expect(";");
    while (!tokens_.accept("endmodule")) read_item();
    for (const auto& [name, parts] : header_) add_port(name, parts);
    for (std::string& suffix = module_.literal_suffix;
         wire_by_name_.contains("zero_" + suffix) || wire_by_name_.contains("one_" + suffix);)
      suffix += '_';
    return std::move(module_);
  }

 private:
  /// A wire or some of its bits; or with no name, a constant of `left` bits.
  struct Part {
    std::string_view name;
    std::optional<int> left;
    int right = 0;
    /// A constant's, from the lowest bit up as far as they are written: 0, 1 or z.
    std::string bits;
    /// Of a declaration: true for supply1, and false for supply0.
    std::optional<bool> supply;
  };
  using Parts = std::vector<Part>;

  [[noreturn]] void refuse_behaviour() const {
    tokens_.fail(fmt::format(
        "{} is behavioural code, but only gate-level netlists are read; synthesise it first",
        quote(tokens_.peek().text)));
  }

  void skip_parameters() {
    if (!tokens_.accept("#")) return;
    if (!tokens_.peek().is("(")) tokens_.take();
    for (int depth = tokens_.accept("(") ? 1 : 0; depth > 0;) {
      if (tokens_.peek().kind == Token::Kind::end) tokens_.fail_expecting("')'");
      const Token token = tokens_.take();
      depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
    }
  }

  int whole_number(std::string_view text) const {
    int value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    if (error != std::errc{} || end != text.end() || value > widest_bus * 1000)
      sources_.fail(
          text, fmt::format("a plain whole number is expected, not {}; is the netlist synthesised?",
                            quote(text)));
    return value;
  }
  int index() {
    const bool is_negative = tokens_.accept("-");
    const int value = whole_number(tokens_.take().text);
    return is_negative ? -value : value;
  }

  /// After the "[".
  void read_range(Part& part) {
    part.left = part.right = index();
    if (tokens_.accept(":")) part.right = index();
    if (std::abs(*part.left - part.right) >= widest_bus)
      tokens_.fail(fmt::format("a bus may have at most {} bits", widest_bus));
    tokens_.expect("]");
  }

  void count_bits(std::size_t more, std::string_view at) {
    const std::size_t limit = std::min(most_bits, sources_.allowance(bits_for_any));
    if ((all_bits_ += more) > limit)
      sources_.fail(at, fmt::format("the netlist has over {} bits of wires and connections, which "
                                    "is the limit for its size",
                                    limit));
  }

  Wire& declare(const Part& part) {
    const auto [entry, is_new] = wire_by_name_.try_emplace(part.name, module_.wires.size());
    const Wire wire{part.name, module_.bit_count(), part.left.value_or(0), part.right,
                    part.left.has_value()};
    if (is_new) {
      count_bits(wire.width(), part.name);
      module_.wires.push_back(wire);
    }
    Wire& old = module_.wires[entry->second];
    if (wire.is_bus &&
        std::tie(wire.is_bus, wire.left, wire.right) != std::tie(old.is_bus, old.left, old.right))
      sources_.fail(part.name, fmt::format("{} has another range on line {}", quote(part.name),
                                           sources_.origin_of(old.name).line));
    for (int bit = 0; part.supply && bit < old.width(); ++bit)
      module_.constants.emplace_back(old.first_bit + bit, *part.supply);
    return old;
  }

  int literal_bit(bool value) {
    int& bit = literal_bits_[value ? 1 : 0];
    if (bit != no_bit) return bit;
    bit = module_.bit_count();
    module_.wires.push_back(
        {.name = value ? "one_" : "zero_", .first_bit = bit, .is_literal = true});
    module_.constants.emplace_back(bit, value);
    return bit;
  }

  /// The direction, type and range that the following names share.
  Part read_kind() {
    Part kind;
    while (direction_of(tokens_.peek()) || is_net_type(tokens_.peek())) {
      if (const Token word = tokens_.take(); word.text.starts_with("supply"))
        kind.supply = word.is("supply1");
    }
    if (tokens_.accept("[")) read_range(kind);
    return kind;
  }

  void read_header() {
    std::optional<Direction> direction;
    Part kind;
    do {
      if (direction_of(tokens_.peek())) {
        direction = direction_of(tokens_.peek());
        kind = read_kind();
      }
      const bool is_named = tokens_.accept(".");
      auto& [name, parts] = header_.emplace_back(tokens_.peek().text, Parts{});
      if (is_named) {
        tokens_.take();
        tokens_.expect("(");
        if (!tokens_.peek().is(")")) read_parts(parts);
        tokens_.expect(")");
      } else if (direction) {
        kind.name = tokens_.name("a port");
        declare(kind).direction = direction;
        parts.push_back({kind.name});
      } else {
        read_parts(parts);
      }
    } while (tokens_.accept(","));
    tokens_.expect(")");
  }

  void add_port(std::string_view name, const Parts& parts) {
    for (const Part& part : parts) {
      const auto wire = wire_by_name_.find(part.name);
      if (!part.name.empty() &&
          (wire == wire_by_name_.end() || !module_.wires[wire->second].direction))
        sources_.fail(part.name, fmt::format("port {} is not declared as input, output or inout",
                                             quote(part.name)));
    }
    module_.ports.push_back(resolved(name, parts));
  }

  std::string bits_of(std::string_view digits, char base) const {
    const std::size_t width = std::string_view(" b oh").find(base);
    std::string bits;
    if (base == 'd' && digits.find_first_of("xXzZ?") == std::string_view::npos) {
      std::string plain(digits);
      std::erase(plain, '_');
      std::uint64_t value = 0;
      if (plain.empty() || std::from_chars(plain.data(), plain.data() + plain.size(), value).ptr !=
                               plain.data() + plain.size())
        sources_.fail(digits, quote(digits) + " is no decimal number");
      for (; value > 0; value >>= 1U) bits += (value & 1U) != 0 ? '1' : '0';
      return bits;
    }
    if (base == 'd') return std::string(64, 'z');
    for (auto digit = digits.rbegin(); digit != digits.rend(); ++digit) {
      const std::size_t value = std::string_view("0123456789abcdefxz?_").find(lower_case(*digit));
      if (width > 4 || value == std::string_view::npos || (value < 16 && value >> width != 0))
        sources_.fail(digits, quote(digits) + " is no number in its base");
      for (std::size_t bit = 0; *digit != '_' && bit < width; ++bit)
        bits += value >= 16 ? 'z' : (value >> bit & 1U) != 0 ? '1' : '0';
    }
    return bits;
  }

  void read_constant(Parts& parts) {
    constexpr int unsized_width = 32;
    const std::string_view text = tokens_.take().text;
    const std::size_t tick = text.find('\'');
    int width = tick == 0 || tick == std::string_view::npos ? unsized_width
                                                            : whole_number(text.substr(0, tick));
    // Spaces may stand before the base, and after it.
    std::string_view last = text;
    if (tick == std::string_view::npos && tokens_.peek().text.starts_with('\'')) {
      width = whole_number(text);
      last = tokens_.take().text;
    }
    char base = 'd';
    std::string_view digits = last;
    if (const std::size_t at = last.find('\''); at != std::string_view::npos) {
      digits.remove_prefix(std::min(last.find_first_not_of("'sS", at), last.size()));
      base = digits.empty() ? '\0' : lower_case(digits[0]);
      digits = digits.size() == 1 ? tokens_.take().text : digits.substr(digits.empty() ? 0 : 1);
    }
    if (width > widest_bus)
      sources_.fail(text, fmt::format("a bus may have at most {} bits", widest_bus));
    parts.push_back({text.substr(0, 0), width, 0, bits_of(digits, base)});
  }

  void read_parts(Parts& parts, int depth = 0) {
    if (tokens_.peek().kind == Token::Kind::number) return read_constant(parts);
    if (tokens_.peek().is_name()) {
      Part& part = parts.emplace_back(Part{tokens_.take().text});
      if (tokens_.accept("[")) read_range(part);
      return;
    }
    if (tokens_.peek().text.find_first_of("~!(-&|^") == 0) refuse_behaviour();
    if (depth > deepest_concatenation) tokens_.fail("the braces nest too deeply");
    if (!tokens_.accept("{")) tokens_.fail_expecting("a signal");
    const std::size_t first = parts.size();
    const std::string_view count = tokens_.peek().text;
    do read_parts(parts, depth + 1);
    while (tokens_.accept(","));
    if (tokens_.peek().is("{") && parts.size() == first + 1 && parts.back().name.empty()) {
      Parts once;
      read_parts(once, depth + 1);
      parts.pop_back();
      const std::size_t copies = whole_number(count);
      if (parts.size() + copies * once.size() > widest_bus)
        sources_.fail(count, fmt::format("a bus may have at most {} bits", widest_bus));
      count_bits(copies * once.size(), count);
      for (std::size_t copy = 0; copy < copies; ++copy)
        parts.insert(parts.end(), once.begin(), once.end());
    }
    end_signal("}");
  }

  void end_signal(std::string_view mark) {
    const Token& next = tokens_.peek();
    if (next.kind == Token::Kind::mark && next.text.find_first_of("&|^~+-*/%?<>=!") == 0 &&
        !next.is(mark))
      refuse_behaviour();
    tokens_.expect(mark);
  }

  /// A name that is not declared is a wire of one bit.
  Bundle resolved(std::string_view name, const Parts& parts) {
    const int first = static_cast<int>(module_.bits.size());
    for (const Part& part : parts) {
      if (part.name.empty()) {
        count_bits(part.left.value_or(0), part.name);
        for (std::size_t bit = part.left.value_or(0); bit-- > 0;) {
          const char value = bit < part.bits.size()     ? part.bits[bit]
                             : part.bits.ends_with('z') ? 'z'
                                                        : '0';
          module_.bits.push_back(value == 'z' ? no_bit : literal_bit(value == '1'));
        }
        continue;
      }
      const Wire& wire = declare({part.name});
      const auto bit_of = [&](int at) {
        if (!wire.is_bus || at < std::min(wire.left, wire.right) ||
            at > std::max(wire.left, wire.right))
          sources_.fail(part.name, fmt::format("{} has no bit {}", quote(part.name), at));
        return wire.first_bit + std::abs(at - wire.left);
      };
      const int from = part.left ? bit_of(*part.left) : wire.first_bit;
      const int to = part.left ? bit_of(part.right) : from + wire.width() - 1;
      count_bits(std::abs(to - from) + 1, part.name);
      for (int step = 0; step <= std::abs(to - from); ++step)
        module_.bits.push_back(from + (to < from ? -step : step));
    }
    return {name, first, static_cast<int>(module_.bits.size()) - first,
            parts.size() == 1 && parts[0].name.empty()};
  }

  Bundle read_signal(std::string_view name) {
    parts_.clear();
    read_parts(parts_);
    return resolved(name, parts_);
  }

  /// After the "=". The two sides are lined up at their right ends, and zeros fill the rest.
  void read_source_of(const Bundle& target) {
    const Bundle source = read_signal({});
    for (int back = 1; back <= target.width; ++back) {
      const std::pair bits(module_.bits[target.first + target.width - back],
                           back <= source.width ? module_.bits[source.first + source.width - back]
                                                : literal_bit(false));
      if (bits.first != no_bit && bits.second != no_bit) module_.aliases.push_back(bits);
    }
  }

  void read_declaration() {
    const std::optional<Direction> direction = direction_of(tokens_.peek());
    Part kind = read_kind();
    do {
      kind.name = tokens_.name("a wire's name");
      Wire& wire = declare(kind);
      if (direction) wire.direction = direction;
      if (tokens_.peek().is("[")) refuse_behaviour();
      if (tokens_.accept("=")) read_source_of(resolved({}, {{kind.name}}));
    } while (tokens_.accept(","));
    end_signal(";");
  }

  void read_connection() {
    const bool is_named = tokens_.accept(".");
    const std::string_view name =
        is_named ? tokens_.name("a port's name") : tokens_.peek().text.substr(0, 0);
    if (is_named) tokens_.expect("(");
    const bool is_open = tokens_.peek().is(")") || tokens_.peek().is(",");
    module_.connections.push_back(is_open ? Bundle{name} : read_signal(name));
    if (is_named) end_signal(")");
  }

  void read_instances() {
    const std::string_view master = tokens_.name("a declaration or an instance");
    skip_parameters();
    do {
      Instance instance{master, tokens_.name("an instance's name"),
                        static_cast<int>(module_.connections.size())};
      if (const auto [other, is_new] = instance_names_.insert(instance.name); !is_new)
        sources_.fail(instance.name,
                      fmt::format("{} is already defined on line {}", quote(instance.name),
                                  sources_.origin_of(*other).line));
      if (tokens_.peek().is("["))
        tokens_.fail("arrays of instances are not read; synthesise the design first");
      tokens_.expect("(");
      if (!tokens_.peek().is(")")) {
        do read_connection();
        while (tokens_.accept(","));
      }
      end_signal(")");
      instance.connection_count =
          static_cast<int>(module_.connections.size()) - instance.first_connection;
      module_.instances.push_back(instance);
    } while (tokens_.accept(","));
    tokens_.expect(";");
  }

  void skip_past(std::string_view word) {
    while (!tokens_.accept(word)) {
      if (tokens_.take().kind == Token::Kind::end) tokens_.fail_expecting(quote(word));
    }
  }

  void read_item() {
    const Token& next = tokens_.peek();
    if (next.kind == Token::Kind::end || next.is("module")) tokens_.fail_expecting("'endmodule'");
    if (is_cell_ && is_among(next, {"function", "task"}))
      return skip_past(next.is("task") ? "endtask" : "endfunction");
    if (direction_of(next) || (!is_cell_ && is_net_type(next))) return read_declaration();
    if (is_cell_ || next.is(";")) {
      tokens_.take();
    } else if (is_among(next, {"parameter", "localparam", "defparam", "specify"})) {
      skip_past(next.is("specify") ? "endspecify" : ";");
    } else if (is_among(next, {"always",   "always_ff", "always_comb", "always_latch", "initial",
                               "function", "task",      "generate",    "genvar",       "integer",
                               "for",      "if",        "and",         "or",           "nand",
                               "nor",      "xor",       "xnor",        "not",          "buf"})) {
      refuse_behaviour();
    } else if (tokens_.accept("assign")) {
      do {
        const Bundle target = read_signal({});
        tokens_.expect("=");
        read_source_of(target);
      } while (tokens_.accept(","));
      end_signal(";");
    } else {
      read_instances();
    }
  }

  Sources& sources_;
  Tokens& tokens_;
  std::size_t& all_bits_;
  Module module_;
  bool is_cell_ = false;
  std::array<int, 2> literal_bits_{no_bit, no_bit};
  std::unordered_map<std::string_view, std::size_t> wire_by_name_;
  std::unordered_set<std::string_view> instance_names_;
  std::vector<std::pair<std::string_view, Parts>> header_;
  Parts parts_;
};

}  // namespace

std::vector<Module> read_modules(Sources& sources, std::span<const std::filesystem::path> paths,
                                 const std::function<bool(std::string_view)>& is_cell) {
  std::vector<Module> modules;
  Tokens tokens(sources);
  std::size_t all_bits = 0;
  for (const std::filesystem::path& path : paths) {
    for (tokens.start(path); tokens.peek().kind != Token::Kind::end;) {
      if (tokens.accept(";")) continue;
      tokens.expect("module");
      modules.push_back(ModuleReader(sources, tokens, all_bits).read(is_cell));
    }
  }
  return modules;
}

}  // namespace quoin::verilog
