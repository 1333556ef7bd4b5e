#include "algorithms/moves/q_learning.h"

#include <cmath>
#include <numbers>

namespace pathfront {

int QAgent::choose(int state, Random& random) const {
  if (random.chance(curiosity_)) return static_cast<int>(random.below(values_.cols()));
  const float best = values_.row(state).maxCoeff();
  int chosen = 0;
  for (int action = 0, ties = 0; action < values_.cols(); ++action) {
    if (values_(state, action) == best && random.below(++ties) == 0) chosen = action;
  }
  return chosen;
}

void QAgent::learn(int state, int action, float reward, int next_state, float rate) {
  const float target = reward + discount_ * values_.row(next_state).maxCoeff();
  values_(state, action) = std::lerp(values_(state, action), target, rate);
}

float learning_rate(double first, double last, double share) {
  return static_cast<float>(std::lerp(last, first, (1 + std::cos(std::numbers::pi * share)) / 2));
}

}  // namespace pathfront
