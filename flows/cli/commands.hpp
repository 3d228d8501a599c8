// The commands that read a design, as the help and the man page show them.
#pragma once

#include <array>

#include "flows/model/request.hpp"

namespace quoin {

struct CommandForm {
  enum class Placement { none, optional, required, two };
  /// What is done beyond one run.
  enum class Tool { none, diff, explore, edit };

  Command command;
  const char* name;
  const char* help;
  Placement placement = Placement::none;
  Tool tool = Tool::none;

  const char* input() const { return command == Command::pack ? "RECTANGLES" : "DESIGN"; }
};

inline constexpr std::array command_forms{
    CommandForm{Command::place, "place", "Floorplan a circuit"},
    CommandForm{Command::pack, "pack", "Pack a list of rectangles"},
    CommandForm{Command::check, "check", "Verify and measure a placement",
                CommandForm::Placement::required},
    CommandForm{Command::legalize, "legalize", "Make a placement legal with the least movement",
                CommandForm::Placement::required},
    CommandForm{Command::convert, "convert", "Write or draw without placing",
                CommandForm::Placement::optional},
    CommandForm{Command::info, "info", "Counts, areas and utilisation"},
    CommandForm{Command::check, "diff", "Show how two placements differ",
                CommandForm::Placement::two, CommandForm::Tool::diff},
    CommandForm{Command::place, "explore",
                "Run the command after -- on several floorplans, and keep the best",
                CommandForm::Placement::none, CommandForm::Tool::explore},
    CommandForm{Command::place, "edit", "Move macros by hand, in a browser",
                CommandForm::Placement::none, CommandForm::Tool::edit},
};

}  // namespace quoin
