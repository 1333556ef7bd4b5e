#include "algorithms/selection/pool.h"

#include <algorithm>

namespace pathfront {
namespace {

Population without_genes(const Population& population) {
  return {Columns(0, population.size()), population.objectives, population.violations,
          population.violation};
}

}  // namespace

Pool::Pool(const Population& first, const Population& second)
    : first_(first), second_(second), both_(merge(without_genes(first), without_genes(second))) {}

Population Pool::pick(std::span<const Member> members) const {
  Population picked = pathfront::pick(both_, members);
  picked.genes.resize(std::max(first_.genes.rows(), second_.genes.rows()), picked.size());
  for (Index i = 0; i < picked.size(); ++i) {
    const Index member = members[i];
    picked.genes.col(i) = member < first_.size() ? first_.genes.col(member)
                                                 : second_.genes.col(member - first_.size());
  }
  return picked;
}

}  // namespace pathfront
