#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <span>

namespace pathfront {

struct SearchSpace;

using Index = Eigen::Index;
/// One column an individual, so that each is contiguous.
using Columns = Eigen::ArrayXXf;
/// The place of an individual in a population. Half the size of `Index`, for long lists.
using Member = std::int32_t;

/// Individuals and their scores. Objectives are minimised, and always finite.
struct Population {
  Columns genes;
  Columns objectives;
  Columns violations;        ///< One row a limit; 0 where it is met.
  Eigen::ArrayXf violation;  ///< Their sum: 0 exactly for a feasible individual.

  Index size() const { return genes.cols(); }
  bool feasible(Index individual) const { return violation[individual] == 0; }

  /// Changes the size, where the memory lies if it can. The first individuals stay, and new ones
  /// are undefined. Free when the sizes are already right.
  void resize(const SearchSpace& space, Index size);
  /// The same, for individuals like those of `model`.
  void resize_like(const Population& model, Index size);
  /// Overwrites one individual with one of `source`.
  void assign(Index individual, const Population& source, Index source_individual);
  /// Becomes copies of the given members of another population, in its own memory.
  void assign(const Population& source, std::span<const Member> members);
};

/// Copies of the given members, in that order.
Population pick(const Population& population, std::span<const Member> members);

/// `first`, then `second`. Either may be empty.
Population merge(const Population& first, const Population& second);

}  // namespace pathfront
