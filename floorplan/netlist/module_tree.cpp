#include "floorplan/netlist/module_tree.hpp"

namespace quoin {

ModuleId ModuleTree::add_path_of(std::string_view instance, char divider) {
  divider_ = divider;
  ModuleId module = top;
  for (std::size_t start = 0, at = 0; at < instance.size(); ++at) {
    if (instance[at] == '\\') {
      ++at;
    } else if (instance[at] == divider) {
      const std::string_view name = instance.substr(start, at - start);
      start = at + 1;
      if (const auto known = children_[module].find(name); known != children_[module].end()) {
        module = known->second;
        continue;
      }
      const ModuleId child = modules_.add({std::string(name), module, modules_[module].depth + 1});
      children_[module].emplace(name, child);
      module = children_.add({});
    }
  }
  return module;
}

std::string ModuleTree::path_of(ModuleId module) const {
  std::string path = modules_[module].name;
  while (modules_[module].depth > 1) {
    module = modules_[module].parent;
    path.insert(0, modules_[module].name + divider_);
  }
  return path;
}

ModuleId ModuleTree::common_ancestor(ModuleId a, ModuleId b) const {
  while (a != b) {
    ModuleId& deeper = modules_[a].depth > modules_[b].depth ? a : b;
    deeper = modules_[deeper].parent;
  }
  return a;
}

}  // namespace quoin
