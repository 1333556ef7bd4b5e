#include "kernels/population.h"

#include "kernels/model/search_space.h"

namespace pathfront {
namespace {

void reshape(Population& population, Index genes, Index objectives, Index limits, Index size) {
  population.genes.conservativeResize(genes, size);
  population.objectives.conservativeResize(objectives, size);
  population.violations.conservativeResize(limits, size);
  if (population.violation.size() != size) population.violation.conservativeResize(size);
}

}  // namespace

void Population::resize(const SearchSpace& space, Index size) {
  reshape(*this, space.genes(), space.objectives, space.limits, size);
}

void Population::resize_like(const Population& model, Index size) {
  reshape(*this, model.genes.rows(), model.objectives.rows(), model.violations.rows(), size);
}

void Population::assign(Index individual, const Population& source, Index source_individual) {
  genes.col(individual) = source.genes.col(source_individual);
  objectives.col(individual) = source.objectives.col(source_individual);
  violations.col(individual) = source.violations.col(source_individual);
  violation[individual] = source.violation[source_individual];
}

void Population::assign(const Population& source, std::span<const Member> members) {
  resize_like(source, std::ssize(members));
  for (Index i = 0; i < size(); ++i) assign(i, source, members[i]);
}

Population pick(const Population& population, std::span<const Member> members) {
  Population picked;
  picked.assign(population, members);
  return picked;
}

Population merge(const Population& first, const Population& second) {
  if (first.size() == 0) return second;
  if (second.size() == 0) return first;
  Population both;
  both.resize_like(first, first.size() + second.size());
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
