#include "flows/cli/command_line.hpp"

#include <csignal>
#include <iostream>

#include <CLI/CLI.hpp>
#include <fmt/format.h>
#include <unistd.h>

#include "flows/cli/commands.hpp"
#include "flows/cli/generate_command.hpp"
#include "flows/cli/interrupt.hpp"
#include "flows/cli/progress_line.hpp"
#include "flows/run/options.hpp"
#include "flows/run/run.hpp"
#include "flows/writers/summary.hpp"
#include "version.hpp"

namespace quoin {
namespace {

enum ExitStatus { success = 0, not_legal = 1, bad_input = 2 };

void add_command(CLI::App& app, Request& request, const CommandForm& form) {
  CLI::App* sub = app.add_subcommand(form.name, form.help);
  sub->callback([&request, &form] { request.command = form.command; });
  sub->add_option(form.input(), request.design,
                  form.command == Command::pack
                      ? "A list of rectangles; - for standard input"
                      : "A .yal, .def, .aux, .blocks, .hardblocks, .block or .nodes file")
      ->type_name("")
      ->required();
  if (form.placement != CommandForm::Placement::none) {
    sub->add_option("PLACEMENT", request.placement, "A .pl, .def or .json file")
        ->type_name("")
        ->required(form.placement == CommandForm::Placement::required);
  }
  for (const Option& option : options()) {
    if (!option.applies_to(form.command)) continue;
    const std::string flag = option.flags();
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
}

Ending execute(Request request, Communicator& ranks) {
  if (request.command == Command::convert && request.outputs.empty())
    throw InputError("convert needs at least one -o FILE");
  if (!ranks.leads()) request.outputs.clear();
  Result result;
  {
    ProgressLine line;
    Observer observer;
    if (ranks.leads())
      observer.warn = [](const std::string& warning) { std::cerr << warning << '\n'; };
    if (searches(request.command)) observer.stop = stop_on_interrupt();
    if (ranks.leads() && !request.quiet && isatty(STDERR_FILENO) != 0) {
      observer.progress = [&](const Progress& progress) { line.show(progress); };
    }
    result = run(request, observer, ranks);
  }
  if (ranks.leads() && (!request.quiet || !result.succeeded() || request.command == Command::info))
    std::cout << summary(result);
  if (!std::cout.flush()) throw InputError("cannot write to standard output");
  return result.succeeded() ? Ending{success} : Ending{not_legal, failure_line(result)};
}

/// In reverse, as CLI11 takes them. A bare --bins gets its value here, so that it cannot swallow
/// the name of the input.
std::vector<std::string> arguments_of(int argc, char** argv) {
  std::vector<std::string> arguments;
  for (int index = argc - 1; index > 0; --index) {
    const std::string next = arguments.empty() ? "" : arguments.back();
    const bool has_size =
        next == "file" || (next.find_first_of("0123456789.") == 0 &&
                           next.find_first_not_of("0123456789.xXeE+-") == std::string::npos);
    arguments.emplace_back(argv[index] == std::string_view("--bins") && !has_size ? "--bins=file"
                                                                                  : argv[index]);
  }
  return arguments;
}

Ending parse_and_execute(int argc, char** argv, Communicator& ranks) {
  ranks.require_same(fmt::format("{}", fmt::join(argv + 1, argv + argc, "\n")),
                     "was given other arguments than");
  Request request;
  CLI::App app("Quoin, a VLSI floorplanner.", "quoin");
  app.set_version_flag("--version", "quoin " QUOIN_VERSION);
  app.require_subcommand(1);
  app.footer("Exit status: 0 legal, 1 none found or violations, 2 bad input or usage.");
  for (const CommandForm& form : command_forms) add_command(app, request, form);
  GenerateCommand generator(app);
  try {
    app.parse(arguments_of(argc, argv));
  } catch (const CLI::Success& done) {
    return {ranks.leads() ? app.exit(done) : success};
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see quoin --help");
  }
  if (ranks.size() > 1 && (generator.was_chosen() || !searches(request.command)))
    throw InputError("only place and pack run on several ranks");
  if (!generator.was_chosen()) return execute(request, ranks);
  generator.run();
  return {success};
}

Ending ending_of(int argc, char** argv, Communicator& ranks) {
  try {
    return parse_and_execute(argc, argv, ranks);
  } catch (const RankEnded&) {
    return {};  // the communicator knows how it ended
  } catch (const Infeasible& error) {
    return {not_legal, error.what()};
  } catch (const Error& error) {
    return {bad_input, error.what()};
  } catch (const std::bad_alloc&) {
    return {bad_input, "quoin: error: out of memory"};
  } catch (const std::exception& error) {
    return {bad_input, Error(error.what()).what()};
  }
}

}  // namespace

int run_command_line(int argc, char** argv, Communicator& ranks) {
  std::signal(SIGXFSZ, SIG_IGN);  // a file size limit is then an error that we report
  const Ending ending = ranks.finish(ending_of(argc, argv, ranks));
  if (ranks.leads() && !ending.message.empty()) std::cerr << ending.message << '\n';
  // mpirun kills the job as soon as one rank fails, which must not be before the leader has spoken.
  return ranks.leads() ? ending.status : success;
}

}  // namespace quoin
