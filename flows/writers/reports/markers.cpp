// Violations as a KLayout marker database (.lyrdb).
#include <set>
#include <sstream>

#include <fmt/format.h>

#include "flows/text/xml.hpp"
#include "flows/writers/common/formats.hpp"

namespace quoin {

std::string to_markers(const Result& result) {
  const Units& units = result.design.units;
  const auto add = [](pugi::xml_node parent, const char* tag, const std::string& text) {
    parent.append_child(tag).text() = printable(text).c_str();
  };
  pugi::xml_document document;
  pugi::xml_node root = document.append_child("report-database");
  add(root, "description", "Quoin's checks");
  add(root, "generator", "quoin");
  add(root, "top-cell", result.design.name);
  pugi::xml_node categories = root.append_child("categories");
  add(root.append_child("cells").append_child("cell"), "name", result.design.name);
  pugi::xml_node items = root.append_child("items");

  std::set<std::string> known;
  const auto& [violations, warnings, waived] = result.verdict;
  for (const auto& [findings, suffix] :
       {std::pair(&violations, ""), {&waived, " waived"}, {&warnings, " warning"}}) {
    for (const Violation& finding : *findings) {
      const std::string category = finding.kind + suffix;
      if (known.insert(category).second) add(categories.append_child("category"), "name", category);
      pugi::xml_node item = items.append_child("item");
      add(item, "category", "'" + category + "'");
      add(item, "cell", result.design.name);
      const pugi::xml_node values = item.append_child("values");
      const Rect& box = finding.where;
      add(values, "value",
          fmt::format("box: ({},{};{},{})", units.text(box.left), units.text(box.bottom),
                      units.text(box.right), units.text(box.top)));
      std::string quoted;
      for (const char letter : finding.message)
        quoted +=
            letter == '\\' || letter == '\'' ? std::string{'\\', letter} : std::string{letter};
      add(values, "value", "text: '" + quoted + "'");
    }
  }
  std::ostringstream out;
  document.save(out, " ");
  return out.str();
}

}  // namespace quoin
