#include "host/scenario/vehicle_section.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "host/io/text_file.h"
#include "host/scenario/sections.h"
#include "kernels/reference/travel_cost.h"

namespace pathfront {
namespace {

constexpr auto kPerformanceKeys = std::to_array<std::string_view>(
    {"airspeed", "climb_rate", "descent_rate", "turn_radius", "mass", "cruise_power", "hover_power",
     "efficiency", "battery", "reserve"});
constexpr auto kIdentityKeys =
    std::to_array<std::string_view>({"name", "kind", "autopilot", "return_height", "drone"});

constexpr Allowed kFlyingSpeed{.low = 0.01, .high = 1000};
/// Outside these, a value is surely in the wrong unit, such as grams, kW or mAh.
constexpr Allowed kWattsAKilogram{.low = 2, .high = 5000};
constexpr double kMostWattHoursAKilogram = 600;

void allow_vehicle_keys(const Entry& table, std::vector<std::string_view> known) {
  known.insert(known.end(), kIdentityKeys.begin(), kIdentityKeys.end());
  known.insert(known.end(), kPerformanceKeys.begin(), kPerformanceKeys.end());
  table.allow_keys(known);
}

/// The defaults of ArduCopter, and of PX4 for a plane.
Performance built_in_performance(VehicleKind kind) {
  if (kind == VehicleKind::kMulticopter) return {};
  return {.airspeed = 15,
          .climb_rate = 3,
          .descent_rate = 2,
          .hovers = kind == VehicleKind::kVtol,
          .on_wings = true};
}

std::optional<VehicleKind> kind_in(const Entry& table) {
  const Entry kind = table["kind"];
  if (!kind) return std::nullopt;
  return static_cast<VehicleKind>(kind.choice(kVehicleKindNames));
}

/// A fraction, or a percentage in quotes.
double read_fraction(const Entry& entry, const Allowed& allowed) {
  const bool percent = entry.is_text() && entry.text().ends_with('%');
  const std::string_view text = percent ? std::string_view(entry.text()) : "%";
  const double value =
      percent ? parse_number(text.substr(0, text.size() - 1)).value_or(-1) / 100 : entry.number();
  if (value >= allowed.low && value <= allowed.high) return value;
  entry.fail(fmt::format("must be a fraction from {:g} to {:g}, or a percentage such as \"20%\"",
                         allowed.low, allowed.high));
}

}  // namespace

VehicleSection::VehicleSection(const Entry& root, ScenarioSource& source)
    : root_(root),
      table_(root["vehicle"]),
      file_is_newer_(is_overridden_later(source, "vehicle.file", "vehicle.kind")) {
  allow_vehicle_keys(table_, {"file", "speed"});
  const Entry file = table_["file"];
  if (!file) return;
  const std::filesystem::path path = file.file_in(source.folder);
  if (source.vehicle_file != file.text()) {
    source.vehicle_text = read_text(path, size_limits::kScenarioBytes);
    source.vehicle_file = file.text();
  }
  file_name_ = path.string();
  file_ = parse_toml(source.vehicle_text, file_name_);
  if (const Entry document(file_, file_name_); document["vehicle"]) {
    document.allow_keys({"vehicle"});
  }
  allow_vehicle_keys(in_file(), {});
  if (in_file().members().empty()) file.fail("it describes no vehicle: it has no keys");
}

/// A file may have its keys under `[vehicle]`, as when it was cut from a scenario.
Entry VehicleSection::in_file() const {
  const Entry document(file_, file_name_);
  return document["vehicle"] ? document["vehicle"] : document;
}

Entry VehicleSection::operator[](std::string_view key) const {
  return table_[key] || !table_["file"] ? table_[key] : in_file()[key];
}

std::optional<VehicleKind> VehicleSection::stated_kind() const {
  const std::optional<VehicleKind> own = kind_in(table_);
  const std::optional<VehicleKind> of_file = kind_in(in_file());
  if (own && of_file && own != of_file && !file_is_newer_) {
    table_["kind"].fail(fmt::format("{} describes a {}", file_name_, in_file()["kind"].text()));
  }
  return of_file ? of_file : own;
}

Vehicle VehicleSection::vehicle() const {
  const VehicleSection& keys = *this;
  Vehicle vehicle{
      .kind = stated_kind(),
      .return_height = keys["return_height"].optional_quantity(Quantity::kLength, kNotNegative)};
  if (const Entry autopilot = keys["autopilot"]) {
    vehicle.autopilot = static_cast<Autopilot>(autopilot.choice(kAutopilotNames));
  }
  if (const Entry drone = keys["drone"]) {
    vehicle.drone = drone.is_text() ? drone.text() : std::to_string(drone.whole(0, 65535));
  }
  const auto is_set = [this](std::string_view key) { return static_cast<bool>(table_[key]); };
  vehicle.states_speed = is_set("file") || root_["wind"] ||
                         (is_set("speed") && !table_["speed"].is_list()) ||
                         std::ranges::any_of(kPerformanceKeys, is_set);
  return vehicle;
}

std::optional<double> VehicleSection::turn_radius() const {
  const double radius =
      (*this)["turn_radius"].optional_quantity(Quantity::kLength, kNotNegative).value_or(0);
  return radius > 0 ? std::optional(radius) : std::nullopt;
}

void VehicleSection::read_power(Performance& performance) const {
  const VehicleSection& keys = *this;
  performance.mass = keys["mass"].optional_number(kPositive).value_or(0);
  if (const Entry efficiency = keys["efficiency"]) {
    performance.efficiency = read_fraction(efficiency, {.low = 0.05, .high = 1});
  }
  const Entry cruise = keys["cruise_power"];
  const Entry hover = keys["hover_power"];
  if (!cruise && !hover) return;
  if (!cruise && performance.on_wings) cruise.fail("a vehicle with wings needs it, in W");
  if (!hover && performance.on_wings && performance.hovers) hover.fail("a VTOL needs it, in W");
  if (performance.mass == 0)
    keys["mass"].fail("the energy of a climb depends on it; give it in kg");
  const auto watts = [mass = performance.mass](const Entry& entry) {
    const double power = entry.number(kPositive);
    if (power >= kWattsAKilogram.low * mass && power <= kWattsAKilogram.high * mass) return power;
    entry.fail(fmt::format("cannot be right for a mass of {:g} kg; the units are W and kg", mass));
  };
  performance.cruise_power = watts(cruise ? cruise : hover);
  performance.hover_power = watts(hover ? hover : cruise);
}

void VehicleSection::read_battery(Performance& performance) const {
  const VehicleSection& keys = *this;
  if (const Entry reserve = keys["reserve"]) {
    performance.reserve = read_fraction(reserve, {.low = 0, .high = 0.95});
  }
  const Entry battery = keys["battery"];
  if (!battery) return;
  performance.battery = battery.number(kPositive);
  if (!performance.knows_power()) battery.fail("cannot be checked without cruise_power and mass");
  if (performance.battery > kMostWattHoursAKilogram * performance.mass) {
    battery.fail(fmt::format("is too much for a mass of {:g} kg; the unit is Wh, or V x mAh / 1000",
                             performance.mass));
  }
}

/// `vehicle.speed` is either the speed to fly, or the range that a flight's speed must lie in.
double VehicleSection::speed_of(int flight, double airspeed) const {
  const std::vector<Entry> flights = root_["flight"].items(size_limits::kFlights);
  const std::optional<double> own =
      flight < std::ssize(flights)
          ? flights[flight]["speed"].optional_quantity(Quantity::kSpeed, kPositive)
          : std::nullopt;
  const Entry speed = table_["speed"];
  if (!speed.is_list()) {
    return own.value_or(speed.optional_quantity(Quantity::kSpeed, kFlyingSpeed).value_or(airspeed));
  }
  const auto [slowest, fastest] = speed.interval(kNotNegative);
  if (fastest == 0) speed.fail("must allow the vehicle to move");
  const double chosen = own.value_or(std::clamp(airspeed, slowest, fastest));
  if (chosen < slowest || chosen > fastest) {
    flights[flight]["speed"].fail(
        fmt::format("is outside vehicle.speed, {} to {} m/s", slowest, fastest));
  }
  return chosen;
}

Performance VehicleSection::performance(int flight, std::optional<VehicleKind> kind) const {
  Performance performance = built_in_performance(kind.value_or(VehicleKind::kMulticopter));
  for (const auto& [key, speed] : {std::pair{"airspeed", &performance.airspeed},
                                   {"climb_rate", &performance.climb_rate},
                                   {"descent_rate", &performance.descent_rate}}) {
    *speed = (*this)[key].optional_quantity(Quantity::kSpeed, kFlyingSpeed).value_or(*speed);
  }
  read_power(performance);
  read_battery(performance);
  return reference::at_airspeed(performance, speed_of(flight, performance.airspeed));
}

std::vector<std::string> VehicleSection::warnings() const {
  std::vector<std::string> warnings;
  if (!table_["speed"] || table_["speed"].is_list()) return warnings;
  for (const Entry& flight : root_["flight"].items(size_limits::kFlights)) {
    if (const Entry own = flight["speed"]) {
      warnings.push_back(own.describe("this flight keeps its own speed, not vehicle.speed"));
    }
  }
  return warnings;
}

Vehicle parse_vehicle(std::span<const std::string> assignments) {
  ScenarioSource source{.name = "the options",
                        .overrides = {assignments.begin(), assignments.end()}};
  const TomlValue document = overridden_document(source);
  return VehicleSection(Entry(document, source.name), source).vehicle();
}

}  // namespace pathfront
