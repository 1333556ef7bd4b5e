#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace pathfront {

enum class VehicleKind : std::uint8_t { kMulticopter, kPlane, kVtol };
enum class Autopilot : std::uint8_t {
  kArduPilot,
  kPx4,
  kDji,  ///< Flies DJI's and Litchi's files, and no others.
};

/// The names that users may give, in the order of the enums.
inline constexpr std::array<std::string_view, 3> kVehicleKindNames = {"multicopter", "plane",
                                                                      "vtol"};
inline constexpr std::array<std::string_view, 2> kAutopilotNames = {"ardupilot", "px4"};

/// What is known of the aircraft that will fly a mission.
struct Vehicle {
  std::optional<VehicleKind> kind;
  std::optional<Autopilot> autopilot;
  std::optional<double> return_height;  ///< Of a return to launch, in metres above home.
  /// DJI's model, such as "m30t", which a KMZ names.
  std::optional<std::string> drone = std::nullopt;
  /// Whether a speed, a wind or a vehicle file was given, so that a mission should set its speed.
  bool states_speed = false;

  /// This, with whatever it leaves open taken from `other`.
  Vehicle completed_by(const Vehicle& other) const {
    return {kind ? kind : other.kind, autopilot ? autopilot : other.autopilot,
            return_height ? return_height : other.return_height, drone ? drone : other.drone,
            states_speed || other.states_speed};
  }
  bool has_wings() const { return kind == VehicleKind::kPlane || kind == VehicleKind::kVtol; }
};

}  // namespace pathfront
