// The quoin command: a thin shell over run().
#include <csignal>
#include <iostream>

#include <CLI/CLI.hpp>
#include <unistd.h>

#include "flows/cli/generate_command.hpp"
#include "flows/cli/interrupt.hpp"
#include "flows/cli/progress_line.hpp"
#include "flows/options.hpp"
#include "flows/run.hpp"
#include "flows/summary.hpp"

namespace quoin {
namespace {

enum ExitStatus { success = 0, not_legal = 1, bad_input = 2 };

CLI::App* add_command(CLI::App& app, Request& request, Command command, const char* name,
                      const char* help) {
  CLI::App* sub = app.add_subcommand(name, help);
  sub->callback([&request, command] { request.command = command; });
  const bool packs = command == Command::pack;
  sub->add_option(packs ? "RECTANGLES" : "DESIGN", request.design,
                  packs ? "A list of rectangles; - for standard input"
                        : "A .yal, .def, .aux, .blocks, .hardblocks or .block file")
      ->type_name("")
      ->required();
  for (const Option& option : options()) {
    if (!option.applies_to(command)) continue;
    const std::string flag = (option.name == "output" ? "-o,--" : "--") + std::string(option.name);
    const auto set = [&request, &option](const std::string& value) {
      set_option(request, option.name, value);
    };
    if (option.value.empty()) {
      sub->add_flag_callback(
          flag, [set] { set(""); }, std::string(option.help));
    } else {
      sub->add_option(flag)
          ->description(std::string(option.help))
          ->type_name(std::string(option.value))
          ->take_all()
          ->each(set);
    }
  }
  return sub;
}

int execute(const Request& request) {
  Result result;
  {
    ProgressLine line;
    Observer observer{.warn = [](const std::string& warning) { std::cerr << warning << '\n'; }};
    if (searches(request.command)) observer.stop = stop_on_interrupt();
    if (!request.quiet && isatty(STDERR_FILENO) != 0) {
      observer.progress = [&](const Progress& progress) { line.show(progress); };
    }
    result = run(request, observer);
  }
  if (!request.quiet || !result.succeeded() || request.command == Command::info)
    std::cout << summary(result) << std::flush;
  if (result.succeeded()) return success;
  std::cerr << failure_line(result) << '\n';
  return not_legal;
}

/// In reverse, as CLI11 takes them. A bare --bins gets its value here, so that it cannot swallow
/// the name of the input.
std::vector<std::string> arguments_of(int argc, char** argv) {
  std::vector<std::string> arguments;
  for (int index = argc - 1; index > 0; --index) {
    const std::string next = arguments.empty() ? "" : arguments.back();
    const bool has_size =
        next == "file" ||
        (!next.empty() && next.find_first_not_of("0123456789.xX") == std::string::npos);
    arguments.emplace_back(argv[index] == std::string_view("--bins") && !has_size ? "--bins=file"
                                                                                  : argv[index]);
  }
  return arguments;
}

int parse_and_execute(int argc, char** argv) {
  Request request;
  CLI::App app("Quoin, a VLSI floorplanner.", "quoin");
  app.set_version_flag("--version", "quoin " QUOIN_VERSION);
  app.require_subcommand(1);
  app.footer("Exit status: 0 legal, 1 none found or violations, 2 bad input or usage.");
  const auto add_placement = [&](CLI::App* command) {
    return command->add_option("PLACEMENT", request.placement, "A .pl, .def or .json file")
        ->type_name("");
  };
  add_command(app, request, Command::place, "place", "Floorplan a circuit");
  add_command(app, request, Command::pack, "pack", "Pack a list of rectangles");
  add_placement(
      add_command(app, request, Command::check, "check", "Verify and measure a placement"))
      ->required();
  add_placement(add_command(app, request, Command::legalize, "legalize",
                            "Make a placement legal with the least movement"))
      ->required();
  add_placement(
      add_command(app, request, Command::convert, "convert", "Write or draw without placing"));
  add_command(app, request, Command::info, "info", "Counts, areas and utilisation");
  GenerateCommand generator(app);
  try {
    app.parse(arguments_of(argc, argv));
  } catch (const CLI::Success& done) {
    return app.exit(done);
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see quoin --help");
  }
  if (!generator.was_chosen()) return execute(request);
  generator.run();
  return success;
}

}  // namespace
}  // namespace quoin

int main(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // a file size limit is then an error that we report
  try {
    return quoin::parse_and_execute(argc, argv);
  } catch (const quoin::Infeasible& error) {
    std::cerr << error.what() << '\n';
    return quoin::not_legal;
  } catch (const quoin::Error& error) {
    std::cerr << error.what() << '\n';
  } catch (const std::bad_alloc&) {
    std::cerr << "quoin: error: out of memory\n";
  } catch (const std::exception& error) {
    std::cerr << "quoin: error: " << error.what() << '\n';
  }
  return quoin::bad_input;
}
