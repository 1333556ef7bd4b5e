#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "host/scenario/scenario.h"
#include "kernels/model/problem.h"

namespace pathfront {

/// The defaults that a scenario gets by naming a model.
struct Model {
  std::string_view name;
  std::vector<Objective> objectives;
  int points = 0;
  Encoding encoding = Encoding::kCartesian;
  bool zones_along_legs = false;
  bool graded_violation = true;
  /// For real flights: its limits are continuous and have defaults, and `size_route` sizes it.
  bool operational = false;

  std::string_view algorithm;
  std::int64_t population = 0;
  std::int64_t iterations = 0;  ///< The default budget is this times the population.
};

std::span<const Model> model_table();

/// What the `route` model chooses for a flight, where the scenario is silent.
struct RouteSizing {
  int points = 0;

  std::int64_t population = 0;
  std::int64_t iterations = 0;  ///< The default budget is this times the population.
};

/// `problem` has its terrain, ends, limits and zones.
RouteSizing size_route(const Problem& problem);

/// The free points before, between and after the fixed points of `problem`, which are its stops.
/// Together they are about as many as one flight of that length gets. With `turn_limits`, a short
/// segment still has enough to turn round.
std::vector<int> size_segments(const Problem& problem, bool turn_limits);

/// The altitudes that a flight's search spans, unless the scenario gives them.
Interval usual_altitudes(const Problem& problem);

/// The objectives of a scenario, without reading its map or any other file. Throws `InputError`.
std::vector<Objective> stated_objectives(const ScenarioSource& source);

}  // namespace pathfront
