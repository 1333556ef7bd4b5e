#pragma once

#include "kernels/population.h"
#include "kernels/random.h"

namespace pathfront {

/// Learns which move pays in which state (Watkins 1989). Its table starts at zero.
class QAgent {
 public:
  /// `curiosity` is the chance of a random action in place of the best.
  QAgent(int states, int actions, float discount, float curiosity)
      : values_(Columns::Zero(states, actions)), discount_(discount), curiosity_(curiosity) {}

  /// An action, drawn evenly from the best where they tie.
  int choose(int state, Random& random) const;
  /// Q(s, a) = (1 - rate) Q(s, a) + rate (reward + discount max Q(s', .)).
  void learn(int state, int action, float reward, int next_state, float rate);

  float value(int state, int action) const { return values_(state, action); }

 private:
  Columns values_;
  float discount_;
  float curiosity_;
};

/// Half a cosine wave from `first` to `last`, as `share` goes from 0 to 1.
float learning_rate(double first, double last, double share);

}  // namespace pathfront
