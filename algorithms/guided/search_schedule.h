#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "algorithms/guided/lattice_astar.h"

namespace pathfront::guided {

/// Decides which lattice searches to run, and when. They get finer until one finds a
/// route. The rest look for narrow gaps, for the best way under each objective, and for other
/// passes, two at a time.
class SearchSchedule {
 public:
  struct Found {
    Polyline route;
    OptimizationObjective objective;  ///< What its search minimised.
  };

  /// Unless `thorough`, it runs only a few coarse searches, which take milliseconds. The validator
  /// must outlive it.
  SearchSchedule(const MotionValidator& validator, const OptimizationObjective& length,
                 bool thorough);

  bool finished() const { return running_.empty() && pending_.empty(); }
  /// Searches for a millisecond or two, and returns the routes of the searches that have ended.
  std::vector<Found> advance();

 private:
  void start_searches();
  void try_finer(const SearchConfig& failed, bool enclosed);
  void plan_alternatives(const SearchConfig& first);
  void penalize_near(const Polyline& route);

  const MotionValidator& validator_;
  bool thorough_;
  std::deque<SearchConfig> pending_;
  std::vector<std::unique_ptr<LatticeAStar>> running_;
  std::shared_ptr<const Lattice<float>> penalty_map_;
  int failures_ = 0;
  bool found_ = false;
};

}  // namespace pathfront::guided
