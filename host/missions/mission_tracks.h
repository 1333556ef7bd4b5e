#pragma once

#include <string>
#include <vector>

#include "host/missions/mission_file.h"
#include "host/scenario/scenario.h"

namespace pathfront {

struct TrackPoint {
  Vec3 at;                      ///< In the problems' frame.
  int item = 0;                 ///< The item that the vehicle is carrying out on its way here.
  bool follows_ground = false;  ///< On its way here.
};

/// A part of a mission that is known without a gap.
struct MissionTrack {
  std::vector<TrackPoint> points;  ///< One or more.
  bool takes_off = false;          ///< The first point is on the ground.
  bool lands = false;              ///< The last is.
};

/// Items, from `first` to `last`, that cannot be judged, and why.
struct Unjudged {
  int first = 0;
  int last = 0;
  std::string what;
};

struct MissionTracks {
  std::vector<MissionTrack> tracks;
  std::vector<Unjudged> unjudged;
};

/// The ground at a place, unless it is off the map or has no data.
std::optional<double> ground_at(const Scenario& scenario, LatLon place);

/// Lays a mission over a scenario's map, with home at `home_altitude`. A multicopter takes off and
/// lands straight up and down; a fixed wing on a slope. Throws `InputError` if the mission has
/// latitudes and the map has none.
MissionTracks lay_out_mission(const MissionFile& mission, const Scenario& scenario,
                              std::optional<double> home_altitude);

}  // namespace pathfront
