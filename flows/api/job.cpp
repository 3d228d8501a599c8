// A job keeps a Request and the bytes of its files, and every run goes through run().
#include <fmt/format.h>

#include "flows/api/bridge.hpp"
#include "flows/api/lists.hpp"
#include "flows/api/rule_text.hpp"
#include "flows/run/load.hpp"
#include "flows/run/options.hpp"
#include "flows/run/run.hpp"
#include "flows/writers/reports/summary.hpp"
#include "parsers/lefdef/lef.hpp"
#include "parsers/rules/constraint_file.hpp"
#include "version.hpp"

namespace quoin {
namespace {

namespace fs = std::filesystem;

/// Its line numbers count the rules that constrain() has added.
constexpr const char* rules_file = "<rules>";

std::string as_constraint_file(const std::string& elements) {
  return "<constraints>" + elements + "</constraints>";
}

void set_options(Request& request, const Arguments& arguments) {
  for (const auto& [name, value] : arguments) {
    const Option& option = option_named(dashed(name));
    require_no_zero_byte(value);
    if (!option.applies_to(request.command))
      throw InputError(fmt::format("--{} does not go with this command", option.name));
    const bool is_switch = option.value.empty() || option.has_optional_value();
    if (is_switch && value == "false") continue;
    if (option.value.empty() && value != "true" && !value.empty())
      throw InputError(
          fmt::format("--{} is {}, but takes true or false", option.name, quote(value)));
    set_option(request, option.name, is_switch && value == "true" ? "file" : value);
  }
}

Observer observer_for(const Hooks& hooks, const std::vector<std::string>& known_warnings) {
  const auto warn = [&](const std::string& warning) {
    if (hooks.on_warning && std::ranges::count(known_warnings, warning) == 0)
      hooks.on_warning(warning);
  };
  const auto report = [&](const Progress& progress) {
    if (hooks.on_progress)
      hooks.on_progress({progress.fraction, progress.stage, progress.area, progress.hpwl});
  };
  return {warn, report, hooks.stop};
}

}  // namespace

struct Job::State {
  /// What a new design starts from: the LEFs.
  Request libraries;
  Request problem;
  std::string rules;
  std::shared_ptr<const Design> design;
  /// Those that the caller has been given.
  std::vector<std::string> warnings;

  /// Applies `edit` to a copy, which takes the place of `state` only if nothing is thrown.
  static std::vector<std::string> change(std::shared_ptr<const State>& state, const auto& edit) {
    auto next = std::make_shared<State>(*state);
    std::vector<std::string> news = with_public_errors([&] { return edit(*next); });
    state = std::move(next);
    return news;
  }

  const Design& required_design() const {
    if (!design) throw InputError("there is no design yet; read one first");
    return *design;
  }

  void start_over(const Arguments& options) {
    *this = {libraries, libraries};
    problem.input.files.remember();
    set_options(problem, options);
  }

  /// Reads all files now, and returns the new warnings.
  std::vector<std::string> reload() {
    validate(problem);
    Request reading = problem;
    reading.command = Command::info;   // which takes circuits and lists alike
    reading.rules.scale_pads = false;  // the outline that it needs may come later
    Loaded loaded = Loader(problem.input.files).load(reading);
    design = std::make_shared<Design>(std::move(loaded.circuit.design));
    std::vector<std::string> news;
    for (const Warning& warning : loaded.warnings) {
      if (std::ranges::count(warnings, warning.text()) == 0) news.push_back(warning.text());
    }
    std::ranges::copy(news, std::back_inserter(warnings));
    return news;
  }

  /// Reads one rule on its own, which is much quicker than reading the design again.
  void try_rule(const std::string& element) const {
    const std::string text =
        as_constraint_file(std::string(std::ranges::count(rules, '\n'), '\n') + element);
    Circuit names{{.blocks = required_design().blocks, .chip = design->chip}};
    const auto is_rule = [&](auto... starts) { return (element.starts_with(starts) || ...); };
    for (const CellId cell : design->cells.ids()) {
      if (is_rule("<fence", "<pads") || is_cover(*design, cell))
        names.design.cells.add(design->cells[cell]);
    }
    if (is_rule("<net")) names.design.nets = design->nets;
    if (is_rule("<pin", "<mirror-pins")) names.design.terminals = design->terminals;
    Reading::on_exact_grid([&](Reading& reading) {
      if (design->chip) reading.fix_steps(design->units.steps);
      read_constraint_file({rules_file, text}, names, reading);
    });
  }

  Floorplan run(Command command, const fs::path& placement, const Arguments& options,
                const Hooks& hooks) const {
    const auto data = with_public_errors([&] {
      required_design();
      require_no_zero_byte(placement.native());
      if (placement.empty() && (command == Command::check || command == Command::legalize))
        throw InputError("the name of the placement is empty");
      Request request = problem;
      request.command = command;
      if (!placement.empty()) request.input.placement = request.input.files.unheld(placement);
      request.input.files.hold(rules_file, as_constraint_file(rules));
      request.input.constraint_files.emplace_back(rules_file);
      set_options(request, options);
      return std::make_shared<Floorplan::Data>(
          Floorplan::Data{quoin::run(request, observer_for(hooks, warnings))});
    });
    if (moves_blocks(command) && !data->succeeded())
      throw NoPlacement(failure_line(*data), Floorplan(data));
    return Floorplan(data);
  }
};

std::string_view version() {
  return QUOIN_VERSION;
}

Argument::Argument(std::string key, double number)
    : name(std::move(key)), value(fmt::format("{}", number)) {}

Argument::Argument(std::string key, double width, double height)
    : name(std::move(key)), value(fmt::format("{}x{}", width, height)) {}

Job::Job() : state_(std::make_shared<State>()) {}

void Job::read_lef(const fs::path& path) {
  State::change(state_, [&](State& next) {
    require_no_zero_byte(path.native());
    Files& files = next.libraries.input.files;
    files.remember();
    lef::Library library;
    lef::read_into(library,
                   files.open(next.libraries.input.lef_files.emplace_back(files.unheld(path))));
    return std::vector<std::string>();
  });
}

std::vector<std::string> Job::read_design(const fs::path& path, const Arguments& options) {
  return State::change(state_, [&](State& next) {
    require_no_zero_byte(path.native());
    next.start_over(options);
    next.problem.input.design = path;
    return next.reload();
  });
}

std::vector<std::string> Job::set_design(DesignLists lists, const Arguments& options) {
  const auto kept = std::make_shared<const DesignLists>(std::move(lists));
  return State::change(state_, [&](State& next) {
    next.start_over(options);
    next.problem.input.build_design = [kept](Reading& reading) {
      return circuit_from(*kept, reading);
    };
    return next.reload();
  });
}

std::vector<std::string> Job::read_constraints(const fs::path& path) {
  return State::change(state_, [&](State& next) {
    next.required_design();
    require_no_zero_byte(path.native());
    next.problem.input.constraint_files.push_back(next.problem.input.files.unheld(path));
    return next.reload();
  });
}

void Job::constrain(std::string_view rule, const Arguments& attributes) {
  State::change(state_, [&](State& next) {
    const std::string element = rule_text(rule, attributes);
    next.try_rule(element);
    next.rules += element + '\n';
    return std::vector<std::string>();
  });
}

DesignLists Job::design() const {
  return with_public_errors([&] { return lists_of(state_->required_design()); });
}

// Each run holds on to its state, as a callback may change the job meanwhile.

Floorplan Job::place(const Arguments& options, const Hooks& hooks) const {
  return Job(*this).state_->run(Command::place, {}, options, hooks);
}

Floorplan Job::pack(const Arguments& options, const Hooks& hooks) const {
  return Job(*this).state_->run(Command::pack, {}, options, hooks);
}

Floorplan Job::legalize(const fs::path& placement, const Arguments& options,
                        const Hooks& hooks) const {
  return Job(*this).state_->run(Command::legalize, placement, options, hooks);
}

Floorplan Job::check(const fs::path& placement, const Arguments& options,
                     const Hooks& hooks) const {
  return Job(*this).state_->run(Command::check, placement, options, hooks);
}

Floorplan Job::convert(const Arguments& options, const Hooks& hooks) const {
  return Job(*this).state_->run(Command::convert, {}, options, hooks);
}

}  // namespace quoin
