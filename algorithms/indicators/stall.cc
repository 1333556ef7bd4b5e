#include "algorithms/indicators/stall.h"

#include <algorithm>
#include <vector>

#include "algorithms/selection/keys.h"
#include "algorithms/selection/weights.h"

namespace pathfront {
namespace {

constexpr Index kStallWeightVectors = 64;
/// The least fall of R2 that counts, with each objective scaled to the front's range.
constexpr double kLeastR2Gain = 1e-4;
/// A range counts as at least this fraction of the values, since a front may be a single point.
constexpr float kLeastRelativeRange = 0.1F;

}  // namespace

StallTest::StallTest(Index objectives)
    : weights_(objectives > 1 ? Columns(even_directions(objectives, kStallWeightVectors) + 0.01F)
                              : Columns(Columns::Ones(1, 1))) {}

void StallTest::observe(const Population& best, std::int64_t spent) {
  std::vector<Member> feasible = all_members(best.size());
  std::erase_if(feasible, [&](Member member) { return !best.feasible(member); });
  if (feasible.empty()) return;

  const Index known = front_.cols();
  Columns pool(weights_.rows(), known + std::ssize(feasible));
  if (known > 0) pool.leftCols(known) = front_;
  pool.rightCols(std::ssize(feasible)) = best.objectives(Eigen::all, feasible);
  const Eigen::ArrayXf ideal = pool.rowwise().minCoeff();
  const Eigen::ArrayXf nadir = (known > 0 ? front_ : pool).rowwise().maxCoeff();
  const Eigen::ArrayXf range = (nadir - ideal).max(kLeastRelativeRange * nadir.abs()).max(1e-12F);
  // A row for each point, so that the loops below run along memory.
  const Eigen::ArrayXXf scaled = ((pool.colwise() - ideal).colwise() / range).transpose();

  std::vector<Index> winners(weights_.cols());
  Eigen::ArrayXf values(pool.cols());
  double gain = 0;
  for (Index vector = 0; vector < weights_.cols(); ++vector) {
    values.setZero();
    for (Index k = 0; k < weights_.rows(); ++k) {
      values = values.max(weights_(k, vector) * scaled.col(k));
    }
    const float least = values.minCoeff(&winners[vector]);
    if (known > 0) gain += values.head(known).minCoeff() - least;
  }
  if (known > 0 && gain <= kLeastR2Gain * static_cast<double>(weights_.cols())) return;
  front_ = pool(Eigen::all, winners);
  improved_at_ = spent;
}

}  // namespace pathfront
