// libFuzzer targets for the readers; `--reader=NAME` picks one. An input is several files, each
// after a line "@@name". What a reader accepts must be consistent, and safe for the checker and
// measures.
#include <cstdio>
#include <cstdlib>

#include "constraints/check/checker.hpp"
#include "constraints/feasibility/conflicts.hpp"
#include "constraints/power/network.hpp"
#include "floorplan/metrics/wirelength.hpp"
#include "flows/commands/explore/flow_figures.hpp"
#include "parsers/formats.hpp"
#include "parsers/liberty/liberty.hpp"
#include "parsers/lists/rectangles.hpp"
#include "parsers/lists/stream.hpp"
#include "parsers/pdn/power_script.hpp"
#include "parsers/rules/constraint_file.hpp"
#include "parsers/sdc/sdc.hpp"
#include "parsers/verilog/new_floor.hpp"

namespace quoin {
namespace {

/// A few bytes may rightly ask for millions, which would only test the fuzzer's patience.
constexpr std::int64_t most_rectangles = 300;

void require(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "accepted, though not so: %s\n", what);
  std::abort();
}

Files files_in(std::string_view input) {
  Files files;
  files.leave_the_disk();
  while (input.starts_with("@@")) {
    const std::size_t name_end = std::min(input.find('\n'), input.size());
    const std::size_t end = std::min(input.find("\n@@", name_end), input.size());
    const std::size_t start = std::min(name_end + 1, end);
    files.hold(input.substr(2, name_end - 2), std::string(input.substr(start, end - start)));
    input.remove_prefix(std::min(end + 1, input.size()));
  }
  return files;
}

/// The first that is there, or else the last.
const char* first_of(Files& files, std::initializer_list<const char*> names) {
  return *std::find_if(names.begin(), names.end() - 1,
                       [&](const char* name) { return files.exists(name); });
}

void exercise(const Circuit& circuit, Placement placement) {
  const Design& design = circuit.design;
  for (const Block& block : design.blocks)
    require(block.size.shorter() >= 0 && block.size.longer() <= max_coord, "sizes are in range");
  for (const Pin& pin : design.pins) require(!design.owner_name(pin).empty(), "pins have owners");
  for (std::size_t block = placement.blocks.size(); block < design.blocks.size(); ++block)
    placement.blocks.push_back({Rect::at({}, design.blocks[block].size)});
  const double length = hpwl(design, placement);
  require(std::isfinite(length) && length >= 0, "the wirelength is a length");
  check(design, circuit.constraints, placement);
  refuse_conflicts(design, circuit.constraints);
}

void exercise(const Circuit& circuit) {
  exercise(circuit, circuit.placement);
}

void yal(Files& files, Reading& reading) {
  exercise(read_circuit(files, "a.yal", {}, reading));
}

void bookshelf(Files& files, Reading& reading) {
  exercise(read_circuit(files, first_of(files, {"a.aux", "a.nodes", "a.blocks"}), {}, reading));
}

void lefdef(Files& files, Reading& reading) {
  lef::Library library;
  lef::read_into(library, files.open("a.lef"));
  Circuit circuit = read_circuit(files, "a.def", library, reading);
  if (files.exists("a.xml")) read_constraint_file(files.open("a.xml"), circuit, reading);
  read_placement(files, "a.def", circuit.design, library, reading);
  exercise(circuit);
}

void rectangles(Files& files, Reading& reading) {
  const Source source = files.open(first_of(files, {"a.2bp", "a.txt"}));
  for (const Size size : read_streamed_sizes(source.text()).sizes)
    require(size.shorter() > 0 && size.longer() <= max_coord, "streamed sizes are in range");
  exercise(read_rectangles(source, {}, reading, most_rectangles));
}

void constraints(Files& files, Reading& reading) {
  Circuit circuit = read_circuit(files, "a.blocks", {}, reading);
  read_constraint_file(files.open("a.xml"), circuit, reading);
  exercise(circuit);
}

void placement(Files& files, Reading& reading) {
  const Circuit circuit = read_circuit(files, "a.blocks", {}, reading);
  const char* name = first_of(files, {"p.json", "p.def", "p.pl"});
  // What the one refuses, the other may take.
  try {
    const EarlierPlacement earlier =
        read_earlier_placement(files, name, circuit.design, {}, reading);
    for (const EarlierPlacement::Stray& stray : earlier.strays)
      require(!stray.placed.box.is_inverted(), "sizes are not negative");
  } catch (const InputError&) {
  }
  exercise(circuit, read_placement(files, name, circuit.design, {}, reading));
}

void liberty_file(Files& files, Reading& /*reading*/) {
  TimingData data;
  liberty::read_into(data.library, files.open("a.lib"), [](std::string_view) { return true; });
  for (const auto& [name, cell] : data.library.cells) {
    for (const TimingArc& arc : cell.arcs) {
      require(std::max(arc.from, arc.to) < std::ssize(cell.pins), "arcs join pins of their cell");
      if (!arc.delays[0].empty()) arc.delays[0].at(1, 1);
    }
  }
}

void sdc_file(Files& files, Reading& reading) {
  files.hold("a.lef", "MACRO f SIZE 1 BY 1 ; PIN c END c PIN d END d PIN q END q END f");
  files.hold("a.def",
             R"(UNITS DISTANCE MICRONS 100 ; COMPONENTS 2 ; - a f ; - m/b[0] f ; END COMPONENTS
    PINS 3 ; - clk + NET clk + DIRECTION INPUT ; - i[0] + NET i + DIRECTION INPUT ;
    - o + NET o + DIRECTION OUTPUT ; END PINS
    NETS 4 ; - clk ( PIN clk ) ( a c ) ( m/b[0] c ) ; - i ( PIN i[0] ) ( a d ) ;
    - n ( a q ) ( m/b[0] d ) ; - o ( m/b[0] q ) ( PIN o ) ; END NETS END DESIGN)");
  lef::Library library;
  lef::read_into(library, files.open("a.lef"));
  const Circuit circuit = read_circuit(files, "a.def", library, reading);
  TimingData data;
  sdc::read_into(data, std::array{std::filesystem::path("a.sdc")}, circuit.design, files, reading);
  for (const SdcClock& clock : data.constraints.clocks)
    require(clock.name.empty() || clock.generation || clock.waveform.period > 0,
            "periods are positive");
}

void netlist(Files& files, Reading& reading) {
  lef::Library library;
  lef::read_into(library, files.open("a.lef"));
  const std::array paths{std::filesystem::path("a.v")};
  const verilog::FlatCircuit flat = verilog::read_netlist(files, paths, "", library, reading);
  verilog::FloorChoice floor{.utilization = 50};
  if (files.exists("a.tcl"))
    floor.tracks = verilog::read_track_script("a.tcl", library, files, reading);
  const Circuit circuit =
      read_def_circuit(verilog::as_def(flat, floor, library, "a.v"), library, reading);
  require(circuit.design.blocks.size() + circuit.design.cells.size() == flat.components.size(),
          "every instance is in the DEF");
  exercise(circuit);
}

void power_script(Files& files, Reading& reading) {
  files.hold("a.lef", R"(LAYER m1 DIRECTION HORIZONTAL ; PITCH 0.4 ; WIDTH 0.2 ; END m1
    LAYER m2 DIRECTION VERTICAL ; PITCH 0.4 ; WIDTH 0.2 ; END m2
    LAYER m3 DIRECTION HORIZONTAL ; PITCH 0.4 ; WIDTH 0.2 ; END m3 SITE s SIZE 1 BY 9 ; END s
    MACRO ram CLASS BLOCK ; SIZE 9 BY 9 ; OBS LAYER m2 ; RECT 0 0 9 9 ; END
    PIN VDD USE POWER ; PORT LAYER m2 ; RECT 1 0 2 9 ; END END VDD END ram)");
  files.hold("a.def", R"(UNITS DISTANCE MICRONS 100 ; DIEAREA ( 0 0 ) ( 4000 4000 ) ;
    ROW a s 500 500 N DO 30 BY 1 STEP 100 0 ; ROW b s 500 1400 FS DO 30 BY 1 STEP 100 0 ;
    COMPONENTS 1 ; - m ram + PLACED ( 950 600 ) N ; END COMPONENTS END DESIGN)");
  lef::Library library;
  lef::read_into(library, files.open("a.lef"));
  const Circuit circuit = read_circuit(files, "a.def", library, reading);
  const PowerGrid grid = read_power_script(files.open("a.tcl"), circuit, files, reading).grid;
  for (const PowerWire& wire :
       PowerNetworkBuilder(circuit.design, grid).built(circuit.placement.blocks).wires)
    require(wire.supply >= 0 && wire.supply < std::ssize(grid.supplies), "wires have supplies");
}

void metrics(Files& files, Reading& /*reading*/) {
  const FlowFigures figures = parse_figures(files.open("a.json"));
  const Ranking ranking{{{"length"}, {"timing.tns", true}}, {{"overflow", "0"}}};
  if (!ranking.objection_to(figures).empty()) return;
  for (const double score : ranking.score_of(figures))
    require(std::isfinite(score), "scores can be compared");
}

using Reader = void (*)(Files&, Reading&);
Reader chosen = nullptr;

}  // namespace
}  // namespace quoin

// NOLINTBEGIN(readability-identifier-naming): the names are libFuzzer's
extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  using namespace quoin;
  const std::map<std::string_view, Reader> readers{{"--reader=yal", yal},
                                                   {"--reader=bookshelf", bookshelf},
                                                   {"--reader=lefdef", lefdef},
                                                   {"--reader=rectangles", rectangles},
                                                   {"--reader=constraints", constraints},
                                                   {"--reader=placement", placement},
                                                   {"--reader=liberty", liberty_file},
                                                   {"--reader=pdngen", power_script},
                                                   {"--reader=sdc", sdc_file},
                                                   {"--reader=metrics", metrics},
                                                   {"--reader=verilog", netlist}};
  for (const char* argument : std::span(*argv, *argc)) {
    if (readers.contains(argument)) chosen = readers.at(argument);
  }
  require(chosen != nullptr, "--reader names a reader");
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace quoin;
  Files files = files_in({data, size});
  try {
    Reading::on_exact_grid([&](Reading& reading) { chosen(files, reading); });
  } catch (const Error& error) {
    require(std::string_view(error.what()).find('\n') == std::string_view::npos,
            "an error is one line");
  }
  return 0;
}
// NOLINTEND(readability-identifier-naming)
