#include "algorithms/guided/shortcuts.h"

#include <cmath>

#include "kernels/engine.h"

namespace pathfront::guided {
namespace {

constexpr Index kMostShortcuts = 30;
/// Of the cost. Without it they would only graze the obstacles beside the best route.
constexpr float kLeastUndercut = 0.005F;

SearchSpace cost_and_violation(SearchSpace space) {
  space.objectives = 2;
  return space;
}

}  // namespace

Shortcuts::Shortcuts(const SearchSpace& space) : front_(cost_and_violation(space), kMostShortcuts) {
  offered_.resize(cost_and_violation(space), 1);
  offered_.violations.setZero();
  offered_.violation.setZero();
}

float Shortcuts::offer(const Population& source, Index individual) {
  const float cost = source.objectives(0, individual);
  const float violation = source.violation[individual];
  if (violation == 0 || violation >= Engine::kUnscored || cost >= bound_) return 0;
  offered_.genes.col(0) = source.genes.col(individual);
  offered_.objectives.col(0) << cost, violation;
  return front_.offer(offered_, 0);
}

void Shortcuts::undercut(const Elite& elite) {
  if (elite.feasible()) bound_ = elite.ideal()[0] - kLeastUndercut * std::abs(elite.ideal()[0]);
  front_.drop_from(bound_);
  front_.rescale();
}

}  // namespace pathfront::guided
