#include "kernels/screening.h"

namespace pathfront {
namespace {

PackedFront pack_front(const ScreeningFront& front, int first_niche, const Place& place) {
  const auto size = static_cast<int>(front.points.rows());
  const auto objectives = static_cast<int>(front.scale.size());
  Eigen::ArrayXXf points = Eigen::ArrayXXf::Zero(padded_to_lanes(size), objectives);
  std::vector<std::int32_t> extreme_points(objectives);
  for (int k = 0; k < objectives && size > 0; ++k) {
    points.col(k).head(size) = front.points.col(k);
    front.points.col(k).minCoeff(&extreme_points[k]);
  }
  return {.size = size,
          .objectives = objectives,
          .pitch = padded_to_lanes(size),
          .points = placed(std::move(points), place),
          .scale = placed(front.scale, place),
          .slots = placed(front.slots, place),
          .extreme_points = placed(std::move(extreme_points), place),
          .first_niche = first_niche,
          .niches = static_cast<int>(front.most_returned)};
}

}  // namespace

PackedScreening pack(const Screening& screening, const Place& place, const float* weights) {
  const Population& subproblems = *screening.subproblems;
  const auto front_niche = static_cast<int>(subproblems.size() + screening.ideal.size());
  const auto infeasible_niche = static_cast<int>(front_niche + screening.front.most_returned);
  if (weights == nullptr) weights = placed(*screening.weights, place);
  std::vector<float> odds(screening.odds.data(), screening.odds.data() + screening.odds.size());
  odds.resize(odds.size() + kMostLanes);
  return {.children = static_cast<int>(screening.children),
          .niches = static_cast<int>(screening.niches()),
          .exploration = screening.exploration,
          .infeasible_fraction = screening.infeasible_fraction,
          .odds = placed(std::move(odds), place),
          .subproblems = static_cast<int>(subproblems.size()),
          .weights = weights,
          .slots = placed(subproblems.slots, place),
          .objectives = placed(subproblems.objectives, place),
          .violation = placed(subproblems.violation, place),
          .front = pack_front(screening.front, front_niche, place),
          .ideal = placed(screening.ideal, place),
          .front_violation = screening.front_violation,
          .infeasible = pack_front(screening.infeasible, infeasible_niche, place),
          .cost_objective = static_cast<int>(screening.cost_objective),
          .cost_bound = screening.cost_bound};
}

}  // namespace pathfront
