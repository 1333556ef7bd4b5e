#include "algorithms/selection/regional_penalty.h"

#include <algorithm>
#include <cmath>

#include "algorithms/selection/scaling.h"

namespace pathfront {

Columns penalised_by_region(const Scores& scores, const ReferenceLines& lines, float exponent) {
  Columns points = scaled_to_ranges(scores.objectives);
  const std::vector<Attachment> places = lines.attach(points);
  std::vector<bool> has_feasible(lines.size());
  for (Index i = 0; i < scores.size(); ++i) {
    if (scores.violation[i] == 0) has_feasible[places[i].line] = true;
  }
  Columns corners = Columns::Zero(points.rows(), lines.size());
  for (Index i = 0; i < scores.size(); ++i) {
    const Member line = places[i].line;
    if (scores.violation[i] > 0 && has_feasible[line]) continue;
    corners.col(line) = corners.col(line).max(points.col(i));
  }
  const float greatest = std::ranges::max(scores.violation);
  for (Index i = 0; i < scores.size(); ++i) {
    if (scores.violation[i] == 0) continue;
    points.col(i) += std::pow(scores.violation[i] / greatest, exponent) *
                     (corners.col(places[i].line) - points.col(i)).max(0);
  }
  return points;
}

}  // namespace pathfront
