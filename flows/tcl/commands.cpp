#include "flows/tcl/commands.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "floorplan/support/names.hpp"
#include "flows/run/options.hpp"

namespace quoin::tcl {
namespace {

using Json = nlohmann::ordered_json;
using Takes = Words::Takes;

/// The words of a command that takes `least` to `most` operands.
Words parse(const Call& call, std::size_t least, std::size_t most, std::string_view usage,
            const Words::Grammar& grammar) {
  Words words(call.words, grammar);
  words.require_operands(least, most, fmt::format("quoin::{} {}", call.command, usage));
  return words;
}

Takes no_options(const std::string& name) {
  throw InputError(fmt::format("this command has no option {}", quote("-" + name)));
}

Takes table_options(const std::string& name) {
  const Option& option = option_named(name);
  return option.value.empty()          ? Takes::none
         : option.has_optional_value() ? Takes::one_or_none
                                       : Takes::one;
}

/// As on the command line, but a size may also be a list of two.
Arguments options_of(const Words& words) {
  Arguments options;
  for (const auto& [name, value] : words.options) {
    const std::string_view form = option_named(name).value;
    const bool is_size = form.find("WxH") != form.npos || form.find("XxY") != form.npos;
    options.emplace_back(name, value == nullptr ? "true"
                               : is_size ? fmt::format("{}", fmt::join(elements_of(value), "x"))
                                         : text_of(value));
  }
  return options;
}

void warn(const std::string& warning) {
  if (Tcl_Channel channel = Tcl_GetStdChannel(TCL_STDERR))
    Tcl_WriteObj(channel, Value(to_tcl_text(warning + '\n')).get());
}

Tcl_Obj* as_dict(const Floorplan& floorplan) {
  return to_tcl(Json::parse(floorplan.text("json")));
}

Tcl_Obj* read_lef(const Call& call) {
  for (Tcl_Obj* file : parse(call, 1, SIZE_MAX, "file ?file ...?", no_options).operands)
    call.session.job.read_lef(text_of(file));
  return nullptr;
}

Tcl_Obj* read_design(const Call& call) {
  const Words words = parse(call, 1, 1, "file ?-option value ...?", table_options);
  std::ranges::for_each(call.session.job.read_design(text_of(words.operands[0]), options_of(words)),
                        warn);
  call.session.result.reset();
  return nullptr;
}

Tcl_Obj* read_constraints(const Call& call) {
  const Words words = parse(call, 1, 1, "file", no_options);
  std::ranges::for_each(call.session.job.read_constraints(text_of(words.operands[0])), warn);
  return nullptr;
}

/// In a rule, names are parted by spaces.
std::string joined_names(Tcl_Obj* list) {
  const std::vector<std::string> names = elements_of(list);
  for (const std::string& name : names) {
    if (name.find(' ') != std::string::npos)
      throw InputError(fmt::format("write the spaces in {} as ?", quote(name)));
  }
  return fmt::format("{}", fmt::join(names, " "));
}

/// `set_kind ?blocks? -attribute value ...` is the element <kind> of a constraint file.
Tcl_Obj* set_rule(const Call& call) {
  const bool is_net = call.command == "set_net_weight";
  const Words words =
      parse(call, 0, 1, "?names? ?-attribute value ...? ?-soft?", [](const std::string& name) {
        return is_one_of(name, "soft", "ordered", "spread", "together", "outside-core",
                         "outside_core")
                   ? Takes::none
                   : Takes::one;
      });
  Arguments attributes;
  for (Tcl_Obj* names : words.operands)
    attributes.emplace_back(
        is_net || is_one_of(call.command, "set_pins", "set_pin_group", "set_pads") ? "names"
        : call.command == "set_fence"                                              ? "instances"
                                                                                   : "blocks",
        joined_names(names));
  for (const auto& [name, value] : words.options) {
    const bool is_list = is_one_of(name, "blocks", "masters", "instances", "names", "layers",
                                   "pins", "pair", "self", "first", "second");
    attributes.emplace_back(name, value == nullptr ? "true"
                                  : is_list        ? joined_names(value)
                                                   : text_of(value));
  }
  call.session.job.constrain(is_net ? "net" : call.command.substr(std::size("set")), attributes);
  return nullptr;
}

/// Calls `prefix` with a dict. A `break` ends the search well, and an error ends the command.
void call_back(Tcl_Interp* interp, Tcl_Obj* prefix, const SearchProgress& progress,
               const std::stop_source& stop) {
  Json fields{{"fraction", progress.fraction}, {"stage", progress.stage}};
  if (progress.area) fields["area"] = *progress.area;
  if (progress.hpwl) fields["hpwl"] = *progress.hpwl;
  const Value script(Tcl_DuplicateObj(prefix));
  int code = Tcl_ListObjAppendElement(interp, script.get(), Value(to_tcl(fields)).get());
  if (code == TCL_OK) code = Tcl_EvalObjEx(interp, script.get(), TCL_EVAL_GLOBAL);
  if (code == TCL_ERROR) throw ScriptFailed{};
  if (code == TCL_BREAK) stop.request_stop();
  Tcl_ResetResult(interp);
}

/// A failed search leaves its nearest miss for `report`, and never the result before it.
Tcl_Obj* keep_result(Session& session, const std::function<Floorplan()>& run) {
  try {
    session.result = run();
  } catch (const NoPlacement& failure) {
    session.result = failure.attempt();
    throw;
  }
  return as_dict(*session.result);
}

template <auto Search>
Tcl_Obj* search(const Call& call) {
  Words words = parse(call, 0, 0, "?-option value ...?", [](const std::string& name) {
    return name == "progress" ? Takes::one : table_options(name);
  });
  const std::stop_source stop;
  Hooks hooks{.on_warning = warn, .stop = stop.get_token()};
  if (Tcl_Obj* prefix = words.take("progress")) {
    hooks.on_progress = [&, prefix](const SearchProgress& progress) {
      if (!stop.stop_requested()) call_back(call.interp, prefix, progress, stop);
    };
  }
  return keep_result(call.session,
                     [&] { return (call.session.job.*Search)(options_of(words), hooks); });
}

template <auto Judge>
Tcl_Obj* take_placement(const Call& call) {
  const Words words = parse(call, 1, 1, "placement ?-option value ...?", table_options);
  return keep_result(call.session, [&] {
    return (call.session.job.*Judge)(text_of(words.operands[0]), options_of(words),
                                     {.on_warning = warn});
  });
}

Tcl_Obj* report(const Call& call) {
  const Words words = parse(call, 0, 0, "?-text?", [](const std::string& name) {
    return name == "text" ? Takes::none : no_options(name);
  });
  const Floorplan floorplan =
      call.session.result ? *call.session.result : call.session.job.convert();
  return words.options.empty() ? as_dict(floorplan) : to_tcl_text(floorplan.summary());
}

Tcl_Obj* write(const Call& call) {
  const bool is_def = call.command == "write_def";
  Words words =
      parse(call, 1, 1, is_def ? "file" : "file ?-format name?", [&](const std::string& name) {
        return name == "format" && !is_def ? Takes::one : no_options(name);
      });
  if (!call.session.result) throw InputError("there is no result to write; place the design first");
  Tcl_Obj* format = words.take("format");
  Json paths = Json::array();
  for (const auto& path :
       call.session.result->write(text_of(words.operands[0]), is_def              ? "def"
                                                              : format != nullptr ? text_of(format)
                                                                                  : "")) {
    if (path.string().ends_with('~') && path != text_of(words.operands[0]))
      warn(path.string() + ": warning: an input was replaced, and is kept here");
    paths.push_back(path.string());
  }
  return to_tcl(paths);
}

Tcl_Obj* convert(const Call& call) {
  const Words words = parse(call, 0, 0, "?-option value ...?", table_options);
  return keep_result(call.session, [&] {
    return call.session.job.convert(options_of(words), {.on_warning = warn});
  });
}

Tcl_Obj* get_blocks(const Call& call) {
  const Words words = parse(call, 0, 1, "?pattern?", no_options);
  const std::string pattern = words.operands.empty() ? "*" : text_of(words.operands[0]);
  Json names = Json::array();
  for (const DesignLists::Block& block : call.session.job.design().blocks) {
    if (matches_any_spelling(block.name, pattern)) names.push_back(block.name);
  }
  return to_tcl(names);
}

Tcl_Obj* reset(const Call& call) {
  parse(call, 0, 0, "", no_options);
  call.session = {};
  return nullptr;
}

constexpr auto table = std::to_array<TclCommand>({
    {"read_lef", read_lef},
    {"read_def", read_design},
    {"read_design", read_design},
    {"read_constraints", read_constraints},
    {"get_blocks", get_blocks},
    {"set_outline", set_rule},
    {"set_aspect", set_rule},
    {"set_fixed", set_rule},
    {"set_range", set_rule},
    {"set_region", set_rule},
    {"set_blockage", set_rule},
    {"set_orient", set_rule},
    {"set_halo", set_rule},
    {"set_boundary", set_rule},
    {"set_align", set_rule},
    {"set_cluster", set_rule},
    {"set_same_shape", set_rule},
    {"set_l_shape", set_rule},
    {"set_symmetry", set_rule},
    {"set_distance", set_rule},
    {"set_apart", set_rule},
    {"set_array", set_rule},
    {"set_net_weight", set_rule},
    {"set_pins", set_rule},
    {"set_no_pins", set_rule},
    {"set_pin_group", set_rule},
    {"set_mirror_pins", set_rule},
    {"set_pads", set_rule},
    {"set_supply", set_rule},
    {"set_keep_out", set_rule},
    {"set_fence", set_rule},
    {"set_face", set_rule},
    {"place", search<&Job::place>},
    {"pack", search<&Job::pack>},
    {"check", take_placement<&Job::check>},
    {"legalize", take_placement<&Job::legalize>},
    {"convert", convert},
    {"report", report},
    {"write", write},
    {"write_def", write},
    {"reset", reset},
});

}  // namespace

std::span<const TclCommand> commands() {
  return table;
}

}  // namespace quoin::tcl
