// quoin._core: Job and Floorplan as they are. What makes them feel like Python is in quoin/.
#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "flows/writers/writers.hpp"
#include "quoin/quoin.hpp"

namespace quoin {
namespace {

namespace nb = nanobind;

/// Values are bytes, as they may be file names.
using Pairs = std::vector<std::pair<std::string, nb::bytes>>;
using Numbers = std::optional<std::pair<double, double>>;
using BlockRow = std::tuple<std::string, double, double, Numbers>;
using TerminalRow = std::pair<std::string, Numbers>;
using PinRow = std::tuple<std::string, double, double>;
using NetRow = std::tuple<std::string, std::vector<PinRow>, double>;
using Rows = std::tuple<std::vector<BlockRow>, std::vector<TerminalRow>, std::vector<NetRow>>;

Arguments arguments_of(const Pairs& pairs) {
  Arguments arguments;
  for (const auto& [name, value] : pairs)
    arguments.emplace_back(name, std::string(value.c_str(), value.size()));
  return arguments;
}

/// A message may quote a file name that is not UTF-8.
nb::object to_str(std::string_view text) {
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

nb::list to_strs(const std::vector<std::string>& texts) {
  nb::list list;
  for (const std::string& text : texts) list.append(to_str(text));
  return list;
}

auto without_gil(const auto& body) {
  const nb::gil_scoped_release released;
  return body();
}

/// Other threads may use the job meanwhile, so the work is done on a copy.
nb::list change(Job& job, const std::function<std::vector<std::string>(Job&)>& edit) {
  Job copy = job;
  const std::vector<std::string> warnings = without_gil([&] { return edit(copy); });
  job = copy;
  return to_strs(warnings);
}

DesignLists lists_from(const std::string& design, const Rows& rows) {
  const auto& [blocks, terminals, nets] = rows;
  DesignLists lists{design};
  for (const auto& [name, width, height, soft] : blocks) {
    lists.blocks.push_back({name, width, height});
    if (soft) lists.blocks.back().soft = {soft->first, soft->second};
  }
  for (const auto& [name, position] : terminals) {
    lists.terminals.push_back({name});
    if (position) lists.terminals.back().position = {position->first, position->second};
  }
  for (const auto& [name, pins, weight] : nets) {
    lists.nets.push_back({name, {}, weight});
    for (const auto& [owner, x, y] : pins) lists.nets.back().pins.push_back({owner, {x, y}});
  }
  return lists;
}

nb::tuple rows_of(const Job& job) {
  const DesignLists lists = job.design();
  Rows rows;
  auto& [blocks, terminals, nets] = rows;
  for (const auto& [name, width, height, soft] : lists.blocks)
    blocks.emplace_back(name, width, height,
                        soft ? Numbers({soft->lowest, soft->highest}) : Numbers());
  for (const auto& [name, position] : lists.terminals)
    terminals.emplace_back(name, position ? Numbers({position->x, position->y}) : Numbers());
  for (const auto& [name, pins, weight] : lists.nets) {
    std::vector<PinRow>& own = std::get<1>(nets.emplace_back(name, std::vector<PinRow>(), weight));
    for (const auto& [owner, offset] : pins) own.emplace_back(owner, offset.x, offset.y);
  }
  return nb::make_tuple(to_str(lists.name), rows);
}

/// `notify` gets a warning's text, or the four fields of a progress report.
Floorplan run_command(const Job& shared, std::string_view command,
                      const std::filesystem::path& placement, const Pairs& pairs,
                      const nb::callable& notify, const std::stop_source& stop) {
  const Job job = shared;  // NOLINT(performance-unnecessary-copy-initialization): see change()
  const Arguments options = arguments_of(pairs);
  const auto report = [&](const SearchProgress& progress) {
    const nb::gil_scoped_acquire held;
    notify(nb::make_tuple(progress.fraction, progress.stage, progress.area, progress.hpwl));
  };
  const auto warn = [&](const std::string& warning) {
    const nb::gil_scoped_acquire held;
    notify(to_str(warning));
  };
  const Hooks hooks{report, warn, stop.get_token()};
  return without_gil([&] {
    if (command == "place") return job.place(options, hooks);
    if (command == "pack") return job.pack(options, hooks);
    if (command == "check") return job.check(placement, options, hooks);
    return command == "legalize" ? job.legalize(placement, options, hooks)
                                 : job.convert(options, hooks);
  });
}

void raise_in_python(const std::exception_ptr& thrown, void* /*payload*/) {
  const auto set = [](const char* name, auto&&... arguments) {
    const nb::object type = nb::module_::import_("quoin").attr(name);
    PyErr_SetObject(type.ptr(), type(arguments...).ptr());
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const BadInput& error) {
    set("BadInput", to_str(error.what()));
  } catch (const NoPlacement& error) {
    set("NoPlacement", to_str(error.what()), error.attempt());
  }
}

nb::list format_rows() {
  nb::list rows;
  for (const auto& [name, extension, is_folder] : output_formats())
    rows.append(nb::make_tuple(name, extension, is_folder));
  return rows;
}

void bind_job(nb::module_& module) {
  using Path = std::filesystem::path;
  nb::class_<std::stop_source>(module, "Stop")
      .def(nb::init<>())
      .def("request", [](std::stop_source& stop) { stop.request_stop(); });
  nb::class_<Job>(module, "Job")
      .def(nb::init<>())
      .def(nb::init<const Job&>())
      .def("read_design",
           [](Job& job, const Path& path, const Pairs& pairs) {
             return change(job, [&, options = arguments_of(pairs)](Job& copy) {
               return copy.read_design(path, options);
             });
           })
      .def("set_design",
           [](Job& job, const std::string& name, const Rows& rows, const Pairs& pairs) {
             return change(job, [&, options = arguments_of(pairs)](Job& copy) {
               return copy.set_design(lists_from(name, rows), options);
             });
           })
      .def("read_constraints",
           [](Job& job, const Path& path) {
             return change(job, [&](Job& copy) { return copy.read_constraints(path); });
           })
      .def("constrain", [](Job& job, std::string_view rule,
                           const Pairs& pairs) { job.constrain(rule, arguments_of(pairs)); })
      .def("design", rows_of)
      .def("run", run_command);
}

void bind_floorplan(nb::module_& module) {
  nb::class_<Floorplan>(module, "Floorplan")
      .def("candidates", &Floorplan::candidates)
      .def("summary", [](const Floorplan& plan) { return to_str(plan.summary()); })
      .def("text",
           [](const Floorplan& plan, std::string_view format) {
             return to_str(without_gil([&] { return plan.text(format); }));
           })
      .def("write", &Floorplan::write, nb::call_guard<nb::gil_scoped_release>());
}

}  // namespace
}  // namespace quoin

NB_MODULE(_core, module) {  // NOLINT: the macro's names and parameters are nanobind's
  nanobind::register_exception_translator(quoin::raise_in_python);
  module.attr("version") = quoin::version();
  module.attr("formats") = quoin::format_rows();
  quoin::bind_job(module);
  quoin::bind_floorplan(module);
}
