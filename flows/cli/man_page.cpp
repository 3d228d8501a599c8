// Fills the tables of commands and options into quoin.1.in, so that the page cannot fall behind.
#include <fmt/format.h>

#include "flows/cli/commands.hpp"
#include "flows/run/options.hpp"
#include "flows/writers/common/output_files.hpp"
#include "version.hpp"

namespace quoin {
namespace {

std::string roff_item(std::string_view term, std::string_view operands, std::string_view help) {
  std::string item;
  for (const char letter : fmt::format(".TP\n\\fB{}\\fR {}\n{}\n", term, operands, help))
    item += letter == '-' ? "\\-" : std::string(1, letter);
  return item;
}

std::string command_items() {
  constexpr std::array placements{"", " [PLACEMENT]", " PLACEMENT", " BEFORE AFTER"};
  std::string items;
  for (const CommandForm& form : command_forms) {
    items += roff_item(form.name,
                       std::string(form.input()) + placements.at(static_cast<int>(form.placement)),
                       form.help);
  }
  return items;
}

std::string option_sections() {
  constexpr std::array titles{"THE SHAPE (AT MOST ONE)", "THE PROBLEM", "THE SEARCH", "OUTPUT",
                              "GENERAL"};
  std::string sections = ".SH OPTIONS\n";
  for (int group = 0; const char* title : titles) {
    sections += fmt::format(".SS {}\n", title);
    for (const Option& option : options()) {
      if (static_cast<int>(option.group) == group)
        sections += roff_item(option.flags(), option.value, option.help);
    }
    ++group;
  }
  return sections;
}

}  // namespace
}  // namespace quoin

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("usage: quoin-man-page TEMPLATE OUTPUT");
  quoin::PendingFile page(argv[2]);
  page.write(fmt::format(
      fmt::runtime(quoin::Files().open(argv[1]).text()), fmt::arg("version", QUOIN_VERSION),
      fmt::arg("commands", quoin::command_items()), fmt::arg("options", quoin::option_sections())));
  page.commit();
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
