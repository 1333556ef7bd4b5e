// Adds a program's own objectives and constraints to a scenario.

#include <fmt/core.h>

#include <utility>

#include "host/io/text_file.h"
#include "host/scenario/sections.h"

namespace pathfront {
namespace {

/// `list` is `Problem::objectives` or `Problem::constraints`, which may have `most` items.
template <class Sum>
Scenario with_callback(Scenario scenario, std::vector<Sum> Problem::* list, const Sum& added,
                       std::string_view kind, int most) {
  const auto refuse = [&](std::string_view why) {
    throw InputError(fmt::format("cannot add the {} '{}': {}", kind, excerpt(added.name), why));
  };
  const Problem& first = scenario.flights.front().problem;
  if (!added.callback) refuse("it has no callback");
  if (const auto fault = fault_of_name(first, added.name, kind == "constraint")) refuse(*fault);
  if (std::ssize(first.*list) >= most) refuse(fmt::format("a scenario has at most {}", most));
  for (Flight& flight : scenario.flights) {
    (flight.problem.*list).push_back(added);
    flight.problem.callback_origin = scenario.origin;
  }
  scenario.source.callbacks.push_back(added.name);
  return scenario;
}

}  // namespace

Scenario Scenario::with_objective(const std::string& name, PathCallback callback) const {
  return with_callback(*this, &Problem::objectives, {.name = name, .callback = std::move(callback)},
                       "objective", size_limits::kObjectives);
}

Scenario Scenario::with_constraint(const std::string& name, PathCallback callback) const {
  return with_callback(*this, &Problem::constraints,
                       {.name = name, .max = 0, .callback = std::move(callback)}, "constraint",
                       size_limits::kConstraints);
}

Scenario Scenario::with_callbacks_of(const Scenario& other) const {
  const Problem& problem = other.flights.front().problem;
  Scenario result = *this;
  for (const Objective& objective : problem.objectives) {
    if (objective.callback) result = result.with_objective(objective.name, objective.callback);
  }
  for (const Constraint& constraint : problem.constraints) {
    if (constraint.callback) result = result.with_constraint(constraint.name, constraint.callback);
  }
  return result;
}

}  // namespace pathfront
