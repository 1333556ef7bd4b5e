#include "host/report/checked_mission.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "host/flight/leg_interpolation.h"
#include "host/missions/mavlink.h"
#include "host/report/briefing_facts.h"
#include "host/report/map_data.h"
#include "host/verification/radio_coverage.h"

namespace pathfront {
namespace {

constexpr int kMissionProfileIntervals = 600;

nlohmann::json position_data(Vec3 at) { return {at.x, at.y, at.z}; }

bool has_own_position(const MissionItem& item) {
  using enum MissionItem::Action;
  return item.action == kWaypoint || item.action == kTakeOff || item.action == kLand ||
         item.action == kLoiter;
}

std::string action_text(const MissionItem& item, const MissionFile& mission) {
  using enum MissionItem::Action;
  switch (item.action) {
    case kTakeOff:
      return "take off";
    case kLand:
      return "land";
    case kReturn:
      return "return to launch";
    case kUnknown:
      return item.what;
    case kLoiter:
      if (item.command == mav::kLoiterTurns) return fmt::format("circle {:g} times", item.turns);
      if (item.command == mav::kLoiterForever) return "loiter without end";
      return item.command == mav::kLoiterToAltitude ? "loiter to altitude" : "loiter";
    case kJump: {
      const bool to_end = item.jump_target >= std::ssize(mission.items);
      return fmt::format(
          "jump to {}, {}",
          to_end ? "the end" : std::to_string(mission.items[item.jump_target].number),
          item.repeats < 0 ? "for ever" : fmt::format("{} ×", item.repeats));
    }
    default:
      return item.spline ? "spline waypoint" : "waypoint";
  }
}

}  // namespace

CheckedMission::CheckedMission(const MissionFile& mission, const Scenario& scenario, int flight)
    : mission_(mission),
      scenario_(scenario),
      flight_(flight),
      conditions_(check_conditions(mission, scenario, flight)) {
  const MissionTracks laid_out = lay_out_mission(
      mission, scenario, conditions_.home_altitudes.front(), conditions_.models.front());
  std::set<std::array<double, 7>> drawn;
  for (const MissionTrack& track : laid_out.tracks) {
    if (track.points.size() == 1) add_corner(track.points.front(), true);
    for (std::size_t i = 1; i < track.points.size(); ++i) {
      const Vec3 from = track.points[i - 1].at;
      const TrackPoint& to = track.points[i];
      if (drawn.insert({1.0 * to.item, from.x, from.y, from.z, to.at.x, to.at.y, to.at.z}).second) {
        add_leg(track.points[i - 1], to);
      }
    }
  }
}

void CheckedMission::add_leg(const TrackPoint& from, const TrackPoint& to) {
  constexpr double kSamePad = 0.02;
  if (corners_.empty() || norm(corners_.back().point.at - from.at) > kSamePad) {
    add_corner(from, true);
  }
  if (to.follows_ground) {
    const std::vector<Vec3> draped = draped_leg(*problem().terrain, from.at, {&to.at, 1});
    for (const Vec3& at : std::span(draped).first(std::max<std::size_t>(draped.size(), 1) - 1)) {
      add_corner({.at = at, .item = to.item, .jumped_from = to.jumped_from}, false);
    }
  }
  add_corner(to, false);
}

void CheckedMission::add_corner(const TrackPoint& point, bool starts_line) {
  double distance = corners_.empty() ? 0 : corners_.back().distance;
  if (!starts_line) distance += horizontal_norm(point.at - corners_.back().point.at);
  corners_by_item_.emplace(point.item, corners_.size());
  corners_.push_back({point, distance, starts_line});
}

std::vector<Vec3> CheckedMission::extent() const {
  std::vector<Vec3> points;
  for (const Corner& corner : corners_) {
    const Vec3 reach{corner.point.loiter_radius, corner.point.loiter_radius, 0};
    points.insert(points.end(), {corner.point.at - reach, corner.point.at + reach});
  }
  if (points.empty()) points.push_back(problem().start);
  return points;
}

template <class OfLine>
std::vector<Station> CheckedMission::along_lines(const OfLine& of_line) const {
  std::vector<Station> stations;
  for (auto first = corners_.begin(); first != corners_.end();) {
    const auto end =
        std::find_if(first + 1, corners_.end(), [](const Corner& at) { return at.starts_line; });
    std::vector<Vec3> line(end - first);
    std::transform(first, end, line.begin(), [](const Corner& at) { return at.point.at; });
    if (!stations.empty()) stations.push_back({first->distance, {NAN, NAN, NAN}});
    for (const Station& station : of_line(line, end[-1].distance - first->distance)) {
      stations.push_back({first->distance + station.distance, station.position});
    }
    first = end;
  }
  return stations;
}

/// Where an item first leaves the vehicle; null if it is not flown.
const CheckedMission::Corner* CheckedMission::corner_of(const MissionItem& item) const {
  constexpr double kSamePlace = 0.02;
  const bool goes_to_place = item.place && item.action != MissionItem::Action::kTakeOff;
  const Vec3 place = goes_to_place ? scenario_.georeference->to_problem(*item.place) : Vec3{};
  const auto is_there = [&](const Corner& corner) {
    return !goes_to_place || horizontal_norm(corner.point.at - place) < kSamePlace;
  };
  const Corner* found = nullptr;
  const auto [first, end] = corners_by_item_.equal_range(item.number);
  for (auto entry = first; entry != end; ++entry) {
    const Corner& corner = corners_[entry->second];
    if (found != nullptr && (&corner != found + 1 || corner.starts_line)) break;
    if (is_there(corner)) found = &corner;
  }
  if (found != nullptr || !goes_to_place || first == corners_by_item_.begin()) return found;
  // A track leaves out a waypoint at which the vehicle is already.
  const Corner& before = corners_[std::prev(first)->second];
  return is_there(before) ? &before : nullptr;
}

/// Along the track, to the point nearest a position on the legs that a breach is of.
double CheckedMission::distance_to(Vec3 position, const Breach& breach) const {
  std::pair<double, double> nearest{HUGE_VAL, 0};
  const auto look_at_leg_to = [&](std::size_t index) {
    const Corner& to = corners_[index];
    const Corner& from = to.starts_line ? to : corners_[index - 1];
    const Vec3 along = to.point.at - from.point.at;
    const Vec3 offset = position - from.point.at;
    const double squared = along.x * along.x + along.y * along.y;
    const double fraction =
        squared > 0 ? std::clamp((offset.x * along.x + offset.y * along.y) / squared, 0.0, 1.0) : 0;
    nearest = std::min(nearest, {horizontal_norm(offset - fraction * along),
                                 std::lerp(from.distance, to.distance, fraction)});
  };
  const auto [first, end] = corners_by_item_.equal_range(breach.leg);
  for (auto entry = first; entry != end; ++entry) {
    look_at_leg_to(entry->second);
    const bool may_lie_beyond = breach.place != Breach::Place::kLeg;
    if (may_lie_beyond && entry->second + 1 < corners_.size()) look_at_leg_to(entry->second + 1);
  }
  for (std::size_t i = 0; first == end && i < corners_.size(); ++i) look_at_leg_to(i);
  return nearest.second;
}

nlohmann::json CheckedMission::waypoint_data(const MissionItem& item) const {
  nlohmann::json data = {{"number", item.number}, {"action", action_text(item, mission_)}};
  if (item.hold > 0) data["hold"] = item.hold;
  if (item.delay > 0) data["delay"] = item.delay;
  if (has_own_position(item)) {
    if (item.place) data["place"] = {item.place->latitude, item.place->longitude};
    data["altitude"] = item.altitude;
    data["frame"] = meaning_of(item.frame);
    if (item.speed > 0) data["speed"] = item.speed;
  }
  if (const Corner* corner = corner_of(item)) {
    const Vec3 at = corner->point.at;
    data["at"] = position_data(at);
    data["distance"] = corner->distance;
    data["height"] = at.z - problem().terrain->ground(at.x, at.y).value_or(NAN);
    if (corner->point.loiter_radius > 0) data["radius"] = corner->point.loiter_radius;
  }
  return data;
}

nlohmann::json CheckedMission::waypoints_data(const MissionVerdict& verdict) const {
  nlohmann::json rows = nlohmann::json::array();
  int number = 0;
  for (const Vec3& point : mission_.scenario_points) {
    nlohmann::json& row =
        rows.emplace_back(waypoint_data({.number = ++number, .altitude = point.z}));
    row["place"] = {point.x, point.y};
  }
  for (const MissionItem& item : mission_.items) {
    if (item.action != MissionItem::Action::kNewLine) rows.push_back(waypoint_data(item));
  }
  for (nlohmann::json& row : rows) {
    const int item = row["number"];
    row["judged"] = std::ranges::none_of(verdict.unjudged, [item](const Unjudged& items) {
      return items.first <= item && item <= items.last;
    });
  }
  return rows;
}

nlohmann::json CheckedMission::violations_data(const MissionVerdict& verdict) const {
  nlohmann::json violations = nlohmann::json::array();
  for (const std::string& message : describe_violations(scenario_, verdict)) {
    const std::size_t index = violations.size();
    nlohmann::json& entry = violations.emplace_back(nlohmann::json{{"message", message}});
    if (index >= verdict.breaches.size()) continue;  // A constraint has no place.
    const Breach& breach = verdict.breaches[index];
    entry["item"] = breach.leg;
    entry["at"] = position_data(breach.position);
    entry["distance"] = distance_to(breach.position, breach);
    if (breach.limit != Limit::kRadio) continue;
    entry["until"] = {{"at", position_data(breach.until)},
                      {"distance", distance_to(breach.until, breach)}};
  }
  return violations;
}

nlohmann::json CheckedMission::route_data(const MissionVerdict& verdict) const {
  const auto whole = [](const std::vector<Vec3>& line, double) {
    return downsample_path(line, static_cast<int>(line.size()));
  };
  const auto profile = [this](const std::vector<Vec3>& line, double length) {
    const double share = length > 0 ? length / corners_.back().distance : 0;
    return profile_stations(*problem().terrain, line,
                            1 + static_cast<int>(share * kMissionProfileIntervals));
  };
  std::vector<std::string> unjudged(verdict.unjudged.size());
  std::ranges::transform(verdict.unjudged, unjudged.begin(), describe_unjudged);
  return {{"verified", verdict.passed()},
          {"least_clearance", verdict.lowest.height},
          {"greatest_height", verdict.highest.height},
          {"length", verdict.length},
          {"time", verdict.time.value_or(NAN)},
          {"energy", verdict.energy.value_or(NAN)},
          {"energy_left", verdict.energy_left.value_or(NAN)},
          {"path", path_data(along_lines(whole))},
          {"under", ground_under(problem(), along_lines(profile))},
          {"waypoints", waypoints_data(verdict)},
          {"violations", violations_data(verdict)},
          {"unjudged", unjudged},
          {"notes", verdict.notes},
          {"warnings", verdict.warnings}};
}

nlohmann::json CheckedMission::flight_data(nlohmann::json route) const {
  route["roles"] = {"chosen"};
  nlohmann::json stations = nlohmann::json::array();
  if (problem().radio) {
    std::ranges::transform(problem().radio->stations(), std::back_inserter(stations),
                           position_data);
  }
  return {{"number", flight_ + 1},
          {"stops", nlohmann::json::array()},
          {"lands", false},  // The track has its landings.
          {"limits", limits_data(scenario_.stated_limits)},
          {"stations", std::move(stations)},
          {"facts", briefing_facts(scenario_, conditions_, mission_)},
          {"routes", nlohmann::json::array({std::move(route)})}};
}

}  // namespace pathfront
