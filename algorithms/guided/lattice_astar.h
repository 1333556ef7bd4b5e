#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include "algorithms/geometry/motion_validator.h"
#include "algorithms/geometry/optimization_objective.h"
#include "algorithms/geometry/path_fit.h"
#include "algorithms/guided/lattice.h"

namespace pathfront::guided {

/// What one search minimises, and how much effort it may spend.
struct SearchConfig {
  OptimizationObjective objective;
  double stride = 1;            ///< The spacing of the nodes, in cells of the map.
  bool backwards = false;       ///< Whether to search from the goal to the start.
  double heuristic_weight = 1;  ///< Weighted A*: above 1 it is faster, and less nearly optimal.
  std::shared_ptr<const Lattice<float>> penalty_map;  ///< Factors on the cost of travel, if any.
  bool corners = true;                                ///< Whether to obey the limits on turns.
  std::int64_t most_states = 0;                       ///< It gives up after expanding this many.
};

/// A* over a lattice with 16 headings. A state is a node with the interval of altitudes that can be
/// reached there, so the search is horizontal and yet obeys the height band and the climb limit. A
/// node is entered again by a longer way that gets higher or lower, which makes switchbacks.
class LatticeAStar {
 public:
  /// The validator must outlive it.
  LatticeAStar(const MotionValidator& validator, const SearchConfig& config);

  /// Expands up to `states` more.
  void advance(int states);
  bool ended() const {
    return !route_.empty() || open_.empty() || expanded_ >= config_.most_states;
  }
  /// Whether it reached every state that it could, and none led to the target.
  bool enclosed() const { return route_.empty() && open_.empty(); }
  const SearchConfig& config() const { return config_; }
  /// From the start to the goal; empty while none is found.
  const Polyline& route() const { return route_; }

 private:
  static constexpr int kNone = -1;

  struct State {
    Node node;
    float cost = 0;
    float cruise = 0;  ///< The altitude of a flight that climbs and sinks only when it must.
    Interval reach;    ///< The altitudes that can be reached here.
    int parent = kNone;
    int next = kNone;  ///< The next in its list; see `lists_`.
    /// By how many levels the reach falls short of the band, above and below.
    std::int16_t short_above = 0;
    std::int16_t short_below = 0;
    std::int8_t heading = 0;
    bool dominated = false;
    bool expanded = false;
  };

  /// What is known of a node. The map is read at the first visit.
  struct Site {
    float ground = NAN;
    float floor = 0;
    int first_list = kNone;  ///< In `lists_`.
    /// Whether a state that dominates any other has been expanded here.
    bool closed = false;
  };
  /// A place as the search sees it.
  struct Outlook {
    GroundSample sample;
    Interval band;
    Interval useful;  ///< The altitudes that are worth reaching.
    double to_go;     ///< Over the ground.
  };
  struct Step {
    Node offset;
    Vec3 way;
    double run;
  };

  Outlook outlook_at(Node node, Site& site) const;
  GroundSample sample_of(int state) const;
  /// The altitudes over `place`, among those `allowed`, that a valid leg joins to `end`.
  Interval approach(Vec3 end, Vec3 place, Interval allowed) const;
  bool turns_too_sharply(Vec3 before, Vec3 after) const;
  /// Whether the turn at an end is too sharp or blocked, between the point `beyond` it and `place`.
  bool cannot_turn_at(Vec3 end, const std::optional<Vec3>& beyond, Vec3 place) const;
  /// Whether the turn at a state towards `next` is blocked.
  bool arc_is_blocked(int index, Vec3 next) const;
  /// Of the step from one state to the next, but for the risk and for reversing.
  double travel_cost(const State& from, Vec3 here, const State& to, Vec3 there) const;
  double risk_cost(Vec3 here, const State& to, const GroundSample& there) const;
  void depart();
  void expand(int index);
  bool arrive(int index);
  void trace_back(int index, Interval allowed);

  /// Sets `short_above` and `short_below`.
  void grade(State& state, const Outlook& outlook) const;
  static bool dominates(const State& first, const State& second);
  int list_of(const State& state, const Site& site) const;
  bool is_dominated(const State& state, const Site& site) const;
  void add(State state, Site& site, const Outlook& outlook);

  const MotionValidator& validator_;
  SearchConfig config_;
  Vec3 origin_;
  Vec3 target_;
  std::optional<Vec3> before_origin_;
  std::optional<Vec3> after_target_;
  Lattice<Site> sites_;
  bool corners_;
  double gradient_;
  double estimate_a_metre_;  ///< Of the cost to go.
  double levels_a_metre_;    ///< Altitudes closer than one level count as the same.
  double end_reach_;         ///< The start and the goal are joined to nodes within this distance.
  std::vector<Step> steps_;
  std::vector<State> states_;
  /// The first state of each list of states that may dominate one another. A node has one list or,
  /// where turns are limited, one for each heading.
  std::vector<int> lists_;
  using Entry = std::pair<float, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open_;
  std::int64_t expanded_ = 0;
  Polyline route_;
};

}  // namespace pathfront::guided
