// What Liberty says of voltages, leakage and internal energy. As in OpenSTA with a global activity,
// each signal is taken to be high half of the time.
#pragma once

#include <span>

#include "parsers/liberty/liberty_values.hpp"

namespace quoin::liberty {

class PowerReader {
 public:
  PowerReader(Statements& statements, ValueReader& values)
      : statements_(statements), values_(values) {}

  /// These two pass over a statement that is not about power.
  void read_of_library(const Statement& next);
  void read_of_cell(const Statement& next);
  /// An internal_power group of these pins.
  void read_energy(const Statement& group, std::span<const int> pins);
  /// Gives the cell what was read since the last. It must have its pins and arcs.
  void finish(TimingCell& cell);

 private:
  struct Energy {
    std::vector<int> pins;
    std::string_view related;
    std::string_view supply;
    std::string_view condition;
    RiseFall<TimingTable> tables;
  };
  struct Leakage {
    std::string_view condition;
    float value = 0;
  };
  struct CellPower {
    std::vector<Energy> energies;
    std::vector<Leakage> leakages;
    std::optional<float> leakage;
    std::map<std::string, float, std::less<>> supply_volts;
    std::string error;
  };

  /// A value that is no number spoils only the power, and not the timing.
  float number(std::string_view word, std::string_view what, std::string& error) const;
  float leakage_of(const TimingCell& cell) const;
  void add_energies(TimingCell& cell);

  Statements& statements_;
  ValueReader& values_;
  float volt_unit_ = 1;
  float leakage_unit_ = 1e-9F;
  float nominal_volts_ = 0;
  std::string_view usual_conditions_;
  std::map<std::string_view, float> volts_of_conditions_;
  std::map<std::string_view, float> named_volts_;
  std::string library_error_;
  std::size_t table_values_ = 0;
  CellPower cell_;
};

}  // namespace quoin::liberty
