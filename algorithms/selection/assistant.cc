#include "algorithms/selection/assistant.h"

#include <utility>

#include "algorithms/selection/distinct_points.h"
#include "kernels/model/problem.h"

namespace pathfront {

AssistantProblem::AssistantProblem(const Engine& engine) {
  if (engine.problem() == nullptr) return;
  const std::vector<Limit> limits = engine.problem()->active_limits();
  for (Index row = 0; row < std::ssize(limits); ++row) {
    if (limits[row] != Limit::kZones && limits[row] != Limit::kClearance) limits_.push_back(row);
  }
}

void AssistantProblem::select(Survival& survival, Population& population,
                              const Population& children) const {
  Columns first(1, population.size() + children.size());
  std::vector<float> violation;
  violation.reserve(first.size());
  for (const Population* part : {&std::as_const(population), &children}) {
    for (Index i = 0; i < part->size(); ++i) {
      float sum = part->violation[i] == Engine::kUnscored ? Engine::kUnscored : 0;
      for (const Index row : limits_) sum += part->violations(row, i);
      first(std::ssize(violation)) = part->objectives(0, i);
      violation.push_back(sum);
    }
  }
  survival.select(population, children, Scores{first, violation});
}

std::vector<Member> by_first_objective(const Population& population) {
  DistinctPoints points;
  points.arrange(population.objectives, all_members(population.size()));
  std::vector<Member> order;
  order.reserve(population.size());
  for (Index point = 0; point < points.size(); ++point) {
    for (const Member member : points.members_at(point)) order.push_back(member);
  }
  std::vector<Member> places = ascending_order(population.violation(order));
  for (Member& place : places) place = order[place];
  return places;
}

}  // namespace pathfront
