#include <utility>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "flows/partitions/cut.hpp"
#include "parsers/verilog/module_text.hpp"
#include "parsers/verilog/netlist_def.hpp"

namespace quoin::verilog {
namespace {

/// Writes the files of all levels, so that no two define the same module.
class LevelTexts {
 public:
  LevelTexts(const std::vector<Module>& modules, const lef::Library& library) : library_(library) {
    for (const Module& module : modules) by_name_[module.name] = &module;
  }

  const Module& named(std::string_view name) const { return *by_name_.at(name); }

  /// Equal for modules that differ only in their own names, and in those of the modules below.
  int identity(const Module& module) {
    if (identities_.contains(&module)) return identities_.at(&module);
    const std::string text =
        body(module, [&](const Instance& inner) { return std::to_string(identity(of(inner))); });
    return identities_[&module] =
               identity_by_text_.try_emplace(text, identity_by_text_.size()).first->second;
  }

  /// From now on, the instance at this path is of that master.
  void replace(const std::string& path, const std::string& master) {
    masters_[path] = master;
    taken_.insert(master);
  }

  std::string file(const Module& module, const std::string& name, const std::string& prefix) {
    written_.clear();
    unchanged_.clear();
    taken_.insert(name);
    const std::string text = body_at(module, prefix);
    return std::exchange(file_, {}) + "module " + identifier(name) + text;
  }

 private:
  const Module& of(const Instance& instance) const { return named(instance.master); }

  std::string body(const Module& module,
                   const std::function<std::string(const Instance&)>& module_of) const {
    return module_body(
        module,
        [&](const Instance& inner) {
          return library_.macros.contains(inner.master) ? std::string(inner.master)
                                                        : module_of(inner);
        },
        [&](const Instance& inner) -> const Module& { return of(inner); });
  }

  std::string body_at(const Module& module, const std::string& prefix) {
    return body(module, [&](const Instance& inner) {
      return master_at(of(inner), prefix + escaped_for_def(inner.name));
    });
  }

  /// Adds the module to the file, unless it is there already.
  std::string master_at(const Module& module, const std::string& path) {
    if (masters_.contains(path)) return masters_.at(path);
    const auto below = masters_.lower_bound(path + "/");
    const bool is_unchanged = below == masters_.end() || !below->first.starts_with(path + "/");
    if (is_unchanged && unchanged_.contains(&module)) return unchanged_.at(&module);
    const auto [entry, is_new] = written_.try_emplace({&module, body_at(module, path + "/")});
    std::string& name = entry->second;
    if (is_new) {
      name = module.name;
      for (int number = 2; !taken_.insert(name).second;) {
        do name = fmt::format("{}_{}", module.name, number++);
        while (by_name_.contains(name) || library_.macros.contains(name));
      }
      file_ += "module " + identifier(name) + entry->first.second + "\n";
    }
    if (is_unchanged) unchanged_[&module] = name;
    return name;
  }

  const lef::Library& library_;
  std::map<std::string_view, const Module*> by_name_;
  std::map<const Module*, int> identities_;
  std::unordered_map<std::string, int> identity_by_text_;
  std::map<std::string, std::string> masters_;
  std::set<std::string> taken_;
  /// Of the file that is being written.
  std::string file_;
  std::map<std::pair<const Module*, std::string>, std::string> written_;
  std::map<const Module*, std::string> unchanged_;
};

/// The design's own pins and nets for those of the same netlist, read again.
class PinFinder {
 public:
  PinFinder(const Design& design, const FlatCircuit& circuit) : design_(design) {
    std::unordered_map<std::string_view, Pin> by_name;
    for (int macro = 0; macro < design.block_count(); ++macro)
      by_name[design.blocks[macro].name] = {Owner::block, macro};
    for (const CellId cell : design.cells.ids())
      by_name[design.cells[cell].name] = {Owner::cell, cell.index()};
    for (const auto& component : circuit.components)
      owners_.push_back(by_name.at(guarded(component.name)));
    for (const NetId net : design.nets.ids()) {
      for (const Pin& pin : design.pins_of(design.nets[net])) nets_.emplace_back(key_of(pin), net);
    }
    std::ranges::sort(nets_);
  }

  Pin pin(const FlatCircuit::Pin& written) const {
    Pin found = owners_[written.component];
    const Master& master =
        design_.chip->library
            .masters[found.owner == Owner::block ? design_.blocks[found.index].master
                                                 : design_.cells[found.cell()].master];
    const auto own = std::ranges::find(master.pins, unescaped(*written.name), &MasterPin::name);
    found.master_pin = MasterPinId(own - master.pins.begin());
    found.offset = own->offset;
    return found;
  }

  NetId net_of(const Pin& pin) const {
    const auto found = std::ranges::lower_bound(nets_, std::pair(key_of(pin), NetId()));
    return found != nets_.end() && found->first == key_of(pin) ? found->second : NetId();
  }

 private:
  using Key = std::tuple<Owner, int, MasterPinId>;
  static Key key_of(const Pin& pin) { return {pin.owner, pin.index, pin.master_pin}; }

  const Design& design_;
  std::vector<Pin> owners_;
  std::vector<std::pair<Key, NetId>> nets_;
};

/// All nets of a circuit that was flattened with cuts, in its order. Fills in the partitions' pins.
std::vector<LevelNet> nets_of(const FlatCircuit& circuit, const Design& design,
                              std::span<Partition> partitions) {
  const PinFinder finder(design, circuit);
  std::vector<LevelNet> nets;
  for (const std::string& name : circuit.nets) nets.push_back({name});
  for (const auto& [net, value] : circuit.constants) nets[net].constant = value;
  for (int index = 0; const FlatCircuit::Port& port : circuit.ports)
    nets[port.net].pins.push_back({Owner::terminal, index++});
  for (const FlatCircuit::Pin& pin : circuit.pins) nets[pin.net].pins.push_back(finder.pin(pin));
  for (LevelNet& net : nets) net.whole = net.pins.empty() ? NetId() : finder.net_of(net.pins[0]);

  // A net may run through several partitions before it meets a pin.
  for (bool has_spread = true; std::exchange(has_spread, false);) {
    for (const FlatCircuit::Cut& cut : circuit.cuts) {
      for (const FlatCircuit::CutPort& port : cut.ports) {
        if (port.outer_net < 0 || nets[port.net].whole == nets[port.outer_net].whole) continue;
        nets[port.net].whole = nets[port.outer_net].whole =
            std::max(nets[port.net].whole, nets[port.outer_net].whole);
        has_spread = true;
      }
    }
  }
  for (int index = 0; const FlatCircuit::Cut& cut : circuit.cuts) {
    for (int pin = 0; const FlatCircuit::CutPort& port : cut.ports) {
      partitions[index].pins.push_back({port.name, port.direction, nets[port.net].whole});
      nets[port.net].ports.push_back({index, pin});
      if (port.outer_net >= 0) nets[port.outer_net].ports.push_back({index, pin});
      ++pin;
    }
    ++index;
  }
  return nets;
}

}  // namespace

LevelNetlist cut_at_modules(Files& files, std::span<const std::filesystem::path> paths,
                            std::string_view top, const lef::Library& library, const Design& design,
                            std::span<Partition> partitions, const MayShare& may_share) {
  Sources sources(files);
  const std::vector<Module> modules = read_modules(
      sources, paths, [&](std::string_view name) { return library.macros.contains(name); });
  const Module& top_level = top_module(modules, top, library, {paths[0].string()});
  std::vector<std::string> cuts;
  for (const Partition& partition : partitions) cuts.push_back(partition.name + "/");
  // Its warnings were given when the netlist was first read.
  const FlatCircuit circuit = Reading::on_exact_grid(
      [&](Reading& again) { return flattened(sources, modules, top_level, library, again, cuts); });

  std::vector<LevelNetlist> levels(partitions.size());
  LevelNetlist above{std::string(top_level.name)};
  for (int index = 0; LevelNet & net : nets_of(circuit, design, partitions)) {
    const int cut = circuit.cut_of_net[index++];
    if (cut >= 0) net.name.erase(0, cuts[cut].size());
    (cut >= 0 ? levels[cut] : above).nets.push_back(std::move(net));
  }

  LevelTexts texts(modules, library);
  MasterNames names(design);
  const auto module_of = [&](int index) -> const Module& {
    return texts.named(circuit.cuts[index].module);
  };
  for (int index = 0; index < std::ssize(partitions); ++index) {
    int& original = partitions[index].original = 0;
    while (original < index &&
           (partitions[original].original != original ||
            texts.identity(module_of(original)) != texts.identity(module_of(index)) ||
            !may_share(original, index)))
      ++original;
    levels[index].module =
        original == index ? names.like(module_of(index).name) : levels[original].module;
    texts.replace(partitions[index].name, levels[index].module);
  }
  above.verilog = texts.file(top_level, above.module, "");
  for (int index = 0; index < std::ssize(partitions); ++index) {
    if (partitions[index].original == index)
      levels[index].verilog = texts.file(module_of(index), levels[index].module, cuts[index]);
    partitions[index].netlist = std::make_shared<LevelNetlist>(std::move(levels[index]));
  }
  return above;
}

}  // namespace quoin::verilog
