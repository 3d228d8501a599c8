// Runs a script that was written for another tool, of whose commands only some are known.
#pragma once

#include "parsers/common/reading.hpp"
#include "parsers/io/files.hpp"
#include "parsers/tcl/command_arguments.hpp"

namespace quoin {

class FlowScript {
 public:
  using Query = std::function<std::vector<std::string>(const CommandArguments&)>;
  using Command = std::function<void(const CommandArguments&)>;

  /// `kind` is for messages, such as "an SDC file".
  FlowScript(Files& files, std::string kind);

  /// `flags` and `valued` are as CommandArguments takes them.
  void query(const char* name, std::string_view flags, std::string_view valued, const Query& find);
  void command(const char* name, std::string_view flags, std::string_view valued,
               const Command& apply);

  /// Becomes one warning, however often it is said.
  void notice(const std::string& what);
  /// Where the first was given, if any was.
  const std::optional<Origin>& first_notice() const { return first_notice_; }
  void run(const Source& source, Reading& reading);

  SafeInterpreter tcl;

 private:
  struct Notice {
    Origin first;
    int count = 0;
  };

  std::vector<std::string> unknown(std::span<const std::string_view> words);

  std::string kind_;
  std::map<std::string, Notice> notices_;
  std::optional<Origin> first_notice_;
};

}  // namespace quoin
