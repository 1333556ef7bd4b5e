#include "host/scenario/procedures_section.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/flight/procedures.h"
#include "host/flight/steps.h"
#include "host/ground.h"
#include "host/scenario/conditions.h"
#include "host/scenario/positions.h"

namespace pathfront {
namespace {

constexpr Allowed kHeadingRange{.low = 0, .high = 360};

/// The problem in which to look for room. A wind that the vehicle cannot beat would close every
/// heading, so it is left for the planner to refuse, which names the airspeed that is needed.
Problem without_too_strong_wind(Problem problem) {
  if (stop_in_too_strong_wind(problem)) problem.wind = {};
  return problem;
}

std::string_view name_of_procedure(const Site& site, const Vehicle& vehicle) {
  if (vehicle.kind == VehicleKind::kVtol) return "transition";
  return site.use == Site::Use::kTakeOff ? "climb-out" : "approach";
}

std::string no_heading_message(const ProcedureFinder& finder, const Site& site,
                               const Scenario& scenario) {
  const double heading = finder.ideal_heading();
  return fmt::format(
      "no heading has room for a {}'s {} at {}: on {:g}, {}; choose flatter ground{}",
      name_of(*scenario.vehicle.kind), name_of_procedure(site, scenario.vehicle),
      describe_position(scenario, site.pad), heading, finder.obstacle_on(heading),
      scenario.vehicle.kind == VehicleKind::kPlane ? ", wider limits or a VTOL"
                                                   : " or wider limits");
}

/// `place` is the key that gave the site, and `given` that of its heading, which may be absent.
Procedure read_procedure(const Entry& place, const Entry& given, const Site& site,
                         const Problem& problem, Scenario& scenario) {
  constexpr double kLeastTailwind = 1;
  const ProcedureFinder finder(scenario, problem, site);
  const std::optional<double> heading = given.optional_number(kHeadingRange);
  const std::optional<Procedure> found = heading ? finder.on_heading(*heading) : finder.best();
  if (!found) {
    const std::string others = heading ? finder.possible_headings() : "";
    if (others.empty()) place.fail(no_heading_message(finder, site, scenario));
    given.fail(fmt::format("has no room for the {}: {}; these headings have: {}",
                           name_of_procedure(site, scenario.vehicle), finder.obstacle_on(*heading),
                           others));
  }
  if (const double tailwind = finder.tailwind_on(found->heading); tailwind >= kLeastTailwind) {
    scenario.warnings.push_back(
        fmt::format("the {} on heading {:g} has a tailwind of {:.1f} m/s{}",
                    site.use == Site::Use::kTakeOff ? "take-off" : "landing", found->heading,
                    tailwind, heading ? "" : "; no heading into the wind has room"));
  }
  return *found;
}

void read_procedures(const Entry& table, Flight& flight, Scenario& scenario) {
  const Problem problem = without_too_strong_wind(flight.problem);
  const bool direct = flight.stops.empty();
  Site from{Site::Use::kTakeOff,
            point_on_ground(*problem.terrain, problem.start),
            problem.start.z,
            {direct ? problem.goal : flight.stops.front().at}};
  Site to{Site::Use::kLanding,
          point_on_ground(*problem.terrain, problem.goal),
          problem.goal.z,
          {direct ? problem.start : flight.stops.back().at}};
  flight.climb_out =
      read_procedure(table["start"], table["take_off_heading"], from, problem, scenario);
  if (!flight.lands) return;
  flight.approach = read_procedure(table[to.pad == from.pad ? "start" : "goal"],
                                   table["landing_heading"], to, problem, scenario);
  if (!direct) return;
  // With the headings settled, each turns towards the end of the other, and not towards its pad.
  const auto aim = [&](Site& site, Vec3 target, Procedure& procedure) {
    site.targets = {target};
    procedure =
        ProcedureFinder(scenario, problem, site).on_heading(procedure.heading).value_or(procedure);
  };
  aim(from, flight.approach->steps.front().at, *flight.climb_out);
  aim(to, flight.climb_out->steps.back().at, *flight.approach);
}

/// The route's ends move to those of the procedures. After a circle it may set out on any heading.
void join_procedures(Flight& flight) {
  using Kind = FlightStep::Kind;
  Problem& problem = flight.problem;
  const std::vector<FlightStep>& out = flight.climb_out->steps;
  problem.start = out.back().at;
  if (out.back().kind != Kind::kCircle) {
    const Vec3 previous = out[out.size() - 2].at;
    const Vec3 pad = out.front().at;
    problem.before_start = previous != problem.start ? previous : Vec3{pad.x, pad.y, previous.z};
  }
  if (!flight.approach) return;
  const std::vector<FlightStep>& in = flight.approach->steps;
  problem.goal = in.front().at;
  if (in[1].kind == Kind::kWaypoint) problem.after_goal = in[1].at;
  if (in[1].kind == Kind::kGround) problem.after_goal = {in[1].at.x, in[1].at.y, problem.goal.z};
}

bool states_height(const Entry& position) {
  if (position.is_table()) return position["z"] || position["above_ground"];
  const std::optional<MissionEnd> end = read_lat_lon(position);
  return !end || end->height.has_value();
}

void fit_stops(std::span<const Entry> entries, Flight& flight, Scenario& scenario) {
  const Problem problem = without_too_strong_wind(flight.problem);
  std::vector<Vec3> places = {problem.start};
  std::ranges::transform(flight.stops, std::back_inserter(places), &Stop::at);
  places.push_back(problem.goal);
  for (std::size_t i = 0; i < flight.stops.size(); ++i) {
    Stop& stop = flight.stops[i];
    if (stop.lands) continue;
    if (!fit_to_wings(stop, places[i], places[i + 2], scenario, problem)) {
      entries[i].fail(fmt::format(
          "has no room within the limits for a {} to hold, on a circle of {:g} m or more",
          name_of(*scenario.vehicle.kind), circle_radius(problem.limits)));
    }
    const double flown = stop.steps.size() > 1 ? stop.steps[1].at.z : stop.at.z;
    if (std::abs(flown - places[i + 1].z) < 1 || !states_height(entries[i])) continue;
    scenario.warnings.push_back(entries[i].describe(
        fmt::format("is flown at {:.0f} m above the ground, to leave room for a plane's turns",
                    flown - point_on_ground(*problem.terrain, stop.at).z)));
  }
}

}  // namespace

void fit_flight_to_wings(const Entry& table, std::span<const Entry> stops, Flight& flight,
                         Scenario& scenario) {
  for (const char* key : {"take_off_heading", "landing_heading"}) {
    if (table[key] && !scenario.vehicle.has_wings()) table[key].fail("is for a plane or a VTOL");
  }
  if (!scenario.vehicle.has_wings()) return;
  if (table["landing_heading"] && !flight.lands) {
    table["landing_heading"].fail("needs a landing: --land, or land = true in the flight");
  }
  fit_stops(stops, flight, scenario);
  const auto halts = [](const Stop& stop) { return stop.lands || !stop.steps.empty(); };
  if (!flight.lands && std::ranges::none_of(flight.stops, halts) && !table["take_off_heading"]) {
    return;
  }
  read_procedures(table, flight, scenario);
  join_procedures(flight);
}

StraightPass fit_vtol_landing(const Entry& entry, Stop& stop, Vec3 previous, Vec3 next,
                              const Problem& problem, const Scenario& scenario) {
  const Site site{Site::Use::kStop,
                  point_on_ground(*problem.terrain, stop.at),
                  stop.at.z,
                  {next, previous},
                  stop.hold};
  const Problem flyable = without_too_strong_wind(problem);
  const ProcedureFinder finder(scenario, flyable, site);
  const std::optional<Procedure> found = finder.best();
  if (!found) entry.fail(no_heading_message(finder, site, scenario));
  const std::vector<FlightStep>& steps = found->steps;
  stop.steps.assign(steps.begin() + 1, steps.end() - 1);
  stop.at = stop.steps.back().at;
  return {steps.front().at, steps.back().at};
}

}  // namespace pathfront
