#pragma once

#include "algorithms/algorithm.h"
#include "algorithms/selection/subpopulation.h"

namespace pathfront::pps {

/// The violation that PPS tolerates in each generation. In the push stage that is any. Once the
/// population's ideal and nadir points stand still, the pull stage lowers it from the population's
/// greatest violation to 0.
class EpsilonSchedule {
 public:
  /// Above the violation of every individual that was scored.
  static constexpr float kAny = Engine::kUnscored / 2;

  explicit EpsilonSchedule(const Settings& settings);

  /// Call it once a generation, with the fraction of the budget that is spent.
  float next(const Population& population, double share);

  void visit(StateVisitor& visitor) { visitor(stagnation_, pulling_, first_, epsilon_); }

 private:
  bool stands_still(const Population& population);

  Settings settings_;
  StagnationTest stagnation_;
  bool pulling_ = false;
  double first_ = 0;  ///< Epsilon as the pull stage began.
  double epsilon_ = 0;
};

}  // namespace pathfront::pps
