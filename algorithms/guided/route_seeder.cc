#include "algorithms/guided/route_seeder.h"

#include <cmath>

#include "algorithms/guided/path_optimizer.h"

namespace pathfront::guided {
namespace {

constexpr int kCandidateSteps = 12;
constexpr int kGrowingSteps = 8;  ///< After these, a candidate has all its corners.
constexpr int kRoundsAStep = 6;
constexpr Index kImprovements = 8;
constexpr int kRoundsAnImprovement = 2;

/// A weight for each objective, where distance has 1. The first two improvements are for the
/// shortest route, the next ones for the best in each other objective, and the rest are random.
std::vector<double> weights_for(const Problem& problem, Index improvement, Random& random) {
  constexpr double kLeast = 0.01;
  constexpr double kMost = 100;
  const std::vector<Objective>& objectives = problem.objectives;
  const Index distances = std::ranges::count_if(objectives, measures_distance);
  const Index others = std::ssize(objectives) - distances;
  const Index favoured = improvement - (distances > 0 ? 2 : 0);
  std::vector<double> weights;
  Index other = 0;
  for (const Objective& objective : objectives) {
    if (measures_distance(objective)) {
      weights.push_back(1 / static_cast<double>(distances));
    } else if (favoured < others) {
      weights.push_back(other++ == favoured ? kMost : 0);
    } else {
      weights.push_back(kLeast * std::pow(kMost / kLeast, random.uniform()));
    }
  }
  // The cost always counts the length. Where nobody asked for it, it should only break ties.
  if (distances == 0) {
    const double factor = kMost / std::ranges::max(weights);
    for (double& weight : weights) weight *= factor;
  }
  return weights;
}

/// A bound on a whole path means nothing for one leg. So the map search minimises each sum that has
/// a max as if it were a further objective, and the engine sorts out which routes are within it.
Problem with_constraints_as_objectives(Problem problem) {
  for (const Constraint& constraint : problem.constraints) {
    const Objective sum{constraint.name, constraint.terms};
    const auto is_sum = [&sum](const Objective& objective) {
      return std::ranges::equal(objective.terms, sum.terms, [](WeightedTerm a, WeightedTerm b) {
        return a.term == b.term && a.weight == b.weight;
      });
    };
    if (constraint.max && !measures_distance(sum) &&
        std::ranges::none_of(problem.objectives, is_sum)) {
      problem.objectives.push_back(sum);
    }
  }
  return problem;
}

}  // namespace

RouteSeeder::RouteSeeder(const Problem& problem)
    : validator_(with_rounding_slack(with_constraints_as_objectives(problem))),
      length_(with_constraints_as_objectives(problem)),
      optimizes_(problem.limits.terrain_along_legs && problem.spline_samples == 0),
      corners_(problem.points + 2),
      schedule_(validator_, length_, optimizes_) {
  if (optimizes_) candidates_.push_back({{problem.start, problem.goal}, length_});
}

Columns RouteSeeder::explore(const Draw& draw) {
  draws_.push_back(draw);
  Columns shapes;
  while (steps_taken_ < draws_.size()) shapes = take_step(draws_[steps_taken_++]);
  exploring_ = !schedule_.finished() || !candidates_.empty();
  return shapes;
}

Columns RouteSeeder::take_step(const Draw& draw) {
  std::vector<SearchSchedule::Found> found;
  Columns shapes(validator_.problem().genes(), std::ssize(candidates_));
  parallel_for(shapes.cols() + 1, 1, [&](Index begin, Index end) {
    for (Index task = begin; task < end; ++task) {
      if (task == 0) {
        found = schedule_.advance();
        continue;
      }
      Candidate& candidate = candidates_[task - 1];
      Random random(draw, task);
      develop(candidate, random);
      const PathOptimizer optimizer(validator_, candidate.objective);
      Polyline line = candidate.line;
      if (line.size() > corners_) optimizer.simplify(line, corners_);
      optimizer.subdivide(line, corners_);
      shapes.col(task - 1) = shape_of(line);
    }
  });
  retire_candidates();
  if (!optimizes_ && !found.empty()) {
    Random random(draw);
    return fits_of(found.front().route, random);
  }
  for (auto& [route, objective] : found) candidates_.push_back({std::move(route), objective});
  return shapes;
}

/// Starts with few corners and adds the rest over the steps, since few corners move farther a
/// round.
void RouteSeeder::develop(Candidate& candidate, Random& random) const {
  const PathOptimizer optimizer(validator_, candidate.objective);
  const double grown = std::min((candidate.age() + 1.0) / kGrowingSteps, 1.0);
  optimizer.simplify(candidate.line, grown < 1 ? candidate.line.size() : corners_);
  const auto wanted = static_cast<std::size_t>(grown * grown * static_cast<double>(corners_));
  optimizer.subdivide(candidate.line,
                      std::min(std::max(wanted, candidate.line.size() * 5 / 4 + 1), corners_));
  if (!candidate.objective.is_length()) optimizer.lift(candidate.line);
  for (int round = 0; round < kRoundsAStep; ++round) optimizer.refine(candidate.line, random);
  candidate.costs.push_back(optimizer.cost(candidate.line));
}

/// A candidate leaves early if, even by gaining to the end as fast as it lately has, it would gain
/// next to nothing, or it is for length and could not become the shortest.
void RouteSeeder::retire_candidates() {
  constexpr int kLately = 2;  // Steps.
  constexpr double kLeastGain = 5e-5;
  constexpr double kNearlyAsShort = 1.0005;
  for (const Candidate& candidate : candidates_) {
    if (candidate.objective.is_length()) shortest_ = std::min(shortest_, candidate.costs.back());
  }
  std::erase_if(candidates_, [this](const Candidate& candidate) {
    const int steps_left = kCandidateSteps - candidate.age();
    if (steps_left == 0) return true;
    if (candidate.age() <= kLately) return false;
    const double cost = candidate.costs.back();
    const double gain =
        steps_left * std::max(candidate.costs.rbegin()[kLately] - cost, 0.0) / kLately;
    if (candidate.age() >= kGrowingSteps && gain < kLeastGain * cost) return true;
    return candidate.objective.is_length() && cost - gain > kNearlyAsShort * shortest_;
  });
}

/// The path fitted to a route three times: at its own altitudes, near the highest, and in between.
Columns RouteSeeder::fits_of(const Polyline& route, Random& random) const {
  constexpr Index kAltitudes = 3;
  const Problem& problem = validator_.problem();
  Polyline line = route;
  if (random.chance(0.5)) PathOptimizer(validator_, length_).simplify(line, line.size());
  Columns shapes = fitted_shape(problem, line).replicate(1, kAltitudes);
  for (Index point = 0; point < problem.points; ++point) {
    const Vec3 place = point_of(shapes.col(0), point);
    const double climbed = std::min(
        problem.start.z + validator_.max_gradient() * horizontal_norm(place - problem.start),
        problem.goal.z + validator_.max_gradient() * horizontal_norm(place - problem.goal));
    const double highest = std::min(validator_.band(validator_.sample_at(place)).high, climbed);
    shapes(3 * point + 2, 1) = static_cast<float>(std::lerp(place.z, highest, 0.3));
    shapes(3 * point + 2, 2) = static_cast<float>(std::lerp(place.z, highest, 0.9));
  }
  return shapes;
}

Index RouteSeeder::best_for(const ParetoArchive& front, const std::vector<double>& weights) const {
  const auto objectives = front.members().objectives.leftCols(front.size());
  Eigen::ArrayXf costs = Eigen::ArrayXf::Zero(front.size());
  for (int row = 0; row < objectives.rows(); ++row) {
    costs += static_cast<float>(weights[row] * length_.metres_per_unit(row)) *
             objectives.row(row).transpose();
  }
  Index best = 0;
  costs.minCoeff(&best);
  return best;
}

Columns RouteSeeder::improve(Engine& engine, const ParetoArchive& front) const {
  const Draw draw = engine.next_draw();
  Slots members(front.size() > 0 ? kImprovements : 0);
  std::vector<std::vector<double>> weights(members.size());
  Random chooser(draw, kImprovements);
  for (Index i = 0; i < members.size(); ++i) {
    weights[i] = weights_for(validator_.problem(), i, chooser);
    members[i] = front.members().slots[best_for(front, weights[i])];
  }
  Columns shapes = engine.fetch(members);
  parallel_for(shapes.cols(), 1, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      Random random(draw, i);
      const OptimizationObjective objective = length_.weighted(weights[i]);
      const PathOptimizer optimizer(validator_, objective);
      Polyline line = polyline_of(validator_.problem(), shapes.col(i));
      if (random.chance(0.3)) {  // Moves the least useful corners to where the route bends.
        optimizer.simplify(line, corners_);
        optimizer.subdivide(line, corners_);
      }
      if (!objective.is_length() && random.chance(0.3)) optimizer.lift(line);
      for (int round = 0; round < kRoundsAnImprovement; ++round) optimizer.refine(line, random);
      shapes.col(i) = shape_of(line);
    }
  });
  return shapes;
}

}  // namespace pathfront::guided
