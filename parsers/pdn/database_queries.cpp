#include "parsers/pdn/database_queries.hpp"

#include <fmt/format.h>

#include "floorplan/support/names.hpp"

namespace quoin {
namespace {

using Methods = std::map<std::string, std::string, std::less<>>;

void define_object(FlowScript& script, const std::string& name, Methods methods) {
  script.tcl.define(
      name.c_str(),
      [&script, methods = std::move(methods)](std::span<const std::string_view> words) {
        const std::string_view method = words.size() > 1 ? words[1] : "";
        if (const auto found = methods.find(method); found != methods.end())
          return std::vector{found->second};
        script.notice(
            fmt::format("the database's {} is not modelled, and gives nothing", quote(method)));
        return std::vector<std::string>();
      },
      /*returns_text=*/true);
}

}  // namespace

void define_database_queries(FlowScript& script, const Design& design) {
  std::vector<std::string> macros;
  for (const Block& block : design.blocks) {
    const Master& master = design.chip->library.masters[block.master];
    if (master.kind != MasterClass::block) continue;
    const std::string master_object = fmt::format("_master{}", block.master.index());
    define_object(script, master_object,
                  {{"getName", master.name}, {"getType", "BLOCK"}, {"isBlock", "1"}});
    define_object(script, macros.emplace_back(fmt::format("_macro{}", macros.size())),
                  {{"getName", block.name}, {"getMaster", master_object}, {"isBlock", "1"}});
  }
  define_object(
      script, "_block",
      {{"getName", design.name}, {"getInsts", fmt::format("{}", fmt::join(macros, " "))}});
  define_object(script, "_chip", {{"getBlock", "_block"}});
  define_object(script, "_database", {{"getChip", "_chip"}});
  script.tcl.define_in_tcl(R"(namespace eval ord {
    proc get_db {} { return _database }
    proc get_db_block {} { return _block }
  })");
}

}  // namespace quoin
