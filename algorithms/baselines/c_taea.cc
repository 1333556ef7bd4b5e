// C-TAEA. Li, Chen, Fu and Yao 2019: Two-archive evolutionary algorithm for constrained
// multiobjective optimization. IEEE Transactions on Evolutionary Computation 23(2), 303-315.
//
// The convergence archive seeks the feasible front. The diversity archive ignores the limits, and
// covers the directions that the first leaves empty. Parents come from both.

#include "algorithms/baselines/c_taea.h"

#include <algorithm>
#include <functional>
#include <queue>

#include "algorithms/algorithm.h"
#include "algorithms/selection/archive.h"
#include "algorithms/selection/front.h"
#include "algorithms/selection/mating.h"
#include "algorithms/selection/sorting.h"
#include "algorithms/selection/subpopulation.h"
#include "algorithms/variation/genetic.h"

namespace pathfront::c_taea {
namespace {

constexpr GeneticParameters kGenetic;

/// Scaled points, each with its nearest line and its Tchebycheff value along that line.
struct Placed {
  Placed(Columns scaled, const ReferenceLines& lines)
      : points(std::move(scaled)), associations(lines.associate(points)), values(points.cols()) {
    for (Index i = 0; i < points.cols(); ++i) {
      const auto unit = lines.units().col(line(i));
      values[i] = (points.col(i) / unit.max(kLeastWeight)).maxCoeff() * unit.sum();
    }
  }
  Member line(Index point) const { return associations[point].line; }

  Columns points;
  std::vector<Association> associations;
  Eigen::ArrayXf values;
};

/// How many points each line loses, if the most crowded loses one until as many are left as lines.
std::vector<Member> excess_of_lines(const Placed& placed, Index lines, Random& random) {
  std::vector<Member> excess(lines);
  const std::vector<Member> staying =
      fill_niches(all_members(placed.points.cols()), placed.associations, excess, lines, random);
  for (const Association& association : placed.associations) ++excess[association.line];
  for (const Member point : staying) --excess[placed.line(point)];
  return excess;
}

/// Removes each line's excess: again and again, the worse of its two closest points.
void thin_crowded_lines(const Placed& placed, std::vector<Member> excess,
                        std::vector<Member>& members) {
  constexpr Member kRemoved = -1;
  // One more coordinate sets the lines so far apart that a point's nearest is on its own line.
  const Index rows = placed.points.rows();
  Columns apart(rows + 1, placed.points.cols());
  apart.topRows(rows) = placed.points;
  for (Index i = 0; i < apart.cols(); ++i) {
    apart(rows, i) = static_cast<float>(placed.line(i) * (rows + 1));
  }
  Neighbours neighbours(apart);

  // Distances only grow, so a point is one of the closest pair if its key is still right.
  std::priority_queue<SortKey, std::vector<SortKey>, std::greater<>> closest;
  for (Member i = 0; i < apart.cols(); ++i) closest.push(sort_key(0, i));
  while (!closest.empty()) {
    const SortKey key = closest.top();
    closest.pop();
    const Member point = member_of(key);
    if (members[point] == kRemoved || excess[placed.line(point)] == 0) continue;
    Neighbour other;
    neighbours.nearest(&apart(0, point), {&other, 1}, point);
    const SortKey present_key = sort_key(other.squared_distance, point);
    closest.push(present_key);
    if (present_key > key) continue;
    const Member worse = placed.values[other.member] > placed.values[point] ? other.member : point;
    neighbours.remove(worse);
    members[worse] = kRemoved;
    --excess[placed.line(point)];
  }
  std::erase(members, kRemoved);
}

/// Those of `members` that are in the first fronts of `points`, which has a column for each: whole
/// fronts, until there are `count` or more. Each front is in the order of its first row.
std::vector<Member> first_fronts(std::span<const Member> members, const Columns& points,
                                 Index count) {
  const Fronts fronts(Scores{points});
  std::vector<Member> taken;
  taken.reserve(members.size());
  for (Index front = 0; std::ssize(taken) < count; ++front) {
    for (const Member place : fronts[front]) taken.push_back(members[place]);
  }
  return taken;
}

/// Of two random members from `first` on: a feasible one beats an infeasible one, and one that it
/// dominates. Otherwise chance decides.
Member feasible_tournament(const Population& both, Index first, Random& random) {
  const auto beats = [&](Member a, Member b) {
    return both.feasible(first + a) && dominates(both, first + a, both, first + b);
  };
  return static_cast<Member>(first + tournament(both.size() / 2, random, beats));
}

class CTaea final : public Algorithm {
 public:
  CTaea(Engine& engine, const Settings& settings)
      : variation_(kGenetic.variation(settings, engine.space())),
        lines_(engine.space().objectives, settings.population),
        convergence_(engine.draw_resident(settings.population)),
        diversity_(convergence_),
        matings_(2, settings.population) {}

  void step(Engine& engine, const Progress& /*progress*/) override {
    Random random = engine.random();
    const Population both = merge(convergence_, diversity_);
    mate(both, random);
    engine.breed(both, matings_, variation_, children_);
    drop_unscored(children_);

    const Pool converging(convergence_, children_);
    convergence_ = converging.pick(choose_for_convergence(converging.scores(), lines_, random));
    const Pool diverse(diversity_, children_);
    diversity_ = diverse.pick(
        choose_for_diversity(diverse.scores().objectives, convergence_.objectives, lines_, random));
  }

  Population best() const override { return convergence_; }
  void visit(StateVisitor& visitor) override { visitor(convergence_, diversity_); }

 private:
  /// Restricted mating. The first parent is from the archive with more non-dominated members. The
  /// second is from the convergence archive with a chance of its non-dominated share of `both`.
  void mate(const Population& both, Random& random) {
    const Index size = convergence_.size();
    const Fronts fronts(Scores{both.objectives});
    const Index converged = std::ranges::count_if(fronts[0], [&](Member i) { return i < size; });
    const Index leading = 2 * converged > std::ssize(fronts[0]) ? 0 : size;
    const double share = static_cast<double>(converged) / static_cast<double>(both.size());
    for (auto parents : matings_.colwise()) {
      parents[0] = feasible_tournament(both, leading, random);
      parents[1] = feasible_tournament(both, random.chance(share) ? 0 : size, random);
    }
  }

  Variation variation_;
  ReferenceLines lines_;
  Population convergence_;
  Population diversity_;
  Matings matings_;
  Population children_;
};

}  // namespace

std::vector<Member> choose_for_convergence(const Scores& scores, const ReferenceLines& lines,
                                           Random& random) {
  std::vector<Member> chosen;
  std::vector<Member> infeasible;
  for (Member i = 0; i < scores.size(); ++i) {
    (scores.violation_of(i) == 0 ? chosen : infeasible).push_back(i);
  }
  const Index room = lines.size() - std::ssize(chosen);
  if (room < 0) {
    chosen = first_fronts(chosen, columns_at(scores.objectives, chosen), lines.size());
    const Placed placed(scaled_to_ranges(columns_at(scores.objectives, chosen)), lines);
    thin_crowded_lines(placed, excess_of_lines(placed, lines.size(), random), chosen);
  } else if (room > 0) {
    const Placed placed(scaled_to_ranges(scores.objectives), lines);
    Columns merits(2, std::ssize(infeasible));
    for (Index i = 0; i < merits.cols(); ++i) {
      merits.col(i) << scores.violation_of(infeasible[i]), placed.values[infeasible[i]];
    }
    const std::vector<Member> best = first_fronts(infeasible, merits, room);
    chosen.insert(chosen.end(), best.begin(), best.begin() + room);
  }
  return chosen;
}

std::vector<Member> choose_for_diversity(const Columns& candidates, const Columns& convergence,
                                         const ReferenceLines& lines, Random& random) {
  // The scale ends at the convergence archive's worst, so that stray children do not stretch it.
  const Eigen::ArrayXf ideal =
      candidates.rowwise().minCoeff().min(convergence.rowwise().minCoeff());
  const Eigen::ArrayXf range = convergence.rowwise().maxCoeff() - ideal;
  const Eigen::ArrayXf unit = (range > 1e-12F).select(range, 1);
  const auto scaled = [&](const Columns& points) -> Columns {
    return (points.colwise() - ideal).colwise() / unit;
  };
  std::vector<Member> niche_counts(lines.size());
  for (const Association& held : lines.associate(scaled(convergence))) ++niche_counts[held.line];
  const Placed placed(scaled(candidates), lines);
  return fill_niches(ascending_order(placed.values), placed.associations, std::move(niche_counts),
                     lines.size(), random);
}

AlgorithmInfo info() {
  return {.name = "c-taea",
          .source = "Li et al. 2019: one archive for the feasible front, and one for diversity",
          .least_population = 2,
          .parameters = kGenetic.parameters(),
          .start = start_as<CTaea>};
}

}  // namespace pathfront::c_taea
