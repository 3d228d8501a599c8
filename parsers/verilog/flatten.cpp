#include "parsers/verilog/flatten.hpp"

#include <charconv>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"

namespace quoin::verilog {
namespace {

struct HierarchyLimits {
  double instances = 2e7;
  double bits = 2e8;
  double name_bytes = 2e9;
  int depth = 256;
};
constexpr HierarchyLimits hierarchy_limits;

std::string bit_name(const Wire& wire, int bit) {
  return wire.is_bus ? fmt::format("{}[{}]", escaped_for_def(wire.name), wire.index_of(bit))
                     : escaped_for_def(wire.name);
}

class Flattener {
 public:
  Flattener(Sources& sources, const std::vector<Module>& modules, const lef::Library& library,
            Reading& reading)
      : sources_(sources), library_(library), reading_(reading) {
    for (const Module& module : modules) {
      const auto [entry, is_new] = masters_.try_emplace(module.name, Definition{&module});
      if (!is_new)
        sources.fail(module.name,
                     fmt::format("module {} is already defined at {}", quote(module.name),
                                 sources.origin_of(entry->first).text()));
      for (int port = 0; port < std::ssize(module.ports); ++port)
        entry->second.port_by_name.emplace(module.ports[port].name, port);
    }
    for (const FlatCircuit::Master& cell : library.macros) masters_[cell.first].cell = &cell;
  }

  FlatCircuit run(const Module& top, std::span<const std::string> cuts) && {
    for (const std::string& prefix : cuts) cut_by_prefix_.emplace(prefix, cut_by_prefix_.size());
    circuit_.cuts.resize(cuts.size());
    measure(top.name, top.name, 0);
    circuit_.name = escaped_for_def(top.name);
    add_scope(top, "", -1);
    for (const auto& [name, direction, bit] : ports_of(top))
      circuit_.ports.push_back({name, direction, bit});
    for (std::size_t scope = 0; scope < scopes_.size(); ++scope) expand(scope);
    name_nets();
    return std::move(circuit_);
  }

 private:
  struct Totals {
    double instances = 0;
    double bits = 0;
    /// Of all paths below it.
    double name_bytes = 0;
  };
  /// A module, a LEF master, or both: then the module gives the order of the master's ports.
  struct Definition {
    const Module* module = nullptr;
    const FlatCircuit::Master* cell = nullptr;
    std::unordered_map<std::string_view, int> port_by_name;
    /// For a cell: the pins of each port that has been used, leftmost first.
    std::unordered_map<std::string_view, std::vector<const std::string*>> pins_by_port;
    bool is_being_measured = false;
    std::optional<Totals> totals;
    bool has_warned = false;
  };
  struct Scope {
    const Module* module;
    std::string prefix;
    int first_bit;
    /// The cut that it lies in, or -1.
    int cut;
  };

  /// Refuses what is missing, endless or too large before anything is built.
  Totals measure(std::string_view name, std::string_view user, int depth) {
    const auto found = masters_.find(name);
    if (found == masters_.end()) {
      Suggestion suggestion(name);
      for (const auto& known : library_.macros) suggestion.consider(known.first);
      sources_.fail(
          name,
          fmt::format(
              "instance {} uses {}, which no module or LEF defines{}; give each LEF with --lef",
              quote(user), quote(name), suggestion.text()));
    }
    Definition& definition = found->second;
    if (definition.cell != nullptr) return {};
    if (definition.totals) return *definition.totals;
    if (definition.is_being_measured)
      sources_.fail(name, fmt::format("module {} includes itself", quote(name)));
    if (depth > hierarchy_limits.depth)
      sources_.fail(name, fmt::format("modules nest over {} deep", hierarchy_limits.depth));
    definition.is_being_measured = true;
    const Module& module = *definition.module;
    if (depth > 0 && module.instances.empty() && module.aliases.empty() && module.constants.empty())
      reading_.warn(sources_.origin_of(module.name),
                    fmt::format("module {} is empty and has no LEF, so {} and its like are left "
                                "out; give its LEF with --lef",
                                quote(name), quote(user)));
    Totals totals{0, static_cast<double>(module.bit_count() + module.bits.size())};
    for (const Instance& instance : module.instances) {
      const Totals inner = measure(instance.master, instance.name, depth + 1);
      totals = {totals.instances + 1 + inner.instances, totals.bits + inner.bits,
                totals.name_bytes + inner.name_bytes +
                    (1 + inner.instances) * static_cast<double>(instance.name.size() + 1)};
    }
    if (totals.instances > hierarchy_limits.instances || totals.bits > hierarchy_limits.bits ||
        totals.name_bytes > hierarchy_limits.name_bytes)
      sources_.fail(module.name, fmt::format("flattened, module {} is beyond the limit of {:.0f} "
                                             "instances, {:.0f} bits or {:.0f} bytes of names",
                                             quote(name), hierarchy_limits.instances,
                                             hierarchy_limits.bits, hierarchy_limits.name_bytes));
    return *(definition.totals = totals);
  }

  int add_scope(const Module& module, std::string prefix, int cut) {
    const int first = static_cast<int>(parents_.size());
    scopes_.push_back({&module, std::move(prefix), first, cut});
    parents_.resize(first + module.bit_count());
    std::iota(parents_.begin() + first, parents_.end(), first);
    return first;
  }
  int root_of(int bit) {
    while (parents_[bit] != bit) bit = parents_[bit] = parents_[parents_[bit]];
    return bit;
  }
  /// The earlier bit stays the root, so that a net has its highest name.
  void join(int a, int b) {
    const auto [low, high] = std::minmax({root_of(a), root_of(b)});
    parents_[high] = low;
  }

  /// Each with its bit in place of a net.
  static std::vector<FlatCircuit::Port> ports_of(const Module& module) {
    std::vector<FlatCircuit::Port> ports;
    for (const Bundle& port : module.ports) {
      for (int place = 0; const int bit : module.bits_of(port)) {
        ++place;
        if (bit == no_bit) continue;
        const Wire& wire = module.wire_of(bit);
        const std::string name =
            wire.name == port.name ? bit_name(wire, bit)
            : port.width > 1 ? fmt::format("{}[{}]", escaped_for_def(port.name), port.width - place)
                             : escaped_for_def(port.name);
        ports.push_back({name, wire.direction.value_or(Direction::inout), bit});
      }
    }
    return ports;
  }

  /// Returns the scope's first bit.
  int add_inner_scope(const Scope& outer, const Module& module, const std::string& prefix) {
    const auto cut = cut_by_prefix_.find(prefix);
    if (cut == cut_by_prefix_.end()) return add_scope(module, prefix, outer.cut);
    const int first = add_scope(module, prefix, cut->second);
    circuit_.cuts[cut->second].module = module.name;
    for (const auto& [name, direction, bit] : ports_of(module))
      circuit_.cuts[cut->second].ports.push_back({{name, direction, first + bit}});
    return first;
  }

  /// Without a module that says otherwise, a bus has its highest bit on the left.
  static std::vector<const std::string*> pins_of_port(const Definition& definition,
                                                      std::string_view port) {
    const lef::ByName<lef::Pin>& pins = definition.cell->second.pins;
    if (const auto pin = pins.find(port); pin != pins.end()) return {&pin->first};
    const std::string start = std::string(port) + "[";
    std::map<int, const std::string*, std::greater<>> by_index;
    for (auto pin = pins.lower_bound(start); pin != pins.end() && pin->first.starts_with(start);
         ++pin) {
      int index = 0;
      std::from_chars(pin->first.data() + start.size(), pin->first.data() + pin->first.size(),
                      index);
      by_index[index] = &pin->first;
    }
    std::vector<const std::string*> found;
    found.reserve(by_index.size());
    for (const auto& [index, name] : by_index) found.push_back(name);
    if (const auto declared = definition.port_by_name.find(port);
        declared != definition.port_by_name.end()) {
      const std::span<const int> bits =
          definition.module->bits_of(definition.module->ports[declared->second]);
      if (!bits.empty() && bits[0] != no_bit &&
          definition.module->wire_of(bits[0]).left < definition.module->wire_of(bits[0]).right)
        std::ranges::reverse(found);
    }
    return found;
  }

  std::string_view port_name(const Definition& definition, const Instance& instance,
                             const Bundle& connection, int place) const {
    if (!connection.name.empty()) return connection.name;
    if (definition.module == nullptr)
      sources_.fail(instance.name, fmt::format("{} is connected by position, but a LEF has no "
                                               "order of ports; name them, or declare module {}",
                                               quote(instance.name), quote(instance.master)));
    if (place >= std::ssize(definition.module->ports))
      sources_.fail(instance.name, fmt::format("{} has more connections than {} has ports",
                                               quote(instance.name), quote(instance.master)));
    return definition.module->ports[place].name;
  }

  /// Calls connect(place in the port, the outer bit) with the two lined up at their right ends.
  template <class Connect>
  void line_up(Definition& definition, const Instance& instance, std::string_view port, int width,
               std::span<const int> outer, bool is_constant, Connect connect) {
    if (!is_constant && width != std::ssize(outer) && !std::exchange(definition.has_warned, true))
      reading_.warn(sources_.origin_of(instance.name),
                    fmt::format("port {} of {} has {} bits, but gets {}", quote(port),
                                quote(instance.master), width, outer.size()));
    for (int back = 1; back <= std::min<int>(width, static_cast<int>(outer.size())); ++back) {
      if (const int bit = outer[outer.size() - back]; bit != no_bit) connect(width - back, bit);
    }
  }

  void add_instance(const Scope& scope, const Instance& instance) {
    Definition& definition = masters_.at(instance.master);
    const int component = static_cast<int>(circuit_.components.size());
    int inner = 0;
    if (definition.cell != nullptr) {
      circuit_.components.push_back(
          {scope.prefix + escaped_for_def(instance.name), definition.cell});
    } else {
      inner = add_inner_scope(scope, *definition.module,
                              scope.prefix + escaped_for_def(instance.name) + "/");
    }
    for (int place = 0; place < instance.connection_count; ++place) {
      const Bundle& connection = scope.module->connections[instance.first_connection + place];
      if (connection.width == 0) continue;
      const std::string_view port = port_name(definition, instance, connection, place);
      const std::span<const int> outer = scope.module->bits_of(connection);
      const auto fail = [&] {
        sources_.fail(connection.name,
                      fmt::format("{} has no port {}", quote(instance.master), quote(port)));
      };
      if (definition.cell != nullptr) {
        const auto [entry, is_new] = definition.pins_by_port.try_emplace(port);
        std::vector<const std::string*>& pins = entry->second;
        if (is_new) pins = pins_of_port(definition, port);
        if (pins.empty()) fail();
        line_up(definition, instance, port, static_cast<int>(pins.size()), outer,
                connection.is_constant, [&](int own, int bit) {
                  circuit_.pins.push_back({scope.first_bit + bit, component, pins[own]});
                });
        continue;
      }
      if (!definition.port_by_name.contains(port)) fail();
      const Module& module = *definition.module;
      const std::span<const int> bits = module.bits_of(
          module.ports[connection.name.empty() ? place : definition.port_by_name.at(port)]);
      line_up(definition, instance, port, static_cast<int>(bits.size()), outer,
              connection.is_constant, [&](int own, int bit) {
                if (bits[own] == no_bit) return;
                if (scopes_.back().cut == scope.cut)
                  return join(scope.first_bit + bit, inner + bits[own]);
                outer_bits_[inner + bits[own]] = scope.first_bit + bit;
              });
    }
  }

  void expand(std::size_t index) {
    const Scope scope = scopes_[index];
    for (const auto& [a, b] : scope.module->aliases) join(scope.first_bit + a, scope.first_bit + b);
    for (const Instance& instance : scope.module->instances) add_instance(scope, instance);
  }

  void name_nets() {
    std::vector<int> net_of_root(parents_.size(), -1);
    const auto net_of = [&](int bit, const std::string* port) {
      const int root = root_of(bit);
      if (net_of_root[root] >= 0) return net_of_root[root];
      const Scope& scope = *(std::ranges::upper_bound(scopes_, root, {}, &Scope::first_bit) - 1);
      const int own = root - scope.first_bit;
      const Wire& wire = scope.module->wire_of(own);
      circuit_.nets.push_back(port != nullptr
                                  ? *port
                                  : scope.prefix + bit_name(wire, own) +
                                        (wire.is_literal ? scope.module->literal_suffix : ""));
      circuit_.cut_of_net.push_back(scope.cut);
      return net_of_root[root] = static_cast<int>(circuit_.nets.size()) - 1;
    };
    for (FlatCircuit::Port& port : circuit_.ports) port.net = net_of(port.net, &port.name);
    for (const auto& [prefix, cut] : cut_by_prefix_) {
      for (FlatCircuit::CutPort& port : circuit_.cuts[cut].ports) {
        if (outer_bits_.contains(port.net))
          port.outer_net = net_of(outer_bits_.at(port.net), nullptr);
        const std::string name = prefix + port.name;
        port.net = net_of(port.net, &name);
      }
    }
    for (FlatCircuit::Pin& pin : circuit_.pins) pin.net = net_of(pin.net, nullptr);
    std::ranges::stable_sort(circuit_.pins, {}, &FlatCircuit::Pin::net);
    for (const Scope& scope : scopes_) {
      for (const auto& [bit, value] : scope.module->constants) {
        const int net = net_of_root[root_of(scope.first_bit + bit)];
        if (net >= 0 && circuit_.constants.try_emplace(net, value).first->second != value)
          sources_.fail(scope.module->name, fmt::format("net {} is tied both to 0 and to 1",
                                                        quote(circuit_.nets[net])));
      }
    }
  }

  Sources& sources_;
  const lef::Library& library_;
  Reading& reading_;
  std::unordered_map<std::string_view, Definition> masters_;
  /// Breadth first. Each has a run of the bits, which `parents_` joins into nets.
  std::vector<Scope> scopes_;
  std::vector<int> parents_;
  std::map<std::string, int> cut_by_prefix_;
  /// By the bit of a cut's port.
  std::unordered_map<int, int> outer_bits_;
  FlatCircuit circuit_;
};

}  // namespace

const Module& top_module(const std::vector<Module>& modules, std::string_view name,
                         const lef::Library& library, const Origin& origin) {
  std::set<std::string_view> used;
  for (const Module& module : modules) {
    for (const Instance& instance : module.instances) used.insert(instance.master);
  }
  std::vector<const Module*> found;
  std::vector<std::string_view> names;
  for (const Module& module : modules) {
    if (library.macros.contains(module.name)) continue;
    if (name.empty() ? !used.contains(module.name) && !module.instances.empty()
                     : module.name == name)
      found.push_back(&module);
    names.push_back(module.name);
  }
  if (!name.empty() && found.empty())
    throw InputError(
        origin, fmt::format("there is no module {}{}", quote(name), did_you_mean(name, names)));
  if (used.empty() && found.empty()) throw InputError(origin, "there is no module with instances");
  if (found.empty())
    throw InputError(origin,
                     "no module with instances is unused by the others; does one include itself? "
                     "Name the top with --top");
  if (found.size() > 1 && found[0]->name != found[1]->name)
    throw InputError(origin, fmt::format("nothing uses either {} or {}; choose with --top",
                                         quote(found[0]->name), quote(found[1]->name)));
  return *found[0];
}

FlatCircuit flattened(Sources& sources, const std::vector<Module>& modules, const Module& top,
                      const lef::Library& library, Reading& reading,
                      std::span<const std::string> cuts) {
  return Flattener(sources, modules, library, reading).run(top, cuts);
}

FlatCircuit read_netlist(Files& files, std::span<const std::filesystem::path> paths,
                         std::string_view top, const lef::Library& library, Reading& reading) {
  Sources sources(files);
  const std::vector<Module> modules = read_modules(
      sources, paths, [&](std::string_view name) { return library.macros.contains(name); });
  return flattened(sources, modules, top_module(modules, top, library, {paths[0].string()}),
                   library, reading);
}

}  // namespace quoin::verilog
