#include "parsers/verilog/module_text.hpp"

#include <set>
#include <unordered_set>

#include <fmt/format.h>

namespace quoin::verilog {
namespace {

bool is_reserved(std::string_view name) {
  static const std::unordered_set<std::string_view> words{
      "always",      "and",         "assign",      "automatic",    "begin",      "buf",
      "bufif0",      "bufif1",      "case",        "casex",        "casez",      "cell",
      "cmos",        "config",      "deassign",    "default",      "defparam",   "design",
      "disable",     "edge",        "else",        "end",          "endcase",    "endconfig",
      "endfunction", "endgenerate", "endmodule",   "endprimitive", "endspecify", "endtable",
      "endtask",     "event",       "for",         "force",        "forever",    "fork",
      "function",    "generate",    "genvar",      "highz0",       "highz1",     "if",
      "ifnone",      "incdir",      "include",     "initial",      "inout",      "input",
      "instance",    "integer",     "join",        "large",        "liblist",    "library",
      "localparam",  "logic",       "macromodule", "medium",       "module",     "nand",
      "negedge",     "nmos",        "nor",         "not",          "notif0",     "notif1",
      "or",          "output",      "parameter",   "pmos",         "posedge",    "primitive",
      "pull0",       "pull1",       "pulldown",    "pullup",       "rcmos",      "real",
      "realtime",    "reg",         "release",     "repeat",       "rnmos",      "rpmos",
      "rtran",       "rtranif0",    "rtranif1",    "scalared",     "signed",     "small",
      "specify",     "specparam",   "strong0",     "strong1",      "supply0",    "supply1",
      "table",       "task",        "time",        "tran",         "tranif0",    "tranif1",
      "tri",         "tri0",        "tri1",        "triand",       "trior",      "trireg",
      "unsigned",    "use",         "uwire",       "vectored",     "wait",       "wand",
      "weak0",       "weak1",       "while",       "wire",         "wor",        "xnor",
      "xor"};
  return words.contains(name);
}

class BodyWriter {
 public:
  explicit BodyWriter(const Module& module)
      : module_(module), constants_(module.constants.begin(), module.constants.end()) {}

  std::string bit(int number) const {
    if (number == no_bit) return "1'bx";
    const Wire& wire = module_.wire_of(number);
    if (wire.is_literal) return constants_.at(number) ? "1'b1" : "1'b0";
    return wire.is_bus ? fmt::format("{}[{}]", identifier(wire.name), wire.index_of(number))
                       : identifier(wire.name);
  }

  std::string signal(const Bundle& bundle) const {
    const std::span<const int> bits = module_.bits_of(bundle);
    if (std::ranges::count(bits, no_bit) == std::ssize(bits)) return "";
    if (const Wire* wire = whole_wire(bits)) return identifier(wire->name);
    std::vector<std::string> parts;
    for (const int number : bits) parts.push_back(bit(number));
    return parts.size() == 1 ? parts[0] : fmt::format("{{{}}}", fmt::join(parts, ", "));
  }

  std::string head() const {
    std::vector<std::string> ports;
    for (const Bundle& port : module_.ports) {
      const std::string inner = signal(port);
      const bool is_plain = port.name.empty() || inner == identifier(port.name);
      ports.push_back(is_plain ? inner : fmt::format(".{}({})", identifier(port.name), inner));
    }
    std::string text = fmt::format(" (\n  {}\n);\n", fmt::join(ports, ",\n  "));
    for (const Wire& wire : module_.wires) {
      if (wire.is_literal) continue;
      text += fmt::format(
          "  {} {}{};\n", wire.direction ? direction_keyword(*wire.direction) : "wire",
          wire.is_bus ? fmt::format("[{}:{}] ", wire.left, wire.right) : "", identifier(wire.name));
    }
    for (const auto& [number, value] : module_.constants) {
      if (!module_.wire_of(number).is_literal)
        text += fmt::format("  assign {} = 1'b{:d};\n", bit(number), value);
    }
    for (const auto& [target, source] : module_.aliases)
      text += fmt::format("  assign {} = {};\n", bit(target), bit(source));
    return text;
  }

 private:
  const Wire* whole_wire(std::span<const int> bits) const {
    if (bits[0] == no_bit) return nullptr;
    const Wire& wire = module_.wire_of(bits[0]);
    for (int next = wire.first_bit; const int number : bits) {
      if (number != next++) return nullptr;
    }
    return !wire.is_literal && wire.width() == std::ssize(bits) ? &wire : nullptr;
  }

  const Module& module_;
  std::map<int, bool> constants_;
};

}  // namespace

std::string identifier(std::string_view name) {
  const auto is_letter = [](char letter) {
    return letter == '_' || (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
  };
  const bool is_plain =
      !name.empty() && is_letter(name[0]) && std::ranges::all_of(name, [&](char letter) {
        return is_letter(letter) || (letter >= '0' && letter <= '9');
      });
  return is_plain && !is_reserved(name) ? std::string(name) : fmt::format("\\{} ", name);
}

std::string_view direction_keyword(Direction direction) {
  constexpr std::array keywords{"inout", "input", "output"};
  return keywords[static_cast<int>(direction)];
}

std::string module_body(const Module& module,
                        const std::function<std::string(const Instance&)>& master_of,
                        const std::function<const Module&(const Instance&)>& ports_of) {
  const BodyWriter writer(module);
  std::string text = writer.head();
  std::vector<std::string> connections;
  for (const Instance& instance : module.instances) {
    connections.clear();
    for (int place = 0; place < instance.connection_count; ++place) {
      const Bundle& connection = module.connections[instance.first_connection + place];
      if (connection.width == 0) continue;
      const std::string_view port =
          connection.name.empty() ? ports_of(instance).ports[place].name : connection.name;
      connections.push_back(fmt::format(".{}({})", identifier(port), writer.signal(connection)));
    }
    text += fmt::format("  {} {} ({});\n", identifier(master_of(instance)),
                        identifier(instance.name), fmt::join(connections, ", "));
  }
  return text + "endmodule\n";
}

}  // namespace quoin::verilog
