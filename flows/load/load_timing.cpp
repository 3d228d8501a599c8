#include "flows/load/load_timing.hpp"

#include <fmt/format.h>

#include "parsers/liberty/liberty.hpp"
#include "parsers/sdc/sdc.hpp"

namespace quoin {
namespace {

/// Tap and filler cells have no signal pins, and so need no entry.
void warn_of_untimed_masters(const Origin& design_file, const Design& design,
                             const TimingLibrary& library, Reading& reading) {
  for (const Master& master : design.chip->library.masters) {
    const auto is_signal = [](const MasterPin& pin) { return pin.use != PinUse::supply; };
    const auto cell = library.cells.find(master.name);
    for (const MasterPin& pin : master.pins) {
      if (cell == library.cells.end() || !is_signal(pin) ||
          std::ranges::count(cell->second.pins, pin.name, &TimingPin::name) > 0)
        continue;
      reading.warn(design_file,
                   fmt::format("the Liberty of {} lacks pin {} of its LEF, so no path through that "
                               "pin is timed",
                               quote(master.name), quote(pin.name)));
      break;
    }
    if (cell == library.cells.end() && std::ranges::any_of(master.pins, is_signal))
      reading.warn(design_file,
                   fmt::format("no Liberty file has master {}, so no path through it is timed",
                               quote(master.name)));
  }
}

}  // namespace

std::shared_ptr<const TimingData> load_timing(const TimingOptions& options,
                                              const Origin& design_file, Files& files,
                                              const Design& design, Reading& reading) {
  if (options.lib_files.empty() && options.sdc_files.empty()) return nullptr;
  if (!design.chip || design.chip->library.masters.empty())
    throw InputError("--lib and --sdc need a DEF design with components");
  if (options.lib_files.empty())
    throw InputError("--sdc needs the cells' Liberty; give each file with --lib");

  auto timing = std::make_shared<TimingData>();
  std::set<std::string_view> used;
  for (const Master& master : design.chip->library.masters) used.insert(master.name);
  const auto read_cells = [&](const std::function<bool(std::string_view)>& is_wanted) {
    for (const auto& path : options.lib_files)
      liberty::read_into(timing->library, files.open(path), is_wanted);
  };
  read_cells([&](std::string_view name) { return used.contains(name); });
  warn_of_untimed_masters(design_file, design, timing->library, reading);
  std::set<std::string> sought;
  sdc::read_into(*timing, options.sdc_files, design, files, reading, [&](std::string_view wanted) {
    if (sought.emplace(wanted).second)
      read_cells([&](std::string_view name) { return name == wanted; });
  });
  if (!timing->constraints.clocks.empty() || !timing->constraints.exceptions.empty()) return timing;
  if (options.sdc_files.empty()) {
    reading.warn({}, "--lib has no effect without --sdc");
  } else {
    reading.warn({options.sdc_files[0].string()}, "no clock is created, so nothing is timed");
  }
  return nullptr;
}

}  // namespace quoin
