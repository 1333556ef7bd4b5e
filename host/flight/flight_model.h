#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "host/scenario/vehicle.h"
#include "kernels/model/problem.h"
#include "kernels/model/vec3.h"

// The track that a vehicle flies for a mission, and the autopilots' behaviour that shapes it.

namespace pathfront {

/// A place that the vehicle flies to, how it gets there, and how it passes it.
struct TrackPoint {
  Vec3 at;                      ///< In the problems' frame.
  int item = 0;                 ///< The item that the vehicle is carrying out on its way here.
  bool follows_ground = false;  ///< On its way here.
  int jumped_from = -1;         ///< The item at which this leg begins, if a jump led here.
  /// The autopilot chooses the way here, as in a take-off or a return. The limits on climbs and
  /// corners are for the legs that the mission's author chose, and do not apply.
  bool automatic = false;
  bool spline = false;           ///< The way here is a curve through the waypoints.
  bool stops = false;            ///< The vehicle comes to rest here, and so cuts no corner.
  double acceptance_radius = 0;  ///< How early it may turn; 0 for the autopilot's default.
  double pass_radius = 0;        ///< How far a plane flies past before it turns.
  double loiter_radius = 0;      ///< Of the circle that it flies here; 0 for none.

  friend bool operator==(const TrackPoint&, const TrackPoint&) = default;
};

/// A continuous part of a mission, as straight legs. An item that cannot be judged ends it.
struct MissionTrack {
  std::vector<TrackPoint> points;  ///< One or more.
  bool takes_off = false;          ///< The first point is on the ground.
  bool lands = false;              ///< The last is.

  friend bool operator==(const MissionTrack&, const MissionTrack&) = default;
};

/// The acceptance radius of a multicopter on both ArduPilot and PX4, in metres.
inline constexpr double kUsualAcceptanceRadius = 2;
/// The radius on which a plane is taken to turn, unless the limits give one.
inline constexpr double kUsualTurnRadius = 60;
/// An ArduPilot plane makes a smaller change of altitude at once, not along the leg.
inline constexpr double kLeastRampedChange = 15;
/// Guidance eases into a turn and out of it, which makes it this much wider than the least radius.
inline constexpr double kEasedTurn = 1.3;
/// In degrees: the climb of a plane's take-off, the least that an item can ask for in its place,
/// and the steepest glide that PX4 accepts.
inline constexpr double kTakeOffAngle = 10;
inline constexpr double kLeastTakeOffAngle = 3;
inline constexpr double kSteepestGlide = 5;
/// In metres. PX4's releases before March 2023 reject a longer leg.
inline constexpr double kLongestPx4Leg = 900;
/// Of a vehicle on the ground, so that it is not in it.
inline constexpr double kStandingHeight = 0.01;

/// One way in which a mission may be flown, with the autopilot's default settings.
/// docs/missions.md describes each.
struct FlightModel {
  VehicleKind kind = VehicleKind::kMulticopter;
  std::optional<Autopilot> autopilot;  ///< Without one, a line is flown exactly as drawn.
  bool on_wings = false;               ///< Whether it cruises as a plane. A VTOL may or may not.
  /// Selects the second behaviour, where an autopilot's releases or documents disagree.
  bool alternative = false;
  double turn_radius = kUsualTurnRadius;
  std::optional<double> stated_return_height;

  /// The height of a return to launch, in metres above home.
  double return_height() const;
  /// The radius that a plane really flies at this altitude when asked for `stated` (0 for its
  /// default).
  double loiter_radius(double stated, double altitude) const;
  /// The least and the most metres before a waypoint at which a plane begins a turn by `angle`
  /// radians. An `acceptance_radius` of 0 stands for the default.
  Interval turn_lead(double angle, double acceptance_radius, double altitude) const;
};

/// Every way in which a vehicle may fly, given what is known of it. One of unknown kind is a
/// multicopter. With no autopilot, both ArduPilot and PX4 count.
std::vector<FlightModel> flight_models(const Vehicle& vehicle, const Limits& limits);

/// The name for messages, such as "ArduPilot".
std::string_view name_of(Autopilot autopilot);
std::string_view name_of(VehicleKind kind);

}  // namespace pathfront
