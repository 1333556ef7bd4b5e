#include "host/scenario/flight_cost.h"

#include <fmt/core.h>

#include <cmath>

#include "host/flight/steps.h"
#include "kernels/reference/travel_cost.h"

namespace pathfront {
namespace {

using reference::landing_cost;
using reference::leg_cost;
using reference::take_off_cost;

TravelCost cost_of_step(const Problem& problem, Vec3 from, const FlightStep& step) {
  using Kind = FlightStep::Kind;
  const bool vertical = problem.performance.hovers;
  if (step.kind == Kind::kTakeOff && vertical) {
    const Vec3 above{from.x, from.y, step.at.z};
    return take_off_cost(problem, above) + leg_cost(problem, above, step.at);
  }
  if (step.kind == Kind::kGround && vertical && from.z > step.at.z) {
    const Vec3 above{step.at.x, step.at.y, from.z};
    return leg_cost(problem, from, above) + landing_cost(problem, above);
  }
  if (step.kind != Kind::kCircle) return leg_cost(problem, from, step.at);
  // It may take up to a lap to join a circle and to leave it on the right heading.
  const double lap = radians(360) * circle_radius(problem.limits) / problem.performance.airspeed;
  return leg_cost(problem, from, step.at) + reference::hold_cost(problem.performance, lap);
}

TravelCost cost_of_steps(const Problem& problem, Vec3 from, std::span<const FlightStep> steps) {
  TravelCost sum;
  for (const FlightStep& step : steps) {
    sum += cost_of_step(problem, from, step);
    sum += step.kind == FlightStep::Kind::kGround
               ? TravelCost{.time = step.hold}
               : reference::hold_cost(problem.performance, step.hold);
    from = step.at;
  }
  return sum;
}

TravelCost cost_of_stop(const Problem& problem, const Stop& stop) {
  if (!stop.steps.empty()) return cost_of_steps(problem, stop.at, stop.steps);
  if (!stop.lands) return reference::hold_cost(problem.performance, stop.hold);
  return landing_cost(problem, stop.at) + TravelCost{.time = stop.hold} +
         take_off_cost(problem, stop.at);
}

TravelCost cost_before_route(const Flight& flight) {
  const Problem& problem = flight.problem;
  if (!flight.climb_out) return take_off_cost(problem, problem.start);
  return cost_of_steps(problem, flight.climb_out->steps.front().at, flight.climb_out->steps);
}

TravelCost cost_after_route(const Flight& flight) {
  const Problem& problem = flight.problem;
  if (flight.approach) return cost_of_steps(problem, problem.goal, flight.approach->steps);
  return flight.lands ? landing_cost(problem, problem.goal) : TravelCost{};
}

}  // namespace

TravelCost overhead_of(const Flight& flight) {
  TravelCost sum = cost_before_route(flight) + cost_after_route(flight);
  for (const Stop& stop : flight.stops) sum += cost_of_stop(flight.problem, stop);
  return sum;
}

std::vector<Passage> timetable(const Flight& flight, std::span<const Vec3> route) {
  std::vector<Passage> passages(route.size());
  TravelCost sum;
  for (int i = 0; i < std::ssize(route); ++i) {
    sum += i == 0 ? cost_before_route(flight) : leg_cost(flight.problem, route[i - 1], route[i]);
    passages[i].arrival = sum;
    for (const Stop& stop : flight.stops) {
      if (stop.sample == i) sum += cost_of_stop(flight.problem, stop);
    }
    if (i + 1 == std::ssize(route)) sum += cost_after_route(flight);
    passages[i].departure = sum;
  }
  return passages;
}

std::string duration_text(double seconds) {
  const double whole = std::round(seconds);
  if (whole < 60) return fmt::format("{:.0f} s", whole);
  return fmt::format("{:.0f} min {:02.0f} s", std::floor(whole / 60), std::fmod(whole, 60));
}

std::string charge_text(double used, double left) {
  return fmt::format("{:.1f} Wh ({:.0f}%)", left, std::floor(100 * left / (used + left)));
}

}  // namespace pathfront
