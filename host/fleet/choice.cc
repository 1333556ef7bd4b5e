#include "host/fleet/choice.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <optional>
#include <utility>

#include "kernels/random.h"

namespace pathfront {
namespace {

/// Branch and bound over one group of flights. Each open flight takes its cheapest option that is
/// clear of the flights fixed so far (lazy forward checking). The sum of those costs is the lower
/// bound, and it is attained if no two of those options conflict.
class GroupSearch {
 public:
  /// `known` is empty or a choice without conflicts for all flights of the table. The flights in
  /// `held` keep their options in it, and the group must be clear of them.
  GroupSearch(ConflictTable& table, std::vector<int> flights, std::int64_t effort,
              const std::vector<int>& known, std::vector<int> held = {})
      : table_(table),
        flights_(std::move(flights)),
        effort_(effort),
        fixed_(std::move(held)),
        best_(known) {
    if (!known.empty()) least_ = cost_of(known);
    std::vector<int> routes(table.flights(), 0);
    for (const int flight : fixed_) routes[flight] = known[flight];
    for (const int flight : flights_) skip_blocked(flight, routes);
    branch(std::move(routes), flights_);
  }

  /// An entry for every flight of the table, of which only the group's count; empty for none.
  const std::vector<int>& best() const { return best_; }
  bool exact() const { return effort_ >= 0; }

 private:
  double cost_of(const std::vector<int>& routes) const {
    double total = 0;
    for (const int flight : flights_) total += table_.options(flight)[routes[flight]].cost;
    return total;
  }

  /// Moves a flight on to an option that is clear of the fixed flights, if it has one.
  bool skip_blocked(int flight, std::vector<int>& routes) {
    for (int& route = routes[flight]; route < std::ssize(table_.options(flight)); ++route) {
      const auto blocks = [&](int fixed) {
        return table_.conflict(flight, route, fixed, routes[fixed]);
      };
      if (std::none_of(fixed_.rbegin(), fixed_.rend(), blocks)) return true;
    }
    return false;
  }

  /// Of the open flights that are in a conflict, the one with the fewest options left.
  std::optional<int> most_constrained(const std::vector<int>& routes,
                                      const std::vector<int>& open) {
    const auto left = [&](int of) { return std::ssize(table_.options(of)) - routes[of]; };
    std::optional<int> pressed;
    for (const int flight : open) {
      if (pressed && left(flight) >= left(*pressed)) continue;
      const auto meets = [&](int other) {
        return other != flight && table_.conflict(flight, routes[flight], other, routes[other]);
      };
      if (std::ranges::any_of(open, meets)) pressed = flight;
    }
    return pressed;
  }

  /// Branches on a flight in conflict: either it keeps its option and the others must avoid it, or
  /// it takes its next option.
  void branch(std::vector<int> routes, const std::vector<int>& open) {
    while (cost_of(routes) < least_) {
      const std::optional<int> flight = most_constrained(routes, open);
      if (!flight) {
        least_ = cost_of(routes);
        best_ = routes;
        return;
      }
      if (--effort_ < 0) return;
      std::vector<int> others = open;
      std::erase(others, *flight);
      std::vector<int> yielded = routes;
      fixed_.push_back(*flight);
      if (std::ranges::all_of(others, [&](int other) { return skip_blocked(other, yielded); })) {
        branch(std::move(yielded), others);
      }
      fixed_.pop_back();
      ++routes[*flight];
      if (!skip_blocked(*flight, routes)) return;
    }
  }

  ConflictTable& table_;
  std::vector<int> flights_;
  std::int64_t effort_;
  std::vector<int> fixed_;
  std::vector<int> best_;
  double least_ = std::numeric_limits<double>::infinity();
};

/// Completes `known` with the last flight's cheapest option that fits. Empty if none fits.
std::vector<int> completed_choice(ConflictTable& table, std::vector<int> known) {
  if (std::ssize(known) == table.flights()) return known;
  const int last = table.flights() - 1;
  if (std::ssize(known) != last) return {};
  for (int route = 0; route < std::ssize(table.options(last)); ++route) {
    int other = 0;
    while (other < last && !table.conflict(last, route, other, known[other])) ++other;
    if (other < last) continue;
    known.push_back(route);
    return known;
  }
  return {};
}

std::optional<std::pair<int, int>> pair_in_conflict(ConflictTable& table,
                                                    const std::vector<int>& routes) {
  for (int second = 1; second < table.flights(); ++second) {
    for (int first = 0; first < second; ++first) {
      if (table.conflict(first, routes[first], second, routes[second])) return {{first, second}};
    }
  }
  return std::nullopt;
}

/// Improves a choice by large neighbourhood search: a few flights choose again while the others
/// stay fixed. Branch and bound that was cut short has varied only its last decisions.
std::vector<int> improved_choice(ConflictTable& table, std::vector<int> routes,
                                 std::vector<int> flights, std::int64_t effort) {
  constexpr std::int64_t kEffortEach = 100;
  const auto freed = std::min<std::ptrdiff_t>(7, std::ssize(flights));
  Random random(Draw{});
  for (std::int64_t spent = 0; !routes.empty() && spent < effort; spent += kEffortEach) {
    random.shuffle(flights);
    const auto split = flights.begin() + freed;
    routes =
        GroupSearch(table, {flights.begin(), split}, kEffortEach, routes, {split, flights.end()})
            .best();
  }
  return routes;
}

}  // namespace

void ConflictTable::add_flight(std::vector<RouteOption> options, bool at_goals) {
  at_goals_.push_back(at_goals);
  first_number_.push_back(first_number_.back() + static_cast<int>(options.size()));
  known_.resize(first_number_.back());
  options_.push_back(std::move(options));
}

void ConflictTable::remove_last_flight() {
  options_.pop_back();
  at_goals_.pop_back();
  first_number_.pop_back();
  known_.resize(first_number_.back());
}

bool ConflictTable::conflict(int flight, int route, int other_flight, int other_route) {
  if (flight < other_flight) {
    std::swap(flight, other_flight);
    std::swap(route, other_route);
  }
  std::vector<Known>& row = known_[first_number_[flight] + route];
  if (row.empty()) row.resize(first_number_[flight], Known::kUntested);
  Known& known = row[first_number_[other_flight] + other_route];
  if (known == Known::kUntested) {
    const Track& other = options_[other_flight][other_route].track;
    const Track& own = options_[flight][route].track;
    const bool meet = first_conflict(own, other, separation_) ||
                      (at_goals_[flight] && is_avoidable_at_goal(own, other, separation_));
    known = meet ? Known::kConflict : Known::kClear;
  }
  return known == Known::kConflict;
}

FleetChoice choose_routes(ConflictTable& table, std::int64_t effort,
                          const std::vector<int>& known) {
  const std::vector<int> fallback = completed_choice(table, known);
  std::vector<int> everyone(table.flights());
  std::iota(everyone.begin(), everyone.end(), 0);
  std::vector<int> group_of = everyone;
  std::vector<int> routes(table.flights(), 0);
  while (const auto pair = pair_in_conflict(table, routes)) {
    std::vector<int> group = everyone;
    std::erase_if(group, [&](int flight) {
      return group_of[flight] != group_of[pair->first] &&
             group_of[flight] != group_of[pair->second];
    });
    const GroupSearch search(table, group, effort, fallback);
    if (!search.exact()) {
      const GroupSearch whole =
          group == everyone ? search : GroupSearch(table, everyone, effort, fallback);
      if (whole.exact()) return {whole.best()};
      return {improved_choice(table, whole.best(), everyone, effort), false};
    }
    if (search.best().empty()) return {};
    for (const int flight : group) {
      routes[flight] = search.best()[flight];
      group_of[flight] = group.front();
    }
  }
  return {routes};
}

}  // namespace pathfront
