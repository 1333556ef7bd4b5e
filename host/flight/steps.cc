#include "host/flight/steps.h"

#include <algorithm>
#include <cmath>

#include "host/flight/directions.h"
#include "host/flight/track_check.h"

namespace pathfront {
namespace {

using StepKind = FlightStep::Kind;

/// Adds a point to a track or, if the track ends there, merges the two.
void extend_track(MissionTrack& track, const TrackPoint& point) {
  if (track.points.empty() || point.at != track.points.back().at) {
    return track.points.push_back(point);
  }
  TrackPoint& last = track.points.back();
  last.loiter_radius = std::max(last.loiter_radius, point.loiter_radius);
  last.stops = last.stops || point.stops;
}

TrackPoint circling_point(const FlightStep& step, int item, const FlightModel& model, double radius,
                          MissionTrack& track) {
  const TrackPoint point{
      .at = step.at,
      .item = item,
      .automatic = step.hold == 0,
      .stops = !model.on_wings,
      .loiter_radius = model.on_wings ? model.loiter_radius(radius, step.at.z) : 0};
  if (step.hold == 0 && !model.alternative) {  // It is on the circle before it begins to climb.
    TrackPoint entry = point;
    entry.at = track.points.back().at;
    extend_track(track, entry);
  }
  return point;
}

/// From the end of the line to the rim, round it at least once, and back to the centre at `to`.
void draw_spiral(Vec3 to, double radius, std::vector<Vec3>& line) {
  constexpr int kChordsALap = 12;
  constexpr double kRiseOverRadius = 1;  // In one lap, which makes 9 degrees.
  const Vec3 from{to.x, to.y, line.back().z};
  const Vec3 first = radius * direction_to(line[line.size() - 2], to);
  const int chords =
      kChordsALap * (1 + static_cast<int>(std::abs(to.z - from.z) / (kRiseOverRadius * radius)));
  for (int chord = 0; chord <= chords; ++chord) {
    line.push_back(between(from, to, 1.0 * chord / chords) +
                   turned_left(first, -radians(360.0 * chord / kChordsALap)));
  }
}

}  // namespace

bool has_fixed_steps(const Flight& flight) {
  return flight.climb_out || flight.approach ||
         std::ranges::any_of(flight.stops, [](const Stop& stop) { return !stop.steps.empty(); });
}

std::vector<FlightStep> mission_steps(const Flight& flight, std::span<const Vec3> path) {
  std::vector<FlightStep> steps;
  const auto add = [&steps](const std::vector<FlightStep>& fixed) {
    steps.insert(steps.end(), fixed.begin(), fixed.end());
  };
  auto stop = flight.stops.begin();
  for (std::size_t i = 0; i < path.size(); ++i) {
    const bool at_stop = stop != flight.stops.end() && is_at(*stop, path[i]);
    if (i == 0 && flight.climb_out) {
      add(flight.climb_out->steps);
    } else if (i + 1 == path.size() && flight.approach) {
      add(flight.approach->steps);
    } else if (at_stop && !stop->steps.empty()) {
      add(stop->steps);
    } else {
      steps.push_back({.at = path[i]});
    }
    if (at_stop) ++stop;
  }
  return has_fixed_steps(flight) ? with_short_legs(steps) : steps;
}

std::vector<FlightStep> with_short_legs(std::span<const FlightStep> steps) {
  constexpr double kLongest = 0.95 * kLongestPx4Leg;  // A map's metres are not quite true ones.
  std::vector<FlightStep> divided = {steps.front()};
  for (FlightStep step : steps.subspan(1)) {
    const Vec3 from = divided.back().at;
    const auto pieces = static_cast<int>(std::ceil(horizontal_norm(step.at - from) / kLongest));
    for (int piece = 1; piece < pieces; ++piece) {
      divided.push_back({.at = between(from, step.at, 1.0 * piece / pieces)});
      if (step.kind == StepKind::kTakeOff) std::swap(step.kind, divided.back().kind);
    }
    divided.push_back(step);
  }
  return divided;
}

std::vector<Vec3> line_along(std::span<const Vec3> path, const Flight& flight,
                             const Vehicle& vehicle) {
  if (path.empty() || !has_fixed_steps(flight)) return {path.begin(), path.end()};
  const bool hovers = vehicle.kind != VehicleKind::kPlane;
  const std::vector<FlightStep> steps = mission_steps(flight, path);
  std::vector<Vec3> line = {steps.front().at};
  const auto draw_to = [&line](Vec3 at) {
    if (at != line.back()) line.push_back(at);
  };
  for (const auto& [kind, at, hold] : steps) {
    const Vec3 from = line.back();
    if (hovers && kind == StepKind::kTakeOff) draw_to({from.x, from.y, at.z});
    if (hovers && kind == StepKind::kGround) draw_to({at.x, at.y, from.z});
    if (kind == StepKind::kCircle && hold > 0) draw_to(at);
    if (kind == StepKind::kCircle) draw_spiral(at, circle_radius(flight.problem.limits), line);
    draw_to(at);
  }
  return line;
}

double circle_radius(const Limits& limits) {
  constexpr double kPx4Radius = 80;
  return std::max(kPx4Radius,
                  std::ceil(kEasedTurn * limits.min_turn_radius.value_or(kUsualTurnRadius)));
}

std::vector<MissionTrack> tracks_of(std::span<const FlightStep> steps, const FlightModel& model,
                                    const Limits& limits) {
  const bool hovers = model.kind != VehicleKind::kPlane;
  std::vector<MissionTrack> tracks(1);
  for (int item = 0; item < std::ssize(steps); ++item) {
    const FlightStep& step = steps[item];
    if (tracks.back().lands) tracks.emplace_back();
    MissionTrack& track = tracks.back();
    const auto steer_to = [&](Vec3 at) {
      extend_track(track, {.at = at, .item = item, .automatic = true, .stops = !model.on_wings});
    };
    if (step.kind == StepKind::kWaypoint) {
      extend_track(track, {step.at, item});
    } else if (step.kind == StepKind::kCircle) {
      extend_track(track, circling_point(step, item, model, circle_radius(limits), track));
    } else if (step.kind == StepKind::kTakeOff) {
      const Vec3 pad = steps[item - 1].at;
      track = {.points = {{pad + Vec3{0, 0, kStandingHeight}, item}}, .takes_off = true};
      if (hovers) steer_to({pad.x, pad.y, step.at.z});
      if (hovers && model.autopilot == Autopilot::kArduPilot) continue;
      extend_track(track, {.at = step.at, .item = item, .automatic = true});
    } else if (item > 0) {
      const Vec3 pad = step.at + Vec3{0, 0, kStandingHeight};
      const Vec3 above{pad.x, pad.y, track.points.back().at.z};
      extend_track(track, {.at = hovers ? above : pad, .item = item, .stops = hovers});
      if (hovers) steer_to(pad);
      track.lands = true;
    }
  }
  return tracks;
}

Verdict verify_steps(const Scenario& scenario, const Problem& problem,
                     std::span<const FlightStep> steps) {
  const std::optional<double> home = problem.terrain->ground(steps[0].at.x, steps[0].at.y);
  TrackCheck check(scenario, problem);
  for (const FlightModel& model : flight_models(scenario.vehicle, problem.limits)) {
    for (const MissionTrack& track : tracks_of(steps, model, problem.limits)) {
      check.add(track, model, home);
    }
  }
  return check.verdict();
}

Verdict verify_as_flown(const Scenario& scenario, const Flight& flight,
                        std::span<const Vec3> path) {
  if (!scenario.vehicle.has_wings()) return {};
  return verify_steps(scenario, flight.problem, mission_steps(flight, path));
}

}  // namespace pathfront
