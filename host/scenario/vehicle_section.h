#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/io/entry.h"
#include "host/scenario/scenario.h"

namespace pathfront {

/// Reads a scenario's `[vehicle]`, with the file that it names. The table's keys override the
/// file's, and the built-in vehicle of the kind fills in the rest. Whatever it does may throw
/// `InputError`. `root` must outlive it.
class VehicleSection {
 public:
  /// Keeps the file's text in `source`, and reads it from there if it is there already.
  VehicleSection(const Entry& root, ScenarioSource& source);
  VehicleSection(const VehicleSection&) = delete;
  VehicleSection& operator=(const VehicleSection&) = delete;

  Vehicle vehicle() const;
  std::optional<double> turn_radius() const;
  /// At the speed of a flight (from 0). Without a kind, it is a multicopter.
  Performance performance(int flight, std::optional<VehicleKind> kind) const;
  /// About keys that have no effect.
  std::vector<std::string> warnings() const;

 private:
  Entry in_file() const;
  Entry operator[](std::string_view key) const;
  std::optional<VehicleKind> stated_kind() const;
  void read_power(Performance& performance) const;
  void read_battery(Performance& performance) const;
  double speed_of(int flight, double airspeed) const;

  Entry root_;
  Entry table_;
  std::string file_name_;
  TomlValue file_;
  bool file_is_newer_;  ///< Whether an override named the file after the kind was set.
};

}  // namespace pathfront
