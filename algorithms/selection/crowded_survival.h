#pragma once

#include <vector>

#include "algorithms/selection/crowding.h"
#include "algorithms/selection/sorting.h"
#include "algorithms/selection/survival.h"

namespace pathfront {

/// NSGA-II's survival: whole fronts while they fit, then the least crowded of the next. The fitness
/// is the front plus 1 / (2 + crowding distance). Costs one non-dominated sort.
class CrowdedSurvival final : public Survival {
 private:
  void prepare_to_judge(const Scores& scores, Index count) override { fronts_.sort(scores, count); }
  void judge(const Scores& scores, Index count, std::span<double> fitness) override;

  Fronts fronts_;
  Crowding crowding_;
  std::vector<SortKey> cut_;
};

}  // namespace pathfront
