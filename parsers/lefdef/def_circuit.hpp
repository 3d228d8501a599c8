// A DEF with its LEFs, as a circuit or as a placement of one.
#pragma once

#include "parsers/io/files.hpp"
#include "parsers/lefdef/def.hpp"
#include "parsers/lefdef/lef.hpp"

namespace quoin {

/// A floor that was made for a netlist, in database units.
struct NewFloor {
  struct LayerTracks {
    std::string layer;
    Point offset;
    Point pitch;
  };
  std::string site;
  Size site_size;
  /// Each as disjoint rectangles.
  std::vector<Rect> die;
  std::vector<Rect> core;
  /// A layer may have several.
  std::vector<LayerTracks> tracks;
};

/// What the DEF writer needs in order to change the macros and nothing else.
struct DefOriginal {
  DefOriginal(Files& files, const std::filesystem::path& path) : source(files.open(path)) {}
  DefOriginal(std::string name, std::string text) : source(std::move(name), std::move(text)) {}

  struct AttachedBlockage {
    int block;
    def::Blockage blockage;
  };

  Source source;
  /// By block.
  std::vector<def::Component> macros;
  /// By cell: its placement as written, or else an empty text before its final ";".
  IdVector<CellId, std::string_view> cell_places;
  /// The blockages of any layer that belong to a macro.
  std::vector<AttachedBlockage> attached;
  /// By terminal.
  IdVector<TerminalId, def::IoPin> pins;
  std::optional<NewFloor> new_floor;
  bool is_from_netlist = false;
  /// Where to add regions and blockages, and those that there are, each region with its members.
  std::vector<def::Section> sections;
  std::vector<def::Blockage> blockages;
  std::vector<std::pair<def::Region, std::set<std::string_view>>> regions;
  std::string_view end;
  std::vector<def::Row> rows;
  std::vector<def::TrackSet> tracks;
  char divider = '/';

  /// Null if the file has none.
  const def::Section* section(std::string_view name) const;
};

/// Which components of a DEF are macros that may move, and where its pads go.
struct MacroChoice {
  /// Patterns of masters that are macros whatever their CLASS.
  std::vector<std::string> masters;
  bool moves_fixed = false;
  /// From the die's edge, in microns.
  std::optional<double> pad_offset;
};

/// Fills in the rest of `original`, and keeps it in the circuit.
Circuit read_def_circuit(const std::shared_ptr<DefOriginal>& original, const lef::Library& library,
                         Reading& reading, const MacroChoice& choice = {});

/// `library` gives the shapes of soft blocks, and may be empty for a design with none.
/// If there is an `earlier`, it takes the blocks that the design does not have.
Placement read_def_placement(const Source& source, const Design& design,
                             const lef::Library& library, Reading& reading,
                             EarlierPlacement* earlier = nullptr);

}  // namespace quoin
