// Which edges of which ideal clocks reach each pin, and when.
#pragma once

#include "placers/chip/timing/timed_pins.hpp"

namespace quoin {

struct ClockArrival {
  ClockEdge clock;
  /// Of the signal at the pin.
  int edge = 0;
  /// From the clock's ideal edge to its source, and from there on.
  float early_source = 0;
  float late_source = 0;
  float early_network = 0;
  float late_network = 0;
  float uncertainty = 0;
  /// It has run into another clock's source, and beyond that gives only its slew.
  bool is_replaced = false;

  float early() const { return early_source + early_network; }
  float late() const { return late_source + late_network; }
  friend bool operator==(const ClockArrival&, const ClockArrival&) = default;
};

class ClockNetwork {
 public:
  ClockNetwork(const Design& design, const TimingConstraints& sdc, const TimedPins& pins);

  const Waveform& waveform(int clock) const { return waveforms_[clock]; }
  bool is_source(int pin) const { return clocks_of_source_.contains(pin); }
  bool is_clock_net(int net) const { return !on_net_[net].empty(); }
  /// Empty for the pin -1.
  std::vector<ClockArrival> at(int pin) const;
  /// For the delay of a port. It has no latency if there is no clock.
  ClockArrival outside(const PortDelay& port) const;
  /// Nothing if no clock reaches the pin.
  std::optional<RiseFall<float>> slews(int pin, EdgeValues EarlyLate::*bound) const;

  bool are_unrelated(int a, int b) const;
  /// The least time from a launch to a capture that follows it.
  float separation(ClockEdge launch, ClockEdge capture) const;

 private:
  ClockArrival at_source(ClockEdge clock, int pin) const;
  /// Applies what the SDC says of the pin itself.
  std::vector<ClockArrival> through(int pin, std::vector<ClockArrival> arrivals) const;
  std::vector<ClockArrival> all_at(int pin) const;
  void spread(const Design& design);
  void generate_waveforms();

  const TimingConstraints& sdc_;
  const TimedPins& pins_;
  std::map<int, std::vector<int>> clocks_of_source_;
  std::vector<std::vector<ClockArrival>> on_net_;
  std::vector<Waveform> waveforms_;
  mutable std::map<std::pair<ClockEdge, ClockEdge>, float> separations_;
};

}  // namespace quoin
