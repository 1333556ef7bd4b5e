#include "algorithms/guided/lattice_astar.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace pathfront::guided {
namespace {

// clang-format off
constexpr std::array<Node, 16> kHeadings = {{
    {1, 0},  {2, 1},   {1, 1},   {1, 2},   {0, 1},  {-1, 2}, {-1, 1}, {-2, 1},
    {-1, 0}, {-2, -1}, {-1, -1}, {-1, -2}, {0, -1}, {1, -2}, {1, -1}, {2, -1}}};
// clang-format on

/// The fraction of the climb limit that is used. Cutting the lattice's corners steepens a route.
constexpr double kClimbFraction = 0.97;
/// In turn radii: a leg this long allows a turn to the next heading, with room to spare.
constexpr double kTurningLeg = 0.6;
/// What turning back costs, in node spacings, so that switchbacks are few and long.
constexpr double kReversalCost = 2;

Vec3 level(Vec3 v) { return {v.x, v.y, 0}; }

}  // namespace

LatticeAStar::LatticeAStar(const MotionValidator& validator, const SearchConfig& config)
    : validator_(validator),
      config_(config),
      origin_(validator.problem().start),
      target_(validator.problem().goal),
      before_origin_(validator.problem().before_start),
      after_target_(validator.problem().after_goal),
      sites_(*validator.problem().terrain, config.stride, {}),
      corners_(config.corners && validator.limits_corners()),
      gradient_(kClimbFraction * validator.max_gradient()),
      estimate_a_metre_(config.heuristic_weight * config.objective.least_cost_a_metre()) {
  if (config.backwards) {
    std::swap(origin_, target_);
    std::swap(before_origin_, after_target_);
  }
  const Limits& limits = validator.problem().limits;
  const double least_leg = !config.corners
                               ? 0
                               : std::max(kTurningLeg * limits.min_turn_radius.value_or(0),
                                          limits.leg.value_or(Interval{}).low);
  for (const Node heading : kHeadings) {
    const double length = norm(sites_.place(heading) - sites_.place({}));
    const int times = static_cast<int>(std::min(least_leg / length, 1e6)) + 1;
    const Node offset{times * heading.column, times * heading.row};
    steps_.push_back({offset, sites_.place(offset) - sites_.place({}), times * length});
  }
  const double leg = std::max(sites_.spacing(), least_leg);
  end_reach_ = std::max(3.2 * sites_.longer_step(), 2 * least_leg);
  levels_a_metre_ =
      1 / std::max(std::min(3 * gradient_ * leg,
                            (limits.max_height.value_or(HUGE_VAL) - limits.clearance) / 4),
                   0.1);
  depart();
}

void LatticeAStar::advance(int states) {
  while (states > 0 && !ended()) {
    const int index = open_.top().second;
    open_.pop();
    State& state = states_[index];
    if (state.dominated) continue;
    --states;
    ++expanded_;
    state.expanded = true;
    sites_[state.node].closed |= !corners_ && state.short_above + state.short_below == 0;
    if (!arrive(index)) expand(index);
  }
}

inline LatticeAStar::Outlook LatticeAStar::outlook_at(Node node, Site& site) const {
  const Vec3 place = validator_.on_map(sites_.place(node));
  if (std::isnan(site.ground)) {
    const GroundSample sample = validator_.sample_at(place);
    site.ground = static_cast<float>(sample.ground);
    site.floor = static_cast<float>(sample.floor);
  }
  const GroundSample sample{place, site.ground, site.floor};
  const Interval band = validator_.band(sample);
  Outlook outlook{sample, band, band, horizontal_norm(target_ - place)};
  if (!validator_.problem().limits.max_height) {  // Only the goal can ask for a descent.
    outlook.useful.low = std::max(band.low, target_.z + gradient_ * outlook.to_go);
  }
  return outlook;
}

GroundSample LatticeAStar::sample_of(int state) const {
  if (state == kNone) return validator_.sample_at(origin_);
  Site site = sites_.at(states_[state].node);
  return outlook_at(states_[state].node, site).sample;
}

Interval LatticeAStar::approach(Vec3 end, Vec3 place, Interval allowed) const {
  constexpr int kTrials = 12;
  allowed = overlap(allowed, widened({end.z, end.z}, gradient_ * horizontal_norm(place - end)));
  Interval clear{HUGE_VAL, -HUGE_VAL};
  for (int trial = 0; trial <= kTrials && !is_empty(allowed); ++trial) {
    place.z = std::lerp(allowed.low, allowed.high, static_cast<double>(trial) / kTrials);
    if (validator_.is_valid(end, place)) {
      clear = {std::min(clear.low, place.z), place.z};
    } else if (!is_empty(clear)) {
      break;
    }
  }
  return clear;
}

bool LatticeAStar::turns_too_sharply(Vec3 before, Vec3 after) const {
  return corners_ && validator_.corner_violation(-1 * level(before), {}, level(after)) > 0;
}

bool LatticeAStar::cannot_turn_at(Vec3 end, const std::optional<Vec3>& beyond, Vec3 place) const {
  if (!corners_ || !beyond) return false;
  return turns_too_sharply(end - *beyond, place - end) ||
         validator_.arc_is_blocked(*beyond, end, place, {end.z, end.z});
}

bool LatticeAStar::arc_is_blocked(int index, Vec3 next) const {
  const State& state = states_[index];
  return corners_ && validator_.arc_is_blocked(sample_of(state.parent).place,
                                               sample_of(index).place, next, state.reach);
}

void LatticeAStar::depart() {
  const int skip = std::max(static_cast<int>(end_reach_ / sites_.shorter_step() / 16), 1);
  sites_.for_each_near(origin_, end_reach_, skip, [&](Node node) {
    Site& site = sites_[node];
    const Outlook outlook = outlook_at(node, site);
    const Vec3 place = outlook.sample.place;
    if (cannot_turn_at(origin_, before_origin_, place)) return;
    State state{.node = node, .reach = approach(origin_, place, outlook.band)};
    if (is_empty(state.reach)) return;
    state.cruise = static_cast<float>(nearest_in(state.reach, origin_.z));
    const Vec3 first{place.x, place.y, state.cruise};
    const double flying = config_.backwards ? config_.objective.flying_cost(first, origin_)
                                            : config_.objective.flying_cost(origin_, first);
    state.cost = static_cast<float>(norm(first - origin_) + flying);
    state.heading = kNone;
    add(state, site, outlook);
  });
}

inline double LatticeAStar::travel_cost(const State& from, Vec3 here, const State& to,
                                        Vec3 there) const {
  here.z = from.cruise;
  there.z = to.cruise;
  if (config_.backwards) std::swap(here, there);  // A climb one way is a descent the other way.
  return config_.objective.travel_cost(here, there);
}

/// The altitude is chosen later, so the risk is taken at the highest one, where it is least.
double LatticeAStar::risk_cost(Vec3 here, const State& to, const GroundSample& there) const {
  here.z = to.reach.high;
  return config_.objective.risk_cost(here, {there.place.x, there.place.y, here.z},
                                     here.z - there.floor);
}

[[gnu::flatten]] void LatticeAStar::expand(int index) {
  const State from = states_[index];
  const GroundSample here = sample_of(index);
  const Vec3 before = level(
      (from.parent == kNone ? origin_ : sites_.place(states_[from.parent].node)) - here.place);
  const Vec3 backwards = (1 / std::max(norm(before), 1e-9)) * before;
  const double penalty =
      config_.penalty_map ? config_.penalty_map->at(config_.penalty_map->nearest(here.place)) : 1;
  const double reversal_cost = kReversalCost * sites_.spacing();

  for (int heading = 0; heading < std::ssize(steps_); ++heading) {
    const auto& [offset, way, run] = steps_[heading];
    const Node node{from.node.column + offset.column, from.node.row + offset.row};
    if (!sites_.holds(node)) continue;
    Site& site = sites_[node];
    if (site.closed || turns_too_sharply(-1 * before, way)) continue;
    const Outlook outlook = outlook_at(node, site);
    const GroundSample& there = outlook.sample;
    const double climb = gradient_ * horizontal_norm(there.place - here.place);

    // First assume the best of the leg. Most are dominated even so, and need no walk over the map.
    State state{.node = node,
                .reach = overlap(widened(from.reach, climb), outlook.band),
                .parent = index,
                .heading = static_cast<std::int8_t>(heading)};
    if (is_empty(state.reach) || climb == 0) continue;
    const double reversal = (1 + dot(backwards, way) / run) / 2;
    const auto price = [&](double risk) {
      state.cruise = static_cast<float>(nearest_in(state.reach, from.cruise));
      state.cost = from.cost +
                   static_cast<float>(penalty * travel_cost(from, here.place, state, there.place) +
                                      risk + reversal_cost * reversal * reversal);
    };
    price(0);
    grade(state, outlook);
    if (is_dominated(state, site)) continue;
    const double risk = risk_cost(here.place, state, there);
    if (risk > 0) {
      price(risk);
      if (is_dominated(state, site)) continue;
    }

    const std::optional<AltitudeWindow> window = validator_.window(here, there, from.reach.low);
    if (!window || is_empty(overlap(from.reach, window->entry))) continue;
    state.reach = overlap(widened(overlap(from.reach, window->entry), climb), window->exit);
    if (is_empty(state.reach) || arc_is_blocked(index, there.place)) continue;
    price(risk);
    add(state, site, outlook);
  }
}

bool LatticeAStar::arrive(int index) {
  const State& state = states_[index];
  if (horizontal_norm(target_ - sites_.place(state.node)) > end_reach_) return false;
  const Vec3 place = sample_of(index).place;
  if (turns_too_sharply(place - sample_of(state.parent).place, target_ - place)) return false;
  if (cannot_turn_at(target_, after_target_, place) || arc_is_blocked(index, target_)) return false;
  const Interval allowed = approach(target_, place, state.reach);
  if (is_empty(allowed)) return false;
  trace_back(index, allowed);
  return true;
}

/// Follows the parents back from the target, and picks an altitude within the reach of each. It
/// flies level where it can and keeps off the edges of the band, so that legs can be merged later.
void LatticeAStar::trace_back(int index, Interval allowed) {
  route_ = {target_};
  while (index != kNone) {
    const GroundSample sample = sample_of(index);
    const Interval band = validator_.band(sample);
    const double inset =
        std::min((band.high - band.low) / 3, validator_.problem().limits.clearance);
    const double z = nearest_in(allowed, nearest_in(widened(band, -inset), route_.back().z));
    route_.push_back({sample.place.x, sample.place.y, z});
    index = states_[index].parent;
    if (index == kNone) break;
    const GroundSample earlier = sample_of(index);
    allowed = overlap(states_[index].reach,
                      widened({z, z}, gradient_ * horizontal_norm(sample.place - earlier.place)));
    if (const auto window = validator_.window(earlier, sample, states_[index].reach.low)) {
      allowed = overlap(allowed, window->entry);
    }
  }
  route_.push_back(origin_);
  if (!config_.backwards) std::ranges::reverse(route_);
}

inline void LatticeAStar::grade(State& state, const Outlook& outlook) const {
  const auto levels = [this](double metres) {
    return static_cast<std::int16_t>(nearest_in({0, 3e4}, metres * levels_a_metre_ + 0.95));
  };
  state.short_above = levels(outlook.useful.high - state.reach.high);
  state.short_below = levels(state.reach.low - outlook.useful.low);
}

/// An expanded state is never reopened for a lower cost alone: weighted A* finds very many such.
inline bool LatticeAStar::dominates(const State& first, const State& second) {
  return (first.expanded || first.cost <= second.cost) && first.short_above <= second.short_above &&
         first.short_below <= second.short_below;
}

inline int LatticeAStar::list_of(const State& state, const Site& site) const {
  return site.first_list + (corners_ ? state.heading - kNone : 0);
}

inline bool LatticeAStar::is_dominated(const State& state, const Site& site) const {
  if (site.first_list == kNone) return false;
  for (int other = lists_[list_of(state, site)]; other != kNone; other = states_[other].next) {
    if (dominates(states_[other], state)) return true;
  }
  return false;
}

void LatticeAStar::add(State state, Site& site, const Outlook& outlook) {
  grade(state, outlook);
  if (is_dominated(state, site)) return;
  if (site.first_list == kNone) {
    site.first_list = static_cast<int>(lists_.size());
    lists_.resize(lists_.size() + (corners_ ? steps_.size() + 1 : 1), kNone);
  }
  int& first = lists_[list_of(state, site)];
  int* link = &first;
  while (*link != kNone) {
    State& other = states_[*link];
    other.dominated = dominates(state, other);
    if (other.dominated) {
      *link = other.next;
    } else {
      link = &other.next;
    }
  }
  // The newest first, since it is the likeliest to dominate the next.
  const int index = static_cast<int>(states_.size());
  state.next = std::exchange(first, index);
  const double rise = std::abs(target_.z - nearest_in(state.reach, target_.z));
  const double to_go = std::max(outlook.to_go, rise / gradient_);
  open_.emplace(static_cast<float>(state.cost + estimate_a_metre_ * to_go), index);
  states_.push_back(state);
}

}  // namespace pathfront::guided
