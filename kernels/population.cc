#include "kernels/population.h"

#include <cstring>

#include "kernels/model/search_space.h"
#include "kernels/parallel_lists.h"

namespace pathfront {
namespace {

void reshape(Population& population, Index genes, Index objectives, Index limits, Index size) {
  population.genes.conservativeResize(genes, size);
  population.objectives.conservativeResize(objectives, size);
  population.violations.conservativeResize(limits, size);
  if (population.violation.size() != size) population.violation.conservativeResize(size);
  const Index slots = genes == 0 ? size : 0;
  if (population.slots.size() != slots) population.slots.conservativeResize(slots);
}

/// A plain loop, which for a few floats is far quicker than Eigen's or the library's copy.
void copy_column(const Columns& from, Index from_column, Columns& to, Index to_column) {
  const Index rows = to.rows();
  const float* source = from.data() + from_column * rows;
  float* target = to.data() + to_column * rows;
  constexpr Index kFew = 8;
  if (rows > kFew) return void(std::memmove(target, source, rows * sizeof(float)));
  for (Index row = 0; row < kFew && row < rows; ++row) target[row] = source[row];
}

}  // namespace

void Population::resize(const SearchSpace& space, Index size) {
  reshape(*this, space.genes(), space.objectives, space.limits, size);
}

void Population::resize_resident(const SearchSpace& space, Index size) {
  reshape(*this, 0, space.objectives, space.limits, size);
}

void Population::resize_like(const Population& model, Index size) {
  reshape(*this, model.genes.rows(), model.objectives.rows(), model.violations.rows(), size);
}

void Population::assign(Index individual, const Population& source, Index source_individual) {
  if (source.resident()) slots[individual] = source.slots[source_individual];
  copy_column(source.genes, source_individual, genes, individual);
  copy_column(source.objectives, source_individual, objectives, individual);
  copy_column(source.violations, source_individual, violations, individual);
  violation[individual] = source.violation[source_individual];
}

void Population::assign(const Population& source, std::span<const Member> members) {
  resize_like(source, std::ssize(members));
  for_each_item(size(), [&](Member i) { assign(i, source, members[i]); });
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
  const auto copy = [&both](const Population& part, Index start) {
    parallel_for(part.size(), kItemsForAThread, [&](Index begin, Index end) {
      const Index at = start + begin;
      const Index size = end - begin;
      both.genes.middleCols(at, size) = part.genes.middleCols(begin, size);
      both.objectives.middleCols(at, size) = part.objectives.middleCols(begin, size);
      both.violations.middleCols(at, size) = part.violations.middleCols(begin, size);
      both.violation.segment(at, size) = part.violation.segment(begin, size);
      if (part.resident()) both.slots.segment(at, size) = part.slots.segment(begin, size);
    });
  };
  copy(first, 0);
  copy(second, first.size());
  return both;
}

}  // namespace pathfront
