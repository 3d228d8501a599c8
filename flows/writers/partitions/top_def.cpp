#include <set>

#include "flows/writers/common/formats.hpp"
#include "flows/writers/def/def_edits.hpp"
#include "flows/writers/partitions/partitions.hpp"
#include "parsers/verilog/netlist_def.hpp"

namespace quoin {
namespace {

std::string_view between(const char* first, const char* last) {
  return {first, static_cast<std::size_t>(last - first)};
}

/// Edits the DEF of the whole chip, so that all its floor stays.
class TopDef {
 public:
  TopDef(const Result& result, const Source& source, def::File file)
      : result_(result), source_(source), file_(std::move(file)) {}

  std::string write() && {
    edit_components();
    edit_nets();
    return edited(source_, std::move(edits_));
  }

 private:
  const def::Section* section(std::string_view keyword) const {
    const auto found = std::ranges::find(file_.sections, keyword, &def::Section::keyword);
    return found == file_.sections.end() ? nullptr : &*found;
  }

  /// With the tap cells and their like that lie under a partition.
  std::set<std::string_view> hidden_components() const {
    const Design& design = result_.design;
    std::set<std::string_view> hidden;
    for (const Partition& partition : result_.partitions) {
      for (const int macro : partition.macros) hidden.insert(design.blocks[macro].name);
      for (const CellId cell : partition.cells) hidden.insert(design.cells[cell].name);
    }
    IdVector<CellId, char> is_wired(design.cells.size());
    for (const Pin& pin : design.pins) {
      if (pin.owner == Owner::cell) is_wired[pin.cell()] = 1;
    }
    for (const CellId cell : design.cells.ids()) {
      if (design.cells[cell].fixed && is_wired[cell] == 0 &&
          std::ranges::any_of(result_.partitions, [&](const Partition& partition) {
            return overlap(partition.box, result_.placement().cells[cell].box);
          }))
        hidden.insert(design.cells[cell].name);
    }
    return hidden;
  }

  void edit_components() {
    const std::set<std::string_view> hidden = hidden_components();
    const std::string_view text = source_.text();
    for (const def::Component& component : file_.components) {
      if (!hidden.contains(component.name)) continue;
      const std::size_t dash = text.rfind('-', component.name.data() - text.data() - 1);
      const std::size_t start = text.find_last_not_of(" \t\r\n", dash - 1) + 1;
      const std::size_t note = text.find('#', text.rfind('\n', start) + 1);
      edits_.push_back(
          {between(&text[note < start ? dash : start], component.semicolon.end()), ""});
    }
    const def::Section& components = *section("COMPONENTS");
    edits_.push_back({components.count, std::to_string(file_.components.size() - edits_.size() +
                                                       result_.partitions.size())});
    for (const Partition& partition : result_.partitions)
      edits_.push_back({components.end.substr(0, 0),
                        fmt::format("- {} {} + FIXED {} {} ;\n", verilog::guarded(partition.name),
                                    partition.netlist->module, def_point(partition.box.low()),
                                    name_of(partition.orient))});
  }

  void edit_nets() {
    const def::Section* nets = section("NETS");
    if (nets == nullptr) return;
    std::string text = fmt::format("{} ;\n", result_.top_netlist->nets.size());
    for (const LevelNet& net : result_.top_netlist->nets) {
      std::vector<std::string> ports;
      for (const auto& [partition, pin] : net.ports)
        ports.push_back(verilog::guarded(result_.partitions[partition].name) + " " +
                        verilog::guarded(result_.partitions[partition].pins[pin].port));
      text += def_net(result_.design, net, ports, std::identity());
      // A net that runs through a partition is two nets here.
      for (const Pin& pin : net.pins) {
        if (pin.owner == Owner::terminal && !file_.pins[pin.index].net.empty())
          edits_.push_back({file_.pins[pin.index].net, verilog::guarded(net.name)});
      }
    }
    edits_.push_back({between(nets->count.data(), nets->end.data()), text});
  }

  const Result& result_;
  const Source& source_;
  def::File file_;
  std::vector<DefEdit> edits_;
};

}  // namespace

std::string to_top_def(const Result& result) {
  Result unfenced = result;
  unfenced.partitions.clear();
  unfenced.writes_cells = false;
  for (const Rect& channel : result.rowless_above)
    unfenced.constraints.rules.push_back({KeepOut{{{channel}}}});
  const Source source("top.def", to_updated_def(unfenced));
  return Reading::on_exact_grid([&](Reading& reading) {
    return TopDef(result, source, def::parse(source, reading)).write();
  });
}

}  // namespace quoin
