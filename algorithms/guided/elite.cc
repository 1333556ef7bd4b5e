#include "algorithms/guided/elite.h"

#include <algorithm>
#include <cmath>

#include "algorithms/selection/keys.h"
#include "kernels/engine.h"

namespace pathfront::guided {
namespace {

constexpr float kPriceless = 1e30F;
/// The rival of a member whose worth must be found again.
constexpr Index kUnknown = -1;

}  // namespace

Elite::Elite(const SearchSpace& space, Index capacity)
    : capacity_(capacity),
      points_(capacity + 1, space.objectives),
      worth_(capacity + 1),
      rival_(capacity + 1),
      leads_(capacity + 1),
      lags_(capacity + 1),
      ideal_(Eigen::ArrayXf::Zero(space.objectives)),
      scale_(Eigen::ArrayXf::Ones(space.objectives)) {
  members_.resize(space, capacity + 1);
}

void Elite::compare(const float* objectives) {
  leads_.head(size_) = 0;
  lags_.head(size_) = 0;
  for (Index k = 0; k < points_.cols(); ++k) {
    const auto lead = (points_.col(k).head(size_) - objectives[k]) * scale_[k];
    leads_.head(size_) += lead.max(0.0F).square();
    lags_.head(size_) += lead.min(0.0F).square();
  }
}

void Elite::appraise(Index member) {
  compare(&members_.objectives(0, member));
  leads_[member] = kPriceless;
  worth_[member] = leads_.head(size_).minCoeff(&rival_[member]);
}

void Elite::appraise_unknown() {
  for (Index i = 0; i < size_; ++i) {
    if (rival_[i] == kUnknown) appraise(i);
  }
}

void Elite::remove(Index member) {
  const Index last = --size_;
  members_.assign(member, members_, last);
  points_.row(member) = points_.row(last);
  worth_[member] = worth_[last];
  rival_[member] = rival_[last];
  for (Index i = 0; i < size_; ++i) {
    if (rival_[i] == member) rival_[i] = kUnknown;
    if (rival_[i] == last) rival_[i] = member;
  }
}

Index Elite::least_worthy() const {
  Eigen::ArrayXf worth = worth_.head(size_);
  for (Index k = 0; k < points_.cols(); ++k) worth[champion(k)] = kPriceless;
  Index least = 0;
  worth.minCoeff(&least);
  return least;
}

float Elite::offer(const Population& source, Index individual) {
  const float violation = source.violation[individual];
  if (violation >= Engine::kUnscored) return 0;
  if (size_ > 0 && violation > members_.violation[0]) return 0;
  if (violation > 0 || !feasible()) size_ = 0;

  float worth = 1;
  if (size_ > 0) {
    compare(&source.objectives(0, individual));
    worth = leads_.head(size_).minCoeff();
    if (worth == 0) return 0;
    for (Index i = size_ - 1; i >= 0; --i) {
      if (lags_[i] == 0) {
        remove(i);
      } else if (lags_[i] < worth_[i]) {
        worth_[i] = lags_[i];
        rival_[i] = capacity_ + 1;  // The newcomer, whose place is not yet known.
      }
    }
  }
  const Index newcomer = size_++;
  std::ranges::replace(rival_, capacity_ + 1, newcomer);
  members_.assign(newcomer, source, individual);
  points_.row(newcomer) = source.objectives.col(individual).transpose();
  rival_[newcomer] = kUnknown;
  appraise_unknown();
  if (size_ > capacity_) {
    const Index leaver = least_worthy();
    remove(leaver);
    appraise_unknown();
    if (leaver == newcomer) return 0;
  }
  return std::sqrt(std::min(worth, 1.0F));
}

void Elite::drop_from(float bound) {
  for (Index i = size_ - 1; i >= 0; --i) {
    if (points_(i, 0) >= bound) remove(i);
  }
  appraise_unknown();
}

void Elite::rescale() {
  if (size_ == 0) return;
  ideal_ = points_.topRows(size_).colwise().minCoeff().transpose();
  const Eigen::ArrayXf range = points_.topRows(size_).colwise().maxCoeff().transpose() - ideal_;
  const Eigen::ArrayXf scale =
      (range > 0).select(range, ideal_.abs().max(1e-3F)).max(1e-9F).inverse();
  if (((scale / scale_ - 1).abs() < 0.05F).all()) return;
  scale_ = scale;
  for (Index i = 0; i < size_; ++i) appraise(i);
}

Population Elite::copy() const { return pick(members_, all_members(size_)); }

Index Elite::champion(Index objective) const {
  const float* first = &points_(0, objective);
  return std::min_element(first, first + size_) - first;
}

}  // namespace pathfront::guided
