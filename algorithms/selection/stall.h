#pragma once

#include <deque>
#include <utility>

#include "kernels/population.h"

namespace pathfront {

/// Tells when a summary of a population has stopped moving.
class StallTest {
 public:
  explicit StallTest(Index generations) : generations_(generations) {}

  /// Takes this generation's summary. Returns whether each of its parts is within `tolerance` of
  /// what it was so many generations before, and then starts afresh.
  bool stalled(Eigen::ArrayXf summary, const Eigen::ArrayXf& tolerance) {
    history_.push_back(std::move(summary));
    if (std::ssize(history_) <= generations_) return false;
    const bool still = ((history_.back() - history_.front()).abs() <= tolerance).all();
    history_.pop_front();
    if (still) history_.clear();
    return still;
  }

 private:
  Index generations_;
  std::deque<Eigen::ArrayXf> history_;
};

}  // namespace pathfront
