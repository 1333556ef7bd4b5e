#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/scenario/scenario.h"

// The conditions of a flight: the vehicle, its speed and the wind. docs/vehicles.md has the keys.

namespace pathfront {

/// The KEY=VALUE overrides that a value of --vehicle, --speed or --wind stands for. Files get
/// absolute paths. Each throws `InputError`.
std::string vehicle_assignment(const std::string& name_or_file);
std::string speed_assignment(std::string_view speed);
std::vector<std::string> wind_assignments(const std::string& wind_or_file);
/// The same for a wind that cannot be a file. Empty if the text is not of `kUniformWindForm`.
std::vector<std::string> uniform_wind_assignments(std::string_view wind);
inline constexpr std::string_view kUniformWindForm =
    "must be FROM_DEGREES,SPEED, as in 270,5 or 270,10kt";

/// A loaded scenario with further overrides of `[vehicle]` and `[wind]`. Its flights keep their
/// shape, so that routes which were planned on it can be checked in other conditions. Throws
/// `InputError`.
Scenario with_conditions(Scenario scenario, std::span<const std::string> assignments);

/// The kind that a scenario was written for, whatever conditions it is given later.
VehicleKind stated_kind(ScenarioSource source);

/// That of a flight's vehicle, if it is of this kind. A mission may name a kind that the scenario
/// leaves open.
Performance performance_as(VehicleKind kind, const Scenario& scenario, int flight);

GroundAxes ground_axes_at(const Scenario& scenario, Vec3 point);

inline constexpr std::string_view kBatteryName = "battery";
/// Whether it is the bound on `energy` that the vehicle's battery sets.
bool is_battery(const Constraint& constraint, const Problem& problem);
/// Whether a route of so many Wh breaks that bound.
bool exceeds_battery(const Performance& vehicle, double energy);
/// Says what battery a flight of so many Wh needs, and what the vehicle has.
std::string describe_battery_needed(const Performance& vehicle, double energy);
/// The windiest of a problem's ends and stops, if the vehicle cannot beat the wind there.
std::optional<Vec3> stop_in_too_strong_wind(const Problem& problem);
/// Such as "12.0 m/s, which needs an airspeed above 12.2 m/s".
std::string describe_wind_too_strong(double wind);

}  // namespace pathfront
