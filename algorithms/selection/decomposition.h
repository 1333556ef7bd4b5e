#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "algorithms/selection/weights.h"
#include "kernels/engine.h"

namespace pathfront {

enum class Scalarising : std::uint8_t { kTchebycheff, kBoundaryIntersection };

/// The rules in which the variants of MOEA/D differ. A child's "pool" is the set of members from
/// which its parents come and which it may replace.
struct DecompositionRules {
  Index neighbours = 2;    ///< At least 2, the subproblem itself included.
  double local_rate = 1;   ///< The chance that a child's pool is its neighbourhood, not everyone.
  Index replacements = 2;  ///< The most members that one child replaces.
  Index comparisons = 32;  ///< The most members of its pool that a child is compared with.
  Scalarising scalarising = Scalarising::kTchebycheff;
  /// If true, a child replaces a member that it equals, and scalarised values decide between
  /// equally infeasible individuals. If false, it must be strictly better, and values decide only
  /// between feasible ones.
  bool ties_replace = false;
  /// Whether the ideal point comes from feasible individuals alone, once there is one.
  bool feasible_ideal = false;
  bool scaled = true;  ///< Whether each objective is divided by its range.
};

/// The population of MOEA/D (Zhang and Li 2007). Each weight vector defines a subproblem, which
/// holds one member. Less violation always wins; otherwise the lower scalarised value does.
///
/// Objectives are scaled so that the ideal point is 0 and the worst member is 1. If any member is
/// feasible, the worst is taken among the feasible.
class Decomposition {
 public:
  Decomposition(Population population, Columns weights, const DecompositionRules& rules);

  /// Draws a pool for a child of each of `subproblems`, and two different parents from it.
  const Matings& mate(std::span<const Member> subproblems, Random& random);
  /// Updates the ideal point from the children of the last `mate`. Then each child in turn replaces
  /// members of its pool that it beats. O(population + children * comparisons).
  ///
  /// From 4,096 children on, they choose at the same time, so that threads can share the work. If
  /// two choose one member, the better gets it, and the other does not choose again.
  void update(const Population& children, Random& random);

  const Population& population() const { return population_; }
  const Columns& weights() const { return weights_; }
  /// The first subproblem with the greatest weight on an objective.
  Member most_weighted(Index objective) const { return most_weighted_[objective]; }
  Columns scaled(const Columns& objectives) const;
  /// The value of each column of `objectives` for the subproblem of the same number.
  Eigen::ArrayXf values(const Columns& objectives) const;

  /// Gives a subproblem another member.
  void assign(Index subproblem, const Population& source, Index individual) {
    population_.assign(subproblem, source, individual);
  }
  /// Replaces the weight vectors and finds their neighbourhoods. The new vectors were worked out
  /// under the present scaling of the objectives, so its ranges are fixed from now on.
  void set_weights(Columns weights);
  /// From now on a violation of at most `epsilon` counts as none, when individuals are compared and
  /// scaled (Takahama and Sakai's epsilon constraint). It is 0 at first, and `visit` leaves it out.
  void set_epsilon(float epsilon) { epsilon_ = epsilon; }

  void visit(StateVisitor& visitor) {
    visitor(population_, weights_, most_weighted_, neighbourhoods_, ideal_, inverse_range_,
            seen_feasible_, ranges_fixed_);
  }

 private:
  static constexpr Member kEveryone = -1;
  static constexpr Member kNobody = -1;

  float counted(float violation) const { return violation <= epsilon_ ? 0 : violation; }
  void lower_ideal(const Population& seen);
  void fit_scale();
  void scale(const Columns& objectives, Columns& scaled) const;
  template <class Value>
  class Replacement;

  DecompositionRules rules_;
  Population population_;
  Columns weights_;
  std::vector<Member> most_weighted_;
  Neighbourhoods neighbourhoods_;
  Eigen::ArrayXf ideal_;
  Eigen::ArrayXf inverse_range_;
  bool seen_feasible_ = false;
  bool ranges_fixed_ = false;
  float epsilon_ = 0;

  Matings matings_;
  std::vector<Member> pools_;  ///< For each child, a subproblem or `kEveryone`.
  std::vector<std::uint64_t> rank_keys_;
  std::vector<Member> successors_;  ///< For each subproblem, the child that has taken it, if any.
  Columns scaled_members_;
  Columns scaled_children_;
};

}  // namespace pathfront
