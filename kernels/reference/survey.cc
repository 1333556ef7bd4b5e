#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "kernels/reference/geometry.h"

namespace pathfront::reference {
namespace {

/// Adds the shares of the way at which a leg crosses the grid lines of one axis.
void add_crossings(double from, double to, double cell, int lines, std::vector<double>& shares) {
  const double first = std::max(std::floor(std::min(from, to) / cell) + 1, 0.0);
  const double last = std::min(std::ceil(std::max(from, to) / cell) - 1, lines - 1.0);
  for (int i = 0; first + i <= last; ++i)
    shares.push_back(((first + i) * cell - from) / (to - from));
}

}  // namespace

Survey survey_leg(const Terrain& terrain, double clearance, Vec3 from, Vec3 to) {
  thread_local std::vector<double> shares;
  shares = {0, 1};
  add_crossings(from.x, to.x, terrain.cell_x(), terrain.columns(), shares);
  add_crossings(from.y, to.y, terrain.cell_y(), terrain.rows(), shares);
  std::ranges::sort(shares);

  const auto risk_at = [clearance](double height) {
    const double nearness = clearance > 0 ? clearance / std::max(height, clearance / 10) : 0;
    return nearness * nearness;
  };
  Survey survey{std::numeric_limits<double>::max(), std::numeric_limits<double>::lowest(), 0};
  for (std::size_t i = 1; i < shares.size(); ++i) {
    const double span = shares[i] - shares[i - 1];
    if (span < 1e-12) continue;
    // Three heights well inside the cell fix the quadratic, in s from -1 to 1 across the cell.
    const auto height_at = [&](double s) {
      return height_above(terrain, between(from, to, shares[i - 1] + span * (s + 1) / 2));
    };
    const double before = height_at(-0.5);
    const double middle = height_at(0);
    const double after = height_at(0.5);
    const double slope = after - before;
    const double bend = 2 * (before + after) - 4 * middle;
    const double first = middle - slope + bend;
    const double last = middle + slope + bend;
    const double extreme =
        std::abs(slope) < 2 * std::abs(bend) ? middle - slope * slope / (4 * bend) : middle;
    survey.lowest = std::min({survey.lowest, first, last, extreme});
    survey.highest = std::max({survey.highest, first, last, extreme});
    survey.risk += span * (risk_at(first) + 4 * risk_at(middle) + risk_at(last)) / 6;
  }
  survey.risk *= norm(to - from);
  return survey;
}

}  // namespace pathfront::reference
