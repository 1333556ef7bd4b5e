#include "algorithms/published/appms/ants.h"

#include <numeric>

#include "algorithms/selection/front.h"
#include "algorithms/selection/mating.h"
#include "algorithms/selection/neighbours.h"
#include "algorithms/variation/move.h"
#include "algorithms/variation/operands.h"
#include "kernels/parallel_lists.h"

namespace pathfront::appms {
namespace {

/// The distance from each point to the nearest other; 1 for a point that is alone.
Eigen::ArrayXf gaps_to_nearest(const Columns& points) {
  const Neighbours neighbours(points);
  Eigen::ArrayXf squares(points.cols());
  for (Member point = 0; point < points.cols(); ++point) {
    Neighbour nearest{.squared_distance = 1};
    neighbours.nearest(&points(0, point), {&nearest, 1}, point);
    squares[point] = nearest.squared_distance;
  }
  return squares.sqrt();
}

}  // namespace

void update_pheromone(Eigen::ArrayXf& pheromone, float persistence, const Population& ants,
                      const Archive& external_set) {
  const Eigen::ArrayXf gaps = gaps_to_nearest(scaled_to_ranges(external_set.members().objectives));
  parallel_for(ants.size(), kItemsForAThread / 4, [&](Index begin, Index end) {
    for (Index ant = begin; ant < end; ++ant) {
      const std::optional<Member> member = external_set.find(ants, ant);
      pheromone[ant] =
          std::max(persistence * pheromone[ant] + (member ? gaps[*member] : 0), kLeastAntFactor);
    }
  });
}

std::vector<Guide> sample_guides(Engine& engine, const Slots& ants, const Eigen::ArrayXf& pheromone,
                                 Index size) {
  constexpr Index kGroupsForAThread = 16;
  const Draw draw = engine.next_draw();
  const Index groups = (ants.size() + kMoveGroup - 1) / kMoveGroup;
  std::vector<Member> sampled(groups * size);
  parallel_for(groups, kGroupsForAThread, [&](Index begin, Index end) {
    for (Index group = begin; group < end; ++group) {
      const std::span<Member> sample = std::span(sampled).subspan(group * size, size);
      Random random(draw, static_cast<std::uint32_t>(group));
      if (size < ants.size()) {
        draw_distinct(ants.size(), random, sample);
      } else {
        std::iota(sample.begin(), sample.end(), 0);
      }
    }
  });
  // Where the samples overlap much, it is less work to sketch every ant once.
  const bool all = std::ssize(sampled) >= ants.size();
  const Slots sketches =
      engine.make_unscored({.kind = Move::Kind::kSketch, .width = genes_of_a_point(engine)},
                           all ? operands_of(ants) : operands_of(ants(sampled)));
  std::vector<Guide> guides(sampled.size());
  for_each_item(std::ssize(sampled), [&](Member i) {
    const Member ant = sampled[i];
    guides[i] = {ants[ant], sketches[all ? ant : i], pheromone[ant]};
  });
  return guides;
}

}  // namespace pathfront::appms
