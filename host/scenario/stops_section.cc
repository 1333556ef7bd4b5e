#include "host/scenario/stops_section.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "host/io/text_file.h"
#include "host/scenario/models.h"
#include "host/scenario/positions.h"
#include "host/scenario/procedures_section.h"
#include "host/scenario/straight_pass.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

constexpr Allowed kHoldSeconds{.low = 0, .high = 65'535};  // ArduPilot stores 16 bits.

bool is_set(const Entry& flag) { return flag && flag.flag(); }

/// The `via`, and the goal of a flight that returns from it.
std::vector<Entry> stop_entries(const Entry& table) {
  std::vector<Entry> entries = table["via"].items(size_limits::kStops);
  if (is_set(table["return"]) && table["goal"]) entries.push_back(table["goal"]);
  return entries;
}

double hold_in_text(const Entry& entry, std::string_view option) {
  const std::string_view value = trimmed(option.substr(std::string_view("hold").size()));
  const std::optional<double> seconds =
      value.starts_with('=') ? parse_quantity(trimmed(value.substr(1)), Quantity::kTime)
                             : std::nullopt;
  if (!seconds || *seconds < kHoldSeconds.low || *seconds > kHoldSeconds.high) {
    entry.fail(fmt::format("a hold must be like hold=30s or hold=2min, from 0 to {} s",
                           kHoldSeconds.high));
  }
  return *seconds;
}

/// The hold and the landing, from a table's keys or from the end of a text.
Stop read_stop_options(const Entry& entry) {
  Stop stop;
  if (entry.is_table()) {
    stop.hold = entry["hold"].optional_quantity(Quantity::kTime, kHoldSeconds).value_or(0);
    stop.lands = is_set(entry["land"]);
  }
  if (!entry.is_text()) return stop;
  const std::string options = lower_case(entry.text().substr(position_in(entry.text()).size()));
  bool holds = false;
  for (const std::string_view word : words_of(options, ",;")) {
    const std::string_view option = trimmed(word);
    if (option == "land") {
      stop.lands = true;
    } else if (option.starts_with("hold") && !std::exchange(holds, true)) {
      stop.hold = hold_in_text(entry, option);
    } else {
      entry.fail("may end in one ',hold=30s' and in ',land', and in nothing else");
    }
  }
  return stop;
}

void refuse_stop_options(const Entry& end) {
  const Stop stop = read_stop_options(end);
  if (stop.hold == 0 && !stop.lands) return;
  end.fail("only a stop can hold or land; land = true in the flight lands at its end");
}

Stop read_stop(const Entry& entry, const Problem& problem, Scenario& scenario) {
  // A plane may leave its ramp by 15 m, so a search needs that much room at the stop too.
  constexpr double kSpareForWings = 25;
  Stop stop = read_stop_options(entry);
  if (stop.lands && scenario.vehicle.kind == VehicleKind::kPlane) {
    entry.fail("a plane cannot take off again by itself; plan a mission for each flight");
  }
  stop.at = read_end(entry, problem, scenario, scenario.vehicle.has_wings() ? kSpareForWings : 0);
  return stop;
}

/// Refuses the places that no route could visit, and moves the others off the limits.
void check_itinerary(const Entry& table, Flight& flight, const Scenario& scenario) {
  Problem& problem = flight.problem;
  const std::vector<Entry> entries = stop_entries(table);
  const Entry last = table[is_set(table["return"]) ? "start" : "goal"];
  Vec3 previous = problem.start;
  const auto check = [&](const Entry& entry, Vec3& place, bool lands, std::string_view repeated) {
    check_end_within_limits(entry, place, problem, scenario);
    if (lands) check_landing_site(entry, place, problem, scenario);
    if (!repeated.empty() && norm(place - previous) < 1e-3) entry.fail(repeated);
    previous = place;
    place = end_with_room(place, problem);
  };
  check(table["start"], problem.start, false, "");
  for (std::size_t i = 0; i < entries.size(); ++i) {
    check(entries[i], flight.stops[i].at, flight.stops[i].lands,
          i == 0 ? "is the same as the start" : "is the same as the stop before it");
  }
  check(last, problem.goal, flight.lands,
        entries.empty() ? "is the same as the start" : "is the same as the last stop");
}

bool limits_turns(const Problem& problem, const Vehicle& vehicle) {
  return vehicle.has_wings() || std::ranges::any_of(problem.active_limits(), [](Limit limit) {
           return info_of(limit).scope == Scope::kCorner;
         });
}

/// The fixed points of each stop, still without their samples: the stop alone, or its pass.
std::vector<std::vector<FixedPoint>> points_of_stops(const Entry& table, Flight& flight,
                                                     const Scenario& scenario) {
  constexpr double kWingedTurnRadius = 60;
  const Problem& problem = flight.problem;
  std::vector<Stop>& stops = flight.stops;
  const bool winged = scenario.vehicle.has_wings();
  const double radius = problem.limits.min_turn_radius.value_or(winged ? kWingedTurnRadius : 0);
  std::optional<MotionValidator> validator;
  if (limits_turns(problem, scenario.vehicle)) validator.emplace(with_search_slack(problem));

  std::vector<std::vector<FixedPoint>> points;
  points.reserve(stops.size());
  for (std::size_t i = 0; i < stops.size(); ++i) {
    const Vec3& at = stops[i].at;
    const bool halts = winged ? !stops[i].steps.empty() : stops[i].lands || stops[i].hold > 0;
    if (halts || !validator) {
      points.push_back({{.at = at, .turns_on_spot = halts}});
      continue;
    }
    const Vec3 previous = i > 0 ? points.back().back().at : problem.start;
    const Vec3 next = i + 1 < stops.size() ? stops[i + 1].at : problem.goal;
    const std::optional<StraightPass> pass =
        stops[i].lands
            ? fit_vtol_landing(stop_entries(table)[i], stops[i], previous, next, problem, scenario)
            : choose_straight_pass(*validator, radius, previous, at, next);
    if (!pass) {
      stop_entries(table)[i].fail(fmt::format(
          "no straight line through it holds the limits, and the turn limits need one; change its "
          "height or its place{}",
          winged ? "" : ", or let the vehicle turn on the spot with ',hold=1s'"));
    }
    points.push_back({{pass->entry}, {at}, {pass->exit}});
  }
  return points;
}

}  // namespace

std::vector<Entry> position_entries(const Entry& table) {
  std::vector<Entry> entries = table["via"].items(size_limits::kStops);
  entries.insert(entries.begin(), table["start"]);
  entries.push_back(table["goal"]);
  return entries;
}

void read_itinerary(const Entry& table, Flight& flight, Scenario& scenario) {
  Problem& problem = flight.problem;
  const bool returns = is_set(table["return"]);
  const std::vector<Entry> entries = stop_entries(table);
  if (returns && entries.empty()) table["return"].fail("needs a goal or a via to return from");
  if (!entries.empty() &&
      (problem.encoding != Encoding::kCartesian || problem.spline_samples > 0)) {
    entries.front().fail(
        "a flight with stops needs path.encoding = \"cartesian\", and no path.samples");
  }
  refuse_stop_options(table["start"]);
  problem.start = read_end(table["start"], problem, scenario);
  flight.stops.reserve(entries.size());
  for (const Entry& entry : entries) flight.stops.push_back(read_stop(entry, problem, scenario));
  if (!returns) refuse_stop_options(table["goal"]);
  problem.goal = returns ? problem.start : read_end(table["goal"], problem, scenario);
  flight.lands = is_set(table["land"]);

  const auto fix_stops = [&] {
    problem.fixed_points.clear();
    for (const Stop& stop : flight.stops) problem.fixed_points.push_back({stop.at});
  };
  fix_stops();
  if (table["check_ends"] && !table["check_ends"].flag()) return;
  check_itinerary(table, flight, scenario);
  fit_flight_to_wings(table, entries, flight, scenario);
  fix_stops();
}

void lay_out_stops(const Entry& table, bool by_length, Flight& flight, const Scenario& scenario) {
  if (flight.stops.empty()) return;
  Problem& problem = flight.problem;
  const std::vector<std::vector<FixedPoint>> fixed = points_of_stops(table, flight, scenario);
  const std::vector<int> free =
      by_length ? size_segments(problem, limits_turns(problem, scenario.vehicle))
                : std::vector(fixed.size() + 1, problem.points);
  problem.fixed_points.clear();
  int sample = free.front();
  for (std::size_t i = 0; i < fixed.size(); ++i) {
    flight.stops[i].sample = sample + 1 + static_cast<int>(fixed[i].size() / 2);
    for (FixedPoint point : fixed[i]) {
      point.sample = ++sample;
      problem.fixed_points.push_back(point);
    }
    sample += free[i + 1];
  }
  if (sample > size_limits::kPoints) {
    table["via"].fail(
        fmt::format("path.points = {} for each segment makes {} points, over the limit of {}",
                    problem.points, sample, size_limits::kPoints));
  }
  problem.points = sample;
}

}  // namespace pathfront
