// The hierarchy of module instances that a flat netlist's names still show.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "floorplan/support/ids.hpp"

namespace quoin {

class ModuleTree {
 public:
  struct Module {
    /// The last part of its path. Empty for the top.
    std::string name;
    ModuleId parent;
    int depth = 0;
  };
  static constexpr ModuleId top{0};

  /// Adds the modules on an instance's path, and returns the innermost. A divider after a backslash
  /// is part of a name.
  ModuleId add_path_of(std::string_view instance, char divider);

  const IdVector<ModuleId, Module>& modules() const { return modules_; }
  /// As instance names spell it. Empty for the top.
  std::string path_of(ModuleId module) const;
  ModuleId common_ancestor(ModuleId a, ModuleId b) const;

 private:
  char divider_ = '/';
  IdVector<ModuleId, Module> modules_{Module{}};
  IdVector<ModuleId, std::map<std::string, ModuleId, std::less<>>> children_ =
      decltype(children_)(1);
};

}  // namespace quoin
