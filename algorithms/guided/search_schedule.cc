#include "algorithms/guided/search_schedule.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/parallel.h"

namespace pathfront::guided {
namespace {

constexpr int kStatesAStep = 700;
/// Any number would do for a machine, but it decides the result, so it is fixed.
constexpr std::size_t kSearchesAtOnce = 2;
/// The nodes of a lattice that covers the whole map.
constexpr double kNodes = 20'000;
constexpr double kCoarseNodes = 1'000;
constexpr int kMostFailures = 6;
/// The fraction by which a place costs more for each earlier route that came near it.
constexpr float kPenalty = 0.3F;
/// The least weight of time or energy, beside which the length only breaks ties.
constexpr double kFlyingWeight = 10;

/// The stride that gives about `spacing` metres.
double stride_for(const Terrain& terrain, double spacing) {
  constexpr double kFinest = 1.0 / 16;
  const double cells = spacing / std::sqrt(terrain.cell_x() * terrain.cell_y());
  return std::exp2(std::round(std::log2(std::max(cells, kFinest))));
}

double stride_over_map(const Terrain& terrain, double nodes) {
  return stride_for(terrain, std::sqrt(terrain.width() * terrain.depth() / nodes));
}

/// How near a route a place must be to count as on the same pass.
double pass_width(const Problem& problem) {
  const Terrain& terrain = *problem.terrain;
  return std::max(problem.straight_distance() / 25,
                  std::max(terrain.width(), terrain.depth()) / 500);
}

}  // namespace

SearchSchedule::SearchSchedule(const MotionValidator& validator,
                               const OptimizationObjective& length, bool thorough)
    : validator_(validator),
      thorough_(thorough),
      penalty_map_(std::make_shared<Lattice<float>>(
          *validator.problem().terrain,
          stride_for(*validator.problem().terrain, pass_width(validator.problem()) / 2), 1)) {
  const double nodes = thorough ? kNodes : kCoarseNodes;
  const SearchConfig first{.objective = length,
                           .stride = stride_over_map(*validator.problem().terrain, nodes),
                           .heuristic_weight = thorough ? 1.05 : 1.2,
                           .corners = thorough,
                           .most_states = static_cast<std::int64_t>((thorough ? 10 : 2) * nodes)};
  pending_.push_back(first);
  if (!thorough) return;
  // Most missions need only a quarter of those nodes, so that is tried briefly before.
  pending_.push_front(first);
  pending_.front().stride *= 2;
  pending_.front().most_states /= 20;
}

/// A search for another pass waits for any other that is running, whose route it should avoid too.
void SearchSchedule::start_searches() {
  const auto avoids = [](const auto& search) { return search->config().penalty_map != nullptr; };
  for (auto next = pending_.begin();
       next != pending_.end() && running_.size() < (found_ ? kSearchesAtOnce : 1);) {
    if (next->penalty_map && std::ranges::any_of(running_, avoids)) {
      ++next;
      continue;
    }
    if (next->penalty_map) next->penalty_map = penalty_map_;
    running_.push_back(std::make_unique<LatticeAStar>(validator_, *next));
    next = pending_.erase(next);
  }
}

std::vector<SearchSchedule::Found> SearchSchedule::advance() {
  start_searches();
  parallel_for(std::ssize(running_), 1, [this](std::ptrdiff_t begin, std::ptrdiff_t end) {
    for (std::ptrdiff_t i = begin; i < end; ++i) running_[i]->advance(kStatesAStep);
  });
  std::vector<Found> routes;
  for (std::unique_ptr<LatticeAStar>& search : running_) {
    if (!search->ended()) continue;
    const SearchConfig& config = search->config();
    if (!search->route().empty()) {
      if (!std::exchange(found_, true)) plan_alternatives(config);
      penalize_near(search->route());
      routes.push_back({search->route(), config.objective});
    } else if (pending_.empty() && !found_) {
      try_finer(config, search->enclosed());
    }
    search.reset();
  }
  std::erase(running_, nullptr);
  return routes;
}

/// If one end is enclosed, search from that end again: it fails or escapes sooner.
void SearchSchedule::try_finer(const SearchConfig& failed, bool enclosed) {
  constexpr std::int64_t kMostStates = 600'000;
  if (++failures_ == (thorough_ ? kMostFailures : 3)) return;
  SearchConfig config = failed;
  config.stride /= 2;
  if (!enclosed) config.backwards = !failed.backwards;
  config.heuristic_weight += 0.25;
  config.most_states = std::min(2 * failed.most_states, kMostStates);
  pending_.push_back(config);
}

void SearchSchedule::plan_alternatives(const SearchConfig& first) {
  const Problem& problem = validator_.problem();
  SearchConfig usual = first;
  if (thorough_) {
    // A path of few points, such as one between two stops, could not follow a finer route.
    const double steps = std::min(2 * problem.points, 30);
    const double fitting = stride_for(*problem.terrain, problem.straight_distance() / steps);
    usual.stride = std::min(first.stride, std::max(fitting, 0.25));
    usual.most_states = std::clamp<std::int64_t>(first.most_states, 30'000, 60'000);
  }
  // Where the path optimiser runs, it often moves a route to a better pass by itself.
  SearchConfig other_pass = usual;
  other_pass.penalty_map = penalty_map_;
  pending_.assign(thorough_ ? 2 : 4, other_pass);
  if (!thorough_) return;

  SearchConfig fine = usual;
  fine.stride /= 2;
  fine.backwards = !first.backwards;
  fine.heuristic_weight = 1.05;
  fine.most_states *= 2;
  pending_.push_back(fine);
  // Each objective other than distance gets searches of its own, in which it outweighs the length.
  // Where time or energy is an objective, the others are weighed against that.
  const auto flying =
      std::ranges::find_if(problem.objectives, measures_flying) - problem.objectives.begin();
  for (std::size_t i = 0; i < problem.objectives.size(); ++i) {
    if (measures_distance(problem.objectives[i])) continue;
    for (const double weight : {100.0, 12.0, 2.0}) {
      std::vector<double> weights(problem.objectives.size());
      if (flying < std::ssize(weights)) weights[flying] = kFlyingWeight;
      weights[i] = flying < std::ssize(weights) ? weight * kFlyingWeight : weight;
      SearchConfig config = usual;
      config.objective = first.objective.weighted(weights);
      if (!config.objective.is_length()) pending_.push_back(config);
      if (std::cmp_equal(i, flying)) break;
    }
  }
  if (fine.stride <= 0.5) return;
  fine.stride = std::min(fine.stride / 2, 1.0);  // A gap may be one cell wide.
  fine.heuristic_weight = 1.3;
  fine.most_states = usual.most_states;
  pending_.insert(pending_.begin() + 3, fine);
}

void SearchSchedule::penalize_near(const Polyline& route) {
  const double width = pass_width(validator_.problem());
  Lattice<float> raised = *penalty_map_;
  for (const Vec3& corner : route) {
    raised.for_each_near(corner, width, 1,
                         [&](Node node) { raised[node] = penalty_map_->at(node) + kPenalty; });
  }
  penalty_map_ = std::make_shared<Lattice<float>>(std::move(raised));
}

}  // namespace pathfront::guided
