#pragma once

#include <optional>
#include <vector>

#include "host/missions/mission_check.h"
#include "host/planning/planner.h"

namespace pathfront {

/// Checks and lays out parts of one mission under the conditions that hold for all of it.
class PartCheck {
 public:
  /// What `breaches` throws once `PlanOptions::interrupt` is set.
  struct Interrupted {};

  PartCheck(const MissionFile& mission, Scenario scenario, const PlanOptions& search);

  std::vector<Breach> breaches(MissionFile part) const;
  /// The tracks of each way in which a part may be flown, from the lowest altitude of home.
  std::vector<MissionTrack> tracks(const MissionFile& part) const;

  /// The least and the greatest altitude above sea level that 0 in a frame may mean at a place.
  Interval zero_of(AltitudeFrame frame, Vec3 place) const;
  /// How far a new or moved waypoint is kept from the limits on height, if the band allows.
  double room() const;
  void throw_if_interrupted() const;

  /// With one flight, whose zones include the mission's own fence.
  const Scenario& scenario() const { return scenario_; }
  const Problem& problem() const { return scenario_.flights.front().problem; }
  const PlanOptions& search() const { return search_; }

 private:
  Scenario scenario_;
  const PlanOptions& search_;
  std::vector<FlightModel> models_;
  std::optional<Interval> home_;
};

/// In whole centimetres, and not 0, which ArduPilot takes for "keep the present one".
double writable_altitude(double altitude);

}  // namespace pathfront
