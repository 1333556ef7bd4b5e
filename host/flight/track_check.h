#pragma once

#include <map>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "host/flight/deviations.h"
#include "host/flight/hidden_parts.h"
#include "host/flight/leg_interpolation.h"
#include "host/verification/verification.h"

namespace pathfront {

/// Runs the exact check on tracks as they are flown, and gathers the worst that they show. In its
/// verdict a `leg` is the item that the vehicle is flying to, or turning or circling at.
class TrackCheck {
 public:
  /// `problem` is one of the scenario's, perhaps with more zones. Both must outlive the check.
  TrackCheck(const Scenario& scenario, const Problem& problem);

  /// Checks the legs on every `LegInterpolation`, and every `Deviation` from them. `home` is its
  /// altitude.
  void add(const MissionTrack& track, const FlightModel& model, std::optional<double> home = {});

  /// The worst breach of each limit and zone on each leg, by item, and every part of a leg that
  /// is hidden from the radio. The lowest height leaves out
  /// take-offs and landings.
  Verdict verdict() const;

  /// The parts of take-offs and landings that are hidden from the radio, but break no limit since
  /// they lie under the clearance.
  std::vector<Breach> hidden_near_ground() const { return hidden_near_ground_.parts(); }

 private:
  /// A polyline and the limits that apply to it.
  struct Part {
    Breach::Place place = Breach::Place::kLeg;
    bool limits_climb = false;
    double reach = 0;  ///< See `Deviation::reach`.
  };
  /// How much of a track the climb from the ground and the descent to it take, over the ground.
  struct Pads {
    double take_off = 0;
    double landing = 0;
  };

  Pads check_polyline(MissionTrack track, const Part& part, bool plane,
                      const std::optional<Pads>& given = {});
  Pads widened_pads(const MissionTrack& track) const;
  void check_corner_limits(const MissionTrack& track);
  void check_deviations(const MissionTrack& track, const FlightModel& model,
                        std::optional<double> home, bool early_altitudes);
  void check_rounding(const TrackPoint& corner, const Deviation& arc);
  void check_circle(const TrackPoint& centre, const Deviation& disc);
  Verdict check(const Problem& limits, std::span<const TrackPoint> points, const Part& part);
  void check_pad_radio(std::span<const TrackPoint> pad, const Part& part);
  void keep(Breach breach, const TrackPoint& point, Breach::Place place);

  const Scenario& scenario_;
  const Problem& problem_;
  Problem cruise_;  ///< Without the limits on corners.
  Problem pad_;     ///< Nor those that a take-off cannot keep.
  Problem solid_;   ///< Only the ground and the zones themselves.
  std::vector<std::pair<MissionTrack, FlightModel>> checked_;
  Verdict extremes_;
  std::map<std::tuple<int, int, Limit, int, std::string, bool>, Breach> worst_;
  HiddenParts hidden_;  ///< On the straight legs.
  HiddenParts hidden_near_ground_;
};

/// What to search in place of `problem`, so that routes have room for a plane's early turns and
/// changes of altitude, and no climbs or turns that a plane cannot fly.
Problem with_room_for(const Vehicle& vehicle, Problem problem);

/// The least altitude at which a level leg keeps the clearance and passes over the zones, or
/// nothing if none does.
std::optional<double> least_safe_altitude(const Problem& problem, Vec3 from, Vec3 to);

}  // namespace pathfront
