#include "algorithms/guided/scout.h"

#include <cmath>

namespace pathfront::guided {
namespace {

constexpr int kStatesAStep = 8'000;
/// The nodes of the first lattice, which covers the whole map.
constexpr double kNodes = 20'000;
constexpr double kSketchNodes = 1'000;
constexpr int kMostFailures = 6;
constexpr int kOtherPasses = 4;
/// What a place costs more for each route that came near it.
constexpr float kToll = 0.3F;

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

Scout::Scout(const Airspace& airspace, bool thorough)
    : airspace_(airspace),
      thorough_(thorough),
      tolls_(*airspace.problem().terrain,
             stride_for(*airspace.problem().terrain, pass_width(airspace.problem()) / 2), 1) {
  const double nodes = thorough ? kNodes : kSketchNodes;
  quests_.push_back({.stride = stride_over_map(*airspace.problem().terrain, nodes),
                     .greed = thorough ? 1.05 : 1.2,
                     .corners = thorough,
                     .most_states = static_cast<std::int64_t>((thorough ? 10 : 2) * nodes)});
}

std::optional<Scout::Find> Scout::advance() {
  if (finished()) return std::nullopt;
  if (!search_) {
    search_.emplace(airspace_, quests_.front());
    quests_.pop_front();
  }
  if (search_->advance(kStatesAStep)) return std::nullopt;
  const Quest quest = search_->quest();
  Find find{search_->route(), quest.caution};
  const bool shut_in = search_->shut_in();
  search_.reset();
  if (find.route.empty()) {
    if (!found_) try_finer(quest, shut_in);
    return std::nullopt;
  }
  if (!found_) plan_alternatives(quest);
  found_ = true;
  raise_tolls(find.route);
  return find;
}

/// An end that is shut in is the cheap one to search from, until a finer lattice leads out of it.
void Scout::try_finer(const Quest& failed, bool shut_in) {
  constexpr std::int64_t kMostStates = 600'000;
  if (++failures_ == (thorough_ ? kMostFailures : 3)) return;
  Quest quest = failed;
  quest.stride /= 2;
  if (!shut_in) quest.backwards = !failed.backwards;
  quest.greed += 0.25;
  quest.most_states = std::min(2 * failed.most_states, kMostStates);
  quests_.push_back(quest);
}

void Scout::plan_alternatives(const Quest& first) {
  constexpr std::int64_t kMostStates = 60'000;
  const Problem& problem = airspace_.problem();
  Quest usual = first;
  usual.most_states = std::min(first.most_states, kMostStates);
  if (thorough_) {
    const double fitting = stride_for(*problem.terrain, problem.straight_distance() / 60);
    usual.stride = std::min(first.stride, std::max(fitting, 0.25));
    Quest fine = usual;
    fine.greed = 1.05;
    fine.most_states = 2 * kMostStates;
    fine.stride /= 2;
    fine.backwards = !first.backwards;
    quests_.push_back(fine);
    if (fine.stride > 1) {  // A gap may be one cell wide.
      fine.stride = 1;
      fine.greed = 1.3;
      quests_.push_back(fine);
    }
    for (const double caution : {2.0, 20.0}) {
      quests_.push_back(usual);
      quests_.back().caution = caution;
    }
  }
  usual.tolls = &tolls_;
  quests_.insert(quests_.end(), kOtherPasses, usual);
}

void Scout::raise_tolls(const Polyline& route) {
  const double width = pass_width(airspace_.problem());
  Lattice<float> raised = tolls_;
  for (const Vec3& corner : route) {
    tolls_.for_each_near(corner, width, 1,
                         [&](Node node) { raised[node] = tolls_.at(node) + kToll; });
  }
  tolls_ = std::move(raised);
}

}  // namespace pathfront::guided
