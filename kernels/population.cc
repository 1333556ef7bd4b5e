#include "kernels/population.h"

#include "kernels/model/search_space.h"

namespace pathfront {
namespace {

Population shaped_like(const Population& model, Index size) {
  return {Columns(model.genes.rows(), size), Columns(model.objectives.rows(), size),
          Columns(model.violations.rows(), size), Eigen::ArrayXf(size)};
}

}  // namespace

void Population::resize(const SearchSpace& space, Index size) {
  genes.resize(space.genes(), size);
  objectives.resize(space.objectives, size);
  violations.resize(space.limits, size);
  violation.resize(size);
}

void Population::assign(Index individual, const Population& source, Index source_individual) {
  genes.col(individual) = source.genes.col(source_individual);
  objectives.col(individual) = source.objectives.col(source_individual);
  violations.col(individual) = source.violations.col(source_individual);
  violation[individual] = source.violation[source_individual];
}

Population pick(const Population& population, std::span<const Member> members) {
  Population picked = shaped_like(population, std::ssize(members));
  for (Index i = 0; i < picked.size(); ++i) picked.assign(i, population, members[i]);
  return picked;
}

Population merge(const Population& first, const Population& second) {
  if (first.size() == 0) return second;
  if (second.size() == 0) return first;
  Population both = shaped_like(first, first.size() + second.size());
  const auto copy = [&both](const Population& part, Index at) {
    both.genes.middleCols(at, part.size()) = part.genes;
    both.objectives.middleCols(at, part.size()) = part.objectives;
    both.violations.middleCols(at, part.size()) = part.violations;
    both.violation.segment(at, part.size()) = part.violation;
  };
  copy(first, 0);
  copy(second, first.size());
  return both;
}

}  // namespace pathfront
