#include "algorithms/selection/front.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "algorithms/selection/scaling.h"
#include "algorithms/selection/sorting.h"

namespace pathfront {
namespace {

/// The distance of each point from the first, along the line through all. A gap counts as no more
/// than the spacing of `count` points, since no point can be placed inside it.
std::vector<double> distances_along(const Columns& line, Index count) {
  std::vector<double> steps(line.cols(), 0);
  for (Index i = 1; i < line.cols(); ++i)
    steps[i] = (line.col(i) - line.col(i - 1)).matrix().norm();
  constexpr int kRounds = 4;
  for (int round = 0; round < kRounds; ++round) {
    const double spacing =
        std::accumulate(steps.begin(), steps.end(), 0.0) / static_cast<double>(count - 1);
    for (double& step : steps) step = std::min(step, spacing);
  }
  std::partial_sum(steps.begin(), steps.end(), steps.begin());
  return steps;
}

std::vector<Member> spread_along_line(const Columns& line, Index count) {
  const std::vector<double> along = distances_along(line, count);
  std::vector<Member> kept = {0};
  for (Index left = count - 1; left > 1; --left) {
    const double here = along[kept.back()];
    const double aim = here + (along.back() - here) / static_cast<double>(left);
    Member next = kept.back() + 1;
    while (next + left < line.cols() && along[next + 1] - aim < aim - along[next]) ++next;
    kept.push_back(next);
  }
  kept.push_back(static_cast<Member>(line.cols() - 1));
  return kept;
}

/// Starts from the ends, then always adds the point farthest from those kept (Gonzalez 1985).
/// Where that would take too long, the rest are taken at even steps of the first objective's order.
std::vector<Member> spread_over_surface(const Columns& surface, Index count) {
  constexpr Index kMostDistances = 200'000'000;
  constexpr float kKept = -1;
  std::vector<Member> kept;
  Eigen::ArrayXf gaps = Eigen::ArrayXf::Constant(surface.cols(), std::numeric_limits<float>::max());
  const auto keep = [&](Index point) {
    if (gaps[point] == kKept || std::ssize(kept) == count) return;
    kept.push_back(static_cast<Member>(point));
    gaps = gaps.min((surface.colwise() - surface.col(point)).square().colwise().sum().transpose());
    gaps[point] = kKept;
  };
  keep(0);
  keep(surface.cols() - 1);
  Index point = 0;
  for (Index objective = 1; objective < surface.rows(); ++objective) {
    surface.row(objective).minCoeff(&point);
    keep(point);
  }
  while (std::ssize(kept) < std::min(count, kMostDistances / surface.cols())) {
    gaps.maxCoeff(&point);
    keep(point);
  }

  std::vector<Member> others = all_members(surface.cols());
  std::erase_if(others, [&gaps](Member other) { return gaps[other] == kKept; });
  const Index missing = count - std::ssize(kept);
  for (Index i = 0; i < missing; ++i) kept.push_back(others[i * std::ssize(others) / missing]);
  return kept;
}

}  // namespace

std::vector<Member> non_dominated(const Columns& objectives) {
  if (objectives.cols() == 0) return {};
  const Fronts fronts(Scores{objectives});
  std::vector<Member> front(fronts[0].begin(), fronts[0].end());
  const auto equal = [&objectives](Member first, Member second) {
    return (objectives.col(first) == objectives.col(second)).all();
  };
  front.erase(std::unique(front.begin(), front.end(), equal), front.end());
  return front;
}

std::vector<Member> thin_front(const Columns& front, Index count) {
  if (count >= front.cols()) return all_members(front.cols());
  if (count <= 0) return {};
  const std::vector<Member> order = ascending_order(front.row(0));
  if (count == 1) return {order.front()};

  const Columns scaled = scaled_to_ranges(front(Eigen::all, order));
  std::vector<Member> kept =
      front.rows() <= 2 ? spread_along_line(scaled, count) : spread_over_surface(scaled, count);
  for (Member& member : kept) member = order[member];
  std::ranges::sort(kept);
  return kept;
}

}  // namespace pathfront
