#include "host/repair/part_check.h"

#include <algorithm>
#include <cmath>

namespace pathfront {

PartCheck::PartCheck(const MissionFile& mission, Scenario scenario, const PlanOptions& search)
    : scenario_(std::move(scenario)), search_(search) {
  CheckConditions conditions = check_conditions(mission, scenario_);
  conditions.problem.constraints.clear();  // They bound sums over the whole mission.
  scenario_.flights.resize(1);
  scenario_.flights.front().problem = std::move(conditions.problem);
  scenario_.vehicle = std::move(conditions.vehicle);
  models_ = std::move(conditions.models);
  for (const std::optional<double> home : conditions.home_altitudes) {
    if (!home) continue;
    const Interval known = home_.value_or(Interval{*home, *home});
    home_ = {std::min(known.low, *home), std::max(known.high, *home)};
  }
}

std::vector<Breach> PartCheck::breaches(MissionFile part) const {
  throw_if_interrupted();
  part.fence.clear();
  return check_mission(part, scenario_).breaches;
}

std::vector<MissionTrack> PartCheck::tracks(const MissionFile& part) const {
  const std::optional<double> home = home_ ? std::optional(home_->low) : std::nullopt;
  std::vector<MissionTrack> all;
  for (const FlightModel& model : models_) {
    std::ranges::move(lay_out_mission(part, scenario_, home, model).tracks,
                      std::back_inserter(all));
  }
  return all;
}

Interval PartCheck::zero_of(AltitudeFrame frame, Vec3 place) const {
  if (frame == AltitudeFrame::kSeaLevel) return {};
  if (frame == AltitudeFrame::kHome) return home_.value_or(Interval{});
  const double ground = problem().terrain->ground(place.x, place.y).value_or(0);
  return {ground, ground};
}

double PartCheck::room() const { return std::max(5.0, problem().limits.clearance / 10); }

void PartCheck::throw_if_interrupted() const {
  if (search_.interrupt != nullptr && *search_.interrupt) throw Interrupted();
}

double writable_altitude(double altitude) {
  constexpr double kLeast = 0.02;
  const double rounded = std::round(100 * altitude) / 100;
  return std::abs(rounded) < kLeast ? std::copysign(kLeast, altitude) : rounded;
}

}  // namespace pathfront
