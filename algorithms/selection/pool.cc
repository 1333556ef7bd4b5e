#include "algorithms/selection/pool.h"

#include <algorithm>

namespace pathfront {

Pool::Pool(const Population& first, const Population& second)
    : both_(first, second),
      objectives_(both_.model().objectives.rows(), both_.size()),
      violation_(both_.size()) {
  both_.for_each_part([this](const Population& part, Index start) {
    std::copy_n(part.objectives.data(), part.objectives.size(), &objectives_(0, start));
    std::copy_n(part.violation.data(), part.size(), &violation_[start]);
  });
}

Population Pool::pick(std::span<const Member> members) const {
  Population picked;
  pick(members, picked);
  return picked;
}

void Pool::pick(std::span<const Member> members, Population& picked) const {
  picked.resize_like(both_.model(), std::ssize(members));
  for (Index i = 0; i < picked.size(); ++i) both_.copy(members[i], picked, i);
}

}  // namespace pathfront
