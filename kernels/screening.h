#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "kernels/model/pack.h"
#include "kernels/model/packed_screening.h"
#include "kernels/population.h"

// A generation of an archive-based search, done wholly in the engine. Nearly all children of such a
// search are dominated at birth. So the search describes its archives, and the engine chooses
// parents and operators, breeds, scores, and returns only the children that might be kept. The
// host's time and the bytes on the bus then do not grow with the number of children.
//
// Children compete in *niches*, and the winner of each is returned:
//
//     a niche for                 is open to                             and won by the
//     each subproblem             its own children, if no worse than it  least scalarised
//     each objective              feasible ones better than the front    least in it
//     each member of a front      undominated ones nearest to it         farthest ahead of it
//
// Distances are shift-based: they count only the objectives in which the child is better. A small
// front gives each member several niches, and members of a large one share them. If there are no
// more children than `most_returned`, each has its own, and so all undominated ones are returned.

namespace pathfront {

/// Individuals that do not dominate each other.
struct ScreeningFront {
  Eigen::ArrayXXf points;  ///< Their objectives: a row for each member.
  Slots slots;
  Eigen::ArrayXf scale;  ///< One over the range of each objective.
  Index most_returned = 1;
};

/// The request. All slots hold shapes (see kernels/model/shapes.h).
struct Screening {
  Index children = 0;
  /// The chance that a parent is not from the front. It must be 1 if the front is empty.
  float exploration = 1;
  /// The chance that such a parent is from `infeasible`, which must then have members.
  float infeasible_fraction = 0;
  /// Running sums of the operators' odds: a column for each `ParentSource`.
  Eigen::Array<float, kShapeOperators, kParentSources> odds;

  /// At least one, resident. Child i belongs to subproblem i modulo their number.
  const Population* subproblems = nullptr;
  const Columns* weights = nullptr;

  ScreeningFront front;
  Eigen::ArrayXf ideal;
  /// That of the front's members. While it is above 0, children compete by their violation.
  float front_violation = HUGE_VALF;

  /// A front of cost against violation, open to infeasible children that cost less than the bound.
  ScreeningFront infeasible;
  Index cost_objective = 0;
  float cost_bound = HUGE_VALF;

  Index niches() const {
    return subproblems->size() + ideal.size() + front.most_returned + infeasible.most_returned;
  }
};

/// The children that won a niche, in the order of their numbers.
struct Screened {
  Population children;  ///< Resident shapes.
  std::vector<Member> numbers;
  std::vector<ChildOrigin> origins;
};

/// A screening as a store carries it out.
struct ScreeningBatch {
  const Screening& screening;
  Draw draw;
  Index count;                    ///< The children that the budget allows; at least one.
  std::span<const Slot> targets;  ///< Free slots, enough for any number of winners.
  Screened& screened;
};

/// `weights` is where the weight vectors are, if they have been placed already.
PackedScreening pack(const Screening& screening, const Place& place,
                     const float* weights = nullptr);

}  // namespace pathfront
