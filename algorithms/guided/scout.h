#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "algorithms/guided/pass_search.h"

namespace pathfront::guided {

/// Runs lattice searches one after another: ever finer ones until there is a route, and then others
/// for different passes, for safer ways and for narrow gaps.
class Scout {
 public:
  struct Find {
    Polyline route;
    double caution = 0;
  };

  /// Unless `thorough`, it only sketches routes, in a few milliseconds. The airspace must outlive
  /// it.
  Scout(const Airspace& airspace, bool thorough);

  bool finished() const { return !search_ && quests_.empty(); }
  /// Searches for some ten milliseconds.
  std::optional<Find> advance();

 private:
  void try_finer(const Quest& failed, bool shut_in);
  void plan_alternatives(const Quest& first);
  void raise_tolls(const Polyline& route);

  const Airspace& airspace_;
  bool thorough_;
  std::deque<Quest> quests_;
  std::optional<PassSearch> search_;
  Lattice<float> tolls_;
  int failures_ = 0;
  bool found_ = false;
};

}  // namespace pathfront::guided
