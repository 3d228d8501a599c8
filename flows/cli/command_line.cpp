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
#include "flows/commands/diff/diff.hpp"
#include "flows/commands/edit/server.hpp"
#include "flows/commands/explore/explore.hpp"
#include "flows/run/options.hpp"
#include "flows/run/run.hpp"
#include "flows/writers/reports/summary.hpp"
#include "version.hpp"

namespace quoin {
namespace {

enum ExitStatus { success = 0, not_legal = 1, bad_input = 2 };

/// All that a command line says.
struct Invocation {
  Request request;
  CommandForm::Tool tool = CommandForm::Tool::none;
  std::filesystem::path second_placement;
  Exploration exploration;
  int port = 0;
};

void add_exploration_options(CLI::App& command, Exploration& exploration) {
  command
      .add_option("--jobs", exploration.jobs,
                  "Runs of the flow at a time, on each rank (default 1)")
      ->type_name("N")
      ->check(CLI::Range(1, 1000).description(""));
  command.add_option("--timeout", exploration.timeout, "A run that takes more seconds is ended")
      ->type_name("S")
      ->check(CLI::Range(0.001, 1e9).description(""));
  command
      .add_option("--folder", exploration.folder,
                  "Where the runs are kept (default: the first output, as .explore)")
      ->type_name("FOLDER");
  command
      .add_option("--metrics", exploration.metrics,
                  "The flow's files of JSON (default: the last line of JSON that it prints)")
      ->type_name("PATTERN");
  const auto add_repeatable = [&](const char* flag, const char* value, const char* help,
                                  const std::function<void(const std::string&)>& take) {
    command.add_option_function(flag, take, help)->type_name(value)->trigger_on_parse();
  };
  Ranking& ranking = exploration.ranking;
  add_repeatable("--minimize", "KEY", "The least of this figure wins; further ones break ties",
                 [&](const std::string& key) {
                   ranking.goals.push_back({key, false});
                 });
  add_repeatable("--maximize", "KEY", "The same for the most", [&](const std::string& key) {
    ranking.goals.push_back({key, true});
  });
  add_repeatable("--require", "KEY=VALUE", "A candidate without it is out; repeatable",
                 [&](const std::string& text) {
                   const std::size_t equals = text.find('=');
                   if (equals == 0 || equals == std::string::npos)
                     throw InputError("--require takes a key and a value, such as overflow=0");
                   ranking.requirements.emplace_back(text.substr(0, equals),
                                                     text.substr(equals + 1));
                 });
}

void add_command(CLI::App& app, Invocation& invocation, const CommandForm& form) {
  Request& request = invocation.request;
  CLI::App* sub = app.add_subcommand(form.name, form.help);
  sub->callback([&invocation, &form] {
    invocation.request.command = form.command;
    invocation.tool = form.tool;
  });
  sub->add_option(form.input(), request.input.design,
                  form.command == Command::pack
                      ? "A list of rectangles; - for standard input"
                      : "A .v, .def, .yal, .aux, .blocks, .hardblocks, .block or .nodes file")
      ->type_name("")
      ->required();
  if (form.placement != CommandForm::Placement::none) {
    sub->add_option(form.placement == CommandForm::Placement::two ? "BEFORE" : "PLACEMENT",
                    request.input.placement, "A .pl, .def or .json file")
        ->type_name("")
        ->required(form.placement != CommandForm::Placement::optional);
  }
  if (form.placement == CommandForm::Placement::two)
    sub->add_option("AFTER", invocation.second_placement, "Another")->type_name("")->required();
  if (form.tool == CommandForm::Tool::explore)
    add_exploration_options(*sub, invocation.exploration);
  if (form.tool == CommandForm::Tool::edit)
    sub->add_option("--port", invocation.port, "On 127.0.0.1 (default: any that is free)")
        ->type_name("N")
        ->check(CLI::Range(0, 65535).description(""));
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

void print(const std::string& text) {
  if (!(std::cout << text << std::flush)) throw InputError("cannot write to standard output");
}

Observer observer_for(const Request& request, const Communicator& ranks, ProgressLine& line) {
  Observer observer;
  if (ranks.leads())
    observer.warn = [](const std::string& warning) { std::cerr << warning << '\n'; };
  if (searches(request.command)) observer.stop = stop_on_interrupt();
  if (ranks.leads() && !request.report.quiet && !request.search.verbose &&
      isatty(STDERR_FILENO) != 0)
    observer.progress = [&](const Progress& progress) { line.show(progress); };
  return observer;
}

Ending run_once(Request request, const Observer& observer, ProgressLine& line,
                Communicator& ranks) {
  if (request.command == Command::convert && request.output.files.empty())
    throw InputError("convert needs at least one -o FILE");
  request.output.is_written = ranks.leads();
  const Result result = run(request, observer, ranks);
  line.erase();
  if (ranks.leads() &&
      (!request.report.quiet || !result.succeeded() || request.command == Command::info))
    print(summary(result));
  return result.succeeded() ? Ending{success} : Ending{not_legal, failure_line(result)};
}

Ending execute(const Invocation& invocation, Communicator& ranks) {
  const Request& request = invocation.request;
  ProgressLine line;
  const Observer observer = observer_for(request, ranks, line);
  if (invocation.tool == CommandForm::Tool::diff) {
    const std::string differences = diff(request, invocation.second_placement, observer);
    if (!request.report.quiet) print(differences);
    return {success};
  }
  if (invocation.tool == CommandForm::Tool::explore) {
    const auto [text, failure] =
        explore(request, invocation.exploration, observer, ranks, [&](const std::string& news) {
          line.erase();
          if (!request.report.quiet) std::cerr << news + "\n";
        });
    if (ranks.leads() && (!request.report.quiet || !failure.empty())) print(text);
    return {failure.empty() ? success : not_legal, failure};
  }
  if (invocation.tool == CommandForm::Tool::edit) {
    EditSession session(request, observer);
    line.erase();
    serve_editor(session, invocation.port, observer.stop, [](const std::string& address) {
      print("Open " + address + " and end with Ctrl-C.\n");
    });
    return {success};
  }
  return run_once(request, observer, line, ranks);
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
  Invocation invocation;
  if (argc > 1 && argv[1] == std::string_view("explore")) {
    char** const dashes = std::find(argv, argv + argc, std::string_view("--"));
    if (dashes != argv + argc) invocation.exploration.command.assign(dashes + 1, argv + argc);
    argc = static_cast<int>(dashes - argv);
  }
  CLI::App app("Quoin, a VLSI floorplanner.", "quoin");
  app.set_version_flag("--version", "quoin " QUOIN_VERSION);
  app.require_subcommand(1);
  app.footer("Exit status: 0 legal, 1 none found or violations, 2 bad input or usage.");
  for (const CommandForm& form : command_forms) add_command(app, invocation, form);
  GenerateCommand generator(app);
  try {
    app.parse(arguments_of(argc, argv));
  } catch (const CLI::Success& done) {
    return {ranks.leads() ? app.exit(done) : success};
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see quoin --help");
  }
  if (ranks.size() > 1 && (generator.was_chosen() || !searches(invocation.request.command) ||
                           invocation.tool == CommandForm::Tool::edit))
    throw InputError("only place, pack and explore run on several ranks");
  if (!generator.was_chosen()) return execute(invocation, ranks);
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
  watch_signals();
  std::signal(SIGXFSZ, SIG_IGN);  // a file size limit is then an error that we report
  const Ending ending = ranks.finish(ending_of(argc, argv, ranks));
  if (ranks.leads() && !ending.message.empty()) std::cerr << ending.message << '\n';
  // mpirun kills the job as soon as one rank fails, which must not be before the leader has spoken.
  return ranks.leads() ? ending.status : success;
}

}  // namespace quoin
