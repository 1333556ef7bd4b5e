#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "algorithms/selection/archive.h"
#include "algorithms/selection/decomposition.h"
#include "kernels/population.h"

// What MOEA/D-AAWA adds to MOEA/D: it adapts which subproblems breed, and their weight vectors.
// Algorithms, lines and equations are those of Xiao et al.

namespace pathfront::moead_aawa {

/// Gives the children to the subproblems that still improve (Algorithm 3, after Zhang, Liu and Li
/// 2009).
class ResourceAllocation {
 public:
  /// Makes the first choice of `count` subproblems, with all equally useful.
  ResourceAllocation(const Decomposition& subproblems, Index count, Random random);

  /// Updates each subproblem's utility from its improvement since the last call, and chooses again:
  /// for each objective the subproblem that weights it most, and the rest by tournament on utility.
  /// O(population).
  void reallocate(const Decomposition& subproblems, Random& random);
  /// Resets the utility of a subproblem that was given a new weight vector.
  void renew(const Decomposition& subproblems, Member subproblem);

  std::span<const Member> chosen() const { return chosen_; }
  double utility(Member subproblem) const { return utility_[subproblem]; }

  void visit(StateVisitor& visitor) { visitor(earlier_objectives_, utility_, chosen_); }

 private:
  void choose(const Decomposition& subproblems, Random& random);

  Columns earlier_objectives_;
  std::vector<double> utility_;
  std::vector<Member> chosen_;
};

/// For each weight vector, the point with the least Tchebycheff value. Needs at least one point,
/// and no negative coordinates. Exact, in about O(log n) for each vector.
std::vector<Member> best_for_weights(const Columns& points, const Columns& weights);

/// The non-dominated children seen so far, truncated by vicinity distance.
class EliteSet {
 public:
  /// Up to this capacity every batch of children is merged at once. A merge takes time in
  /// proportion to the whole set, so a larger set buffers children until it has four times its
  /// capacity of them or is read.
  static constexpr Index kUnbufferedCapacity = 150;

  explicit EliteSet(Index capacity, Index unbuffered_capacity = kUnbufferedCapacity)
      : archive_(capacity), capacity_(capacity), merges_at_once_(capacity <= unbuffered_capacity) {}

  void add(const Population& children);
  const Population& members();

  void visit(StateVisitor& visitor) { visitor(archive_, waiting_); }

 private:
  void merge_in(const Population& candidates);
  void merge_waiting();

  Archive archive_;
  Index capacity_;
  bool merges_at_once_;
  Population waiting_;
};

/// Where the weight vector of a new subproblem points.
enum class WeightTarget : std::uint8_t {
  kElite,  ///< AWA: at its member (Eq. 21).
  kArea,   ///< AAWA: at the centroid of its member's neighbours (Eqs. 22 and 23).
};

/// Algorithm 1. Gives every subproblem its best known individual. Then replaces up to `count` of
/// the most crowded subproblems with new ones for the elites in the sparsest regions, and returns
/// their indices. Does nothing without a feasible elite. About O(n log n).
std::vector<Member> adjust_weights(Decomposition& subproblems, const Population& elites,
                                   Index count, WeightTarget target);

}  // namespace pathfront::moead_aawa
