#pragma once

#include <span>
#include <vector>

#include "kernels/population.h"

namespace pathfront {

/// Maps each objective from its range onto 0 to 1. One whose values are all equal becomes 0.
Columns scaled_to_ranges(const Columns& objectives);

/// Copies of the given columns, in that order.
Columns columns_at(const Columns& columns, std::span<const Member> members);

/// Whether there are two objectives, of which the first never falls and the second never rises.
bool is_sorted_front(const Columns& points);

/// The members that no other dominates, sorted by the first objective and then by the next. Of
/// equal ones only the first is kept. Costs one non-dominated sort.
std::vector<Member> non_dominated(const Columns& objectives);

/// The indices, ascending, of `count` members spread evenly over the scaled front, or of all if
/// there are no more. As far as `count` allows, they include both ends of the first objective and
/// the best in every other.
std::vector<Member> thin_front(const Columns& front, Index count);

/// The best compromise on a front of at least one point, once it is scaled to its ranges. For two
/// objectives it is the sharpest bend towards the ideal point, judged with two neighbours on each
/// side; for more, the point farthest below the plane through the extremes.
Index knee_of(const Columns& front);

/// The point of the scaled front that is farthest below the plane through its extremes, which for
/// two objectives is its chord (Das 1999). Unlike the sharpest bend, it ignores small kinks.
Index knee_by_distance(const Columns& front);

}  // namespace pathfront
