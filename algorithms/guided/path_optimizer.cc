#include "algorithms/guided/path_optimizer.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pathfront::guided {
namespace {

/// The penalties for a metre and for a radian of violation, in metres of length.
constexpr double kMetrePenalty = 1e3;
constexpr double kRadianPenalty = 1e5;
/// A corner is kept if it saves this fraction of the distance from start to goal.
constexpr double kLeastSaving = 1e-6;

double log_uniform(Random& random, double low, double high) {
  return low * std::pow(high / low, random.uniform());
}

Vec3 direction_over_ground(Vec3 way) {
  return (1 / std::max(horizontal_norm(way), 1e-9)) * Vec3{way.x, way.y, 0};
}

std::vector<double> distances_along(const Polyline& line) {
  std::vector<double> along = {0};
  for (std::size_t i = 1; i < line.size(); ++i) {
    along.push_back(along.back() + horizontal_norm(line[i] - line[i - 1]) + 1e-9);
  }
  return along;
}

/// The points from two before `index` to two after it, as far as there are any.
Polyline around(const Polyline& line, std::size_t index) {
  return {line.begin() + std::max<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(index) - 2, 0),
          line.begin() + static_cast<std::ptrdiff_t>(std::min(index + 3, line.size()))};
}

/// The first of them, without a branch that depends on the values.
int index_of_least(std::span<const double> values) {
  double least = values[0];
  int index = 0;
  for (int i = 1; i < std::ssize(values); ++i) {
    index += (i - index) & -static_cast<int>(values[i] < least);
    least = std::min(least, values[i]);
  }
  return index;
}

}  // namespace

double PathOptimizer::leg_cost(Vec3 from, Vec3 to) const {
  const reference::LegClearance over_floor = objective_.clearance(from, to);
  return objective_.leg_cost(from, to, over_floor) / objective_.total_weight() +
         kMetrePenalty * validator_.leg_violation(from, to, over_floor);
}

double PathOptimizer::corner_penalty(Vec3 before, Vec3 corner, Vec3 after, double enough) const {
  const double sharpness = kRadianPenalty * validator_.corner_violation(before, corner, after);
  if (sharpness >= enough) return sharpness;
  return sharpness + kMetrePenalty * validator_.arc_violation(before, corner, after);
}

double PathOptimizer::corner_cost(Vec3 before, Vec3 corner, Vec3 after, double enough) const {
  if (!objective_.costs_corners()) return corner_penalty(before, corner, after, enough);
  const double bend = objective_.corner_cost(before, corner, after) / objective_.total_weight();
  return bend + corner_penalty(before, corner, after, enough - bend);
}

double PathOptimizer::end_penalty(Vec3 from, Vec3 to) const {
  const Problem& problem = validator_.problem();
  double sum = 0;
  if (problem.before_start && from == problem.start) {
    sum += corner_penalty(*problem.before_start, from, to);
  }
  if (problem.after_goal && to == problem.goal)
    sum += corner_penalty(from, to, *problem.after_goal);
  return sum;
}

double PathOptimizer::corners_cost(std::span<const Vec3> line) const {
  double sum = end_penalty(line[0], line[1]);
  if (line.size() > 2) sum += end_penalty(line[line.size() - 2], line.back());
  for (std::size_t i = 2; i < line.size(); ++i)
    sum += corner_cost(line[i - 2], line[i - 1], line[i]);
  return sum;
}

double PathOptimizer::cost(std::span<const Vec3> line) const {
  double sum = corners_cost(line);
  for (std::size_t i = 1; i < line.size(); ++i) sum += leg_cost(line[i - 1], line[i]);
  return sum;
}

Stack PathOptimizer::stack_at(const GroundSample& sample,
                              std::array<double, Stack::kSize> altitudes) const {
  const Interval band = validator_.band(sample);
  for (double& altitude : altitudes) altitude = nearest_in(band, altitude);
  return {sample.place.x, sample.place.y, altitudes};
}

void PathOptimizer::refine(Polyline& line, Random& random) const {
  const std::vector<double> along = distances_along(line);
  const std::ptrdiff_t last = std::ssize(line) - 1;
  const double mean_leg = along.back() / static_cast<double>(last);
  const double sideways = log_uniform(random, 4e-3, 1);
  const double upwards = log_uniform(random, 3e-3, 0.5) * std::min(validator_.max_gradient(), 0.5);
  const std::ptrdiff_t window = std::lround(log_uniform(random, 0.6, 12));
  const double pull = log_uniform(random, 0.1, 1);
  const bool follows_ground = validator_.problem().limits.max_height && random.chance(0.5);
  // With one offset for all, a run of corners can move together. Otherwise each has its own.
  const bool in_step = random.chance(0.6);
  const bool slides = random.chance(0.6);
  const bool straightens = random.chance(0.2);
  double forwards = 0;
  double leftwards = 0;

  std::vector<Options> options(line.begin(), line.end());
  for (std::ptrdiff_t i = 1; i < last; ++i) {
    if (i == 1 || !in_step) {
      forwards = slides ? random.uniform(-2, 2) : 0;
      leftwards = slides ? random.uniform(-1, 1) : random.uniform(0.3, 1.5);
    }
    const Vec3 here = line[i];
    const double unit = in_step ? mean_leg : (along[i + 1] - along[i - 1]) / 2;
    Vec3 ahead = direction_over_ground(line[i + 1] - line[i - 1]);
    const Vec3 left{-ahead.y, ahead.x, 0};
    ahead.z = (line[i + 1].z - line[i - 1].z) / (along[i + 1] - along[i - 1]);
    const Vec3 offset = (sideways * unit) * (forwards * ahead + leftwards * left);
    const double up = upwards * unit;
    const std::ptrdiff_t from = std::max<std::ptrdiff_t>(i - window, 0);
    const std::ptrdiff_t to = std::min(i + window, last);
    const Vec3 on_chord =
        between(line[from], line[to], (along[i] - along[from]) / (along[to] - along[from]));
    const Vec3 to_chord = pull * (on_chord - here);

    const GroundSample below = validator_.sample_at(here);
    const auto stack = [&](const GroundSample& sample) {
      const double z = sample.place.z;
      const double base = follows_ground ? here.z + sample.ground - below.ground : z;
      return stack_at(sample, {base, base + up, base - up, z + to_chord.z});
    };
    auto& stacks = options[i].stacks;
    stacks[0] = stack(below);
    stacks[0].altitudes[0] = here.z;
    stacks[1] = stack(validator_.sample_at(here + offset));
    stacks[2] = stack(validator_.sample_at(here - offset));
    options[i].count = 3 * Stack::kSize;
    if (!straightens) continue;
    const double z = here.z + to_chord.z;
    stacks[3] = stack_at(validator_.sample_at(here + to_chord), {z, z + up, z - up, here.z});
    options[i].count = kOptions;
  }
  choose(line, options);
}

void PathOptimizer::lift(Polyline& line) const {
  const std::vector<double> along = distances_along(line);
  const std::size_t last = line.size() - 1;
  std::vector<double> highest(line.size(), line.back().z);
  highest.front() = line.front().z;
  const double gradient = validator_.max_gradient() * (1 - 1e-4);
  for (std::size_t i = 1; i < last; ++i) {
    highest[i] = std::min(validator_.band(validator_.sample_at(line[i])).high,
                          highest[i - 1] + gradient * (along[i] - along[i - 1]));
  }
  std::vector<Options> options(line.begin(), line.end());
  for (std::size_t i = last - 1; i > 0; --i) {
    highest[i] = std::min(highest[i], highest[i + 1] + gradient * (along[i + 1] - along[i]));
    const auto part = [&](double fraction) { return std::lerp(line[i].z, highest[i], fraction); };
    const GroundSample below = validator_.sample_at(line[i]);
    options[i].stacks[0] = stack_at(below, {part(0), part(0.05), part(0.15), part(0.3)});
    options[i].stacks[0].altitudes[0] = line[i].z;
    options[i].stacks[1] = stack_at(below, {part(0.5), part(0.7), part(0.9), part(1)});
    options[i].count = 2 * Stack::kSize;
  }
  choose(line, options);
}

/// Viterbi's algorithm: the cheapest chain to each option of each corner, one corner after another.
///
/// Where corners cost anything, the cheapest chain to an option need not be the best to go on from.
/// So the cheapest that ends with an unmoved leg is kept too, and the line never gets worse.
class PathOptimizer::Chains {
 public:
  Chains(const PathOptimizer& optimizer, const std::vector<Options>& options)
      : optimizer_(optimizer),
        options_(options),
        corners_(optimizer.costs_corners()),
        others_(optimizer.objective_.has_other_costs() || optimizer.validator_.has_other_limits()),
        links_(options.size()) {
    ends_[0][0] = optimizer.bundles_.end_at(options[0].stacks[0]);
    links_[0][0].cost = 0;
    for (std::size_t corner = 1; corner < options.size(); ++corner) extend_to(corner);
  }

  void trace_cheapest(Polyline& line) const {
    int link = links_.back()[kUnmoved].cost < links_.back()[0].cost ? kUnmoved : 0;
    for (std::size_t corner = line.size() - 1; corner > 0; --corner) {
      line[corner] = position(corner, link);
      link = links_[corner][link].previous;
    }
  }

 private:
  /// The end of a chain. A corner has one for each option, and one for its unmoved leg.
  struct Link {
    double cost = HUGE_VAL;
    int previous = 0;
  };
  static constexpr int kUnmoved = kOptions;

  Vec3 position(std::size_t corner, int link) const { return options_[corner][link % kOptions]; }

  double leg_between(unsigned from, unsigned to) const {
    return legs_[from / Stack::kSize][to / Stack::kSize](from % Stack::kSize, to % Stack::kSize);
  }

  /// The costs of the legs to a corner, as far as bundles measure them.
  [[gnu::flatten]] void measure_legs(std::size_t corner) {
    constexpr float kForbidden = 1e25F;
    const auto risk_weight = static_cast<float>(optimizer_.objective_.terrain_risk_weight());
    const auto scale = static_cast<float>(1 / optimizer_.objective_.total_weight());
    float shape_penalty = kMetrePenalty;
    for (int to = 0; to * Stack::kSize < options_[corner].count; ++to) {
      const auto& end = ends_[corner % 2][to] =
          optimizer_.bundles_.end_at(options_[corner].stacks[to]);
      for (int from = 0; from * Stack::kSize < options_[corner - 1].count; ++from) {
        const auto& start = ends_[(corner - 1) % 2][from];
        const LegBundle bundle = optimizer_.bundles_.evaluate(start, end);
        // A leg that is neither too steep nor too short stays so, even to clear the ground.
        if (from + to == 0 && bundle.shape_violation(0, 0) == 0) shape_penalty = kForbidden;
        legs_[from][to] = scale * (bundle.length + risk_weight * bundle.risk) +
                          static_cast<float>(kMetrePenalty) * bundle.height_violation +
                          shape_penalty * bundle.shape_violation;
        if (!optimizer_.objective_.costs_flying()) continue;
        const Eigen::Array44f rises = end.by_column + (end.datum - start.datum) - start.by_row;
        legs_[from][to] +=
            scale * optimizer_.objective_.flying_costs(start.place, end.place, rises);
      }
    }
  }

  /// Makes `best` the chain from a link of the corner before to an option, if that is cheaper.
  void try_link(std::size_t corner, int from, int to, Link& best) const {
    const Link& link = links_[corner - 1][from];
    const Vec3 here = position(corner - 1, from);
    const Vec3 there = position(corner, to);
    double cost = link.cost + leg_between(from % kOptions, to);
    if (others_ && cost < best.cost) {
      cost += optimizer_.objective_.other_cost(here, there) / optimizer_.objective_.total_weight();
      if (cost < best.cost)
        cost += kMetrePenalty * optimizer_.validator_.other_violation(here, there);
    }
    if (corners_ && corner > 1 && cost < best.cost) {
      const double enough = best.cost - cost + 1e-6;  // A cost cut short must not win a tie.
      cost += optimizer_.corner_cost(position(corner - 2, link.previous), here, there, enough);
    }
    if (corners_ && (corner == 1 || corner + 1 == options_.size()) && cost < best.cost) {
      cost += optimizer_.end_penalty(here, there);
    }
    if (cost < best.cost) best = {cost, from};
  }

  /// Legs are tried in the order of a lower bound, which spares most of them the rest of their
  /// cost.
  Link cheapest_link(std::size_t corner, int to) const {
    std::array<double, kOptions> storage;
    const std::span bounds(storage.data(), options_[corner - 1].count);
    for (int from = 0; from < std::ssize(bounds); ++from) {
      bounds[from] = links_[corner - 1][from].cost + leg_between(from, to);
    }
    int from = index_of_least(bounds);
    if (!corners_ && !others_) return {bounds[from], from};
    Link best;
    while (std::exchange(bounds[from], HUGE_VAL) < best.cost) {
      try_link(corner, from, to, best);
      from = index_of_least(bounds);
    }
    if (corners_) try_link(corner, kUnmoved, to, best);
    return best;
  }

  void extend_to(std::size_t corner) {
    measure_legs(corner);
    for (int to = 0; to < options_[corner].count; ++to)
      links_[corner][to] = cheapest_link(corner, to);
    if (!corners_) return;
    try_link(corner, 0, 0, links_[corner][kUnmoved]);
    try_link(corner, kUnmoved, 0, links_[corner][kUnmoved]);
  }

  const PathOptimizer& optimizer_;
  const std::vector<Options>& options_;
  bool corners_;
  bool others_;  ///< Whether legs have costs that bundles do not measure.
  std::vector<std::array<Link, kOptions + 1>> links_;
  std::array<std::array<Eigen::Array44f, kStacks>, kStacks> legs_;  ///< From a stack, to a stack.
  std::array<std::array<BundleEvaluator::End, kStacks>, 2> ends_;   ///< Of even and odd corners.
};

void PathOptimizer::choose(Polyline& line, const std::vector<Options>& options) const {
  Chains(*this, options).trace_cheapest(line);
}

void PathOptimizer::simplify(Polyline& line, std::size_t most) const {
  std::vector<double> legs(line.size() - 1);
  for (std::size_t i = 0; i < legs.size(); ++i) legs[i] = leg_cost(line[i], line[i + 1]);
  std::vector<double> bypasses(line.size());  // The cost of the leg that would skip each corner.
  const auto saving = [&](std::size_t i) {
    if (i == 0 || i + 1 == line.size()) return HUGE_VAL;
    bypasses[i] = leg_cost(line[i - 1], line[i + 1]);
    const double on_legs = bypasses[i] - legs[i - 1] - legs[i];
    if (!costs_corners()) return on_legs;
    Polyline near = around(line, i);
    const double with = corners_cost(near);
    near.erase(near.begin() + (i == 1 ? 1 : 2));
    return on_legs + corners_cost(near) - with;
  };
  std::vector<double> savings(line.size());
  for (std::size_t i = 0; i < line.size(); ++i) savings[i] = saving(i);
  const double least = kLeastSaving * validator_.problem().straight_distance();
  const std::ptrdiff_t affected = costs_corners() ? 2 : 1;
  while (line.size() > 2) {
    const std::ptrdiff_t i = std::ranges::min_element(savings) - savings.begin();
    if (savings[i] > least && line.size() <= most) break;
    line.erase(line.begin() + i);
    legs[i - 1] = bypasses[i];
    for (auto* values : {&savings, &legs, &bypasses}) values->erase(values->begin() + i);
    for (std::ptrdiff_t k = std::max<std::ptrdiff_t>(i - affected, 0);
         k < std::min(i + affected, std::ssize(line)); ++k) {
      savings[k] = saving(k);
    }
  }
}

void PathOptimizer::subdivide(Polyline& line, std::size_t count) const {
  const auto bend = [&line](std::size_t i) {
    if (i == 0 || i + 1 == line.size()) return 0.0;
    const Vec3 before = line[i] - line[i - 1];
    const Vec3 after = line[i + 1] - line[i];
    return std::atan2(norm(cross(before, after)), dot(before, after));
  };
  const auto merit = [&](std::size_t leg) {
    constexpr double kLeastBend = 0.2;
    const Vec3 from = line[leg];
    const Vec3 to = line[leg + 1];
    const Vec3 middle = between(from, to, 0.5);
    double harm =
        kMetrePenalty * validator_.shape_violation(from, middle) + corner_penalty(from, middle, to);
    harm += end_penalty(from, middle) + end_penalty(middle, to);
    if (leg > 0) harm += corner_penalty(line[leg - 1], from, middle);
    if (leg + 2 < line.size()) harm += corner_penalty(middle, to, line[leg + 2]);
    return harm > 1e-3 ? -harm : norm(to - from) * (kLeastBend + bend(leg) + bend(leg + 1));
  };
  std::vector<double> merits(line.size() - 1);
  for (std::size_t leg = 0; leg < merits.size(); ++leg) merits[leg] = merit(leg);
  while (line.size() < count) {
    const std::ptrdiff_t leg = std::ranges::max_element(merits) - merits.begin();
    line.insert(line.begin() + leg + 1, between(line[leg], line[leg + 1], 0.5));
    merits.insert(merits.begin() + leg, merit(leg));
    merits[leg + 1] = merit(leg + 1);
  }
}

}  // namespace pathfront::guided
