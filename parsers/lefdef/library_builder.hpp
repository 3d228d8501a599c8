// Takes from the LEFs what a design uses, in that design's database units.
#pragma once

#include "parsers/lefdef/lef.hpp"

namespace quoin {

class LibraryBuilder {
 public:
  /// Adds the grid and the layers to `library`. Names that are looked up are views into `source`.
  LibraryBuilder(const lef::Library& lef, const Source& source, Units units, Library& library);

  /// These add what is new, and fail on what no LEF defines.
  SiteId site(std::string_view name);
  MasterId master(std::string_view name, std::string_view instance);

  /// These give no id for an unknown name.
  LayerId layer(std::string_view name) const;
  MasterPinId pin(MasterId master, std::string_view name) const;

  const lef::Macro& macro(MasterId master) const { return *macros_[master]; }
  const Origin& origin_of(MasterId master) const { return macros_[master]->origin; }

 private:
  RealPoint scaled(RealPoint microns) const;
  Point rounded(RealPoint microns) const;
  Size size_of(RealPoint microns, std::string_view user) const;
  Master converted(std::string_view name, const lef::Macro& macro) const;

  const lef::Library& lef_;
  const Source& source_;
  Units units_;
  Library& library_;
  std::map<std::string_view, SiteId> sites_;
  std::map<std::string_view, MasterId> masters_;
  IdVector<MasterId, const lef::Macro*> macros_;
};

}  // namespace quoin
