#pragma once

#include <vector>

#include "algorithms/guided/archives.h"
#include "algorithms/guided/encoder.h"
#include "algorithms/guided/search_schedule.h"

namespace pathfront::guided {

/// The part of `guided` that reads the map. It proposes shapes, and an engine scores them.
///
/// For a polyline whose limits hold along its legs, it finds routes through several passes and
/// optimises each, and from then on optimises members of the front. For other paths it finds a few
/// coarse routes and fits the path to them.
class RouteSeeder {
 public:
  explicit RouteSeeder(const Problem& problem);
  RouteSeeder(const RouteSeeder&) = delete;
  RouteSeeder& operator=(const RouteSeeder&) = delete;

  /// Whether it is still searching for routes, or optimising ones that it has just found.
  bool exploring() const { return exploring_; }
  /// Does a few milliseconds of that work, which may yield no shape.
  Columns explore(const Draw& draw);
  /// Whether the path optimiser suits this kind of path. Only then may `improve` be called.
  bool optimizes() const { return optimizes_; }
  /// Members of `front`, each optimised for some weighting of the objectives.
  Columns improve(Engine& engine, const ParetoArchive& front) const;

  /// The map search follows from the draws that it was given, so they stand for its state, which
  /// can be tens of megabytes. After they are restored, the next `explore` repeats those steps.
  void visit(StateVisitor& visitor) { visitor(draws_, exploring_); }

 private:
  /// A route from the map search, while it is optimised for the first time.
  struct Candidate {
    Polyline line;
    OptimizationObjective objective;
    std::vector<double> costs = {};  ///< After each step.

    int age() const { return static_cast<int>(costs.size()); }
  };

  Columns take_step(const Draw& draw);
  void develop(Candidate& candidate, Random& random) const;
  void retire_candidates();
  Columns fits_of(const Polyline& route, Random& random) const;
  Index best_for(const ParetoArchive& front, const std::vector<double>& weights) const;

  MotionValidator validator_;
  OptimizationObjective length_;
  bool optimizes_;
  std::size_t corners_;  ///< The points of a path, with the start and the goal.
  SearchSchedule schedule_;
  std::vector<Candidate> candidates_;
  double shortest_ = HUGE_VAL;  ///< The least cost so far of a candidate for length alone.
  std::vector<Draw> draws_;
  std::size_t steps_taken_ = 0;
  bool exploring_ = true;
};

}  // namespace pathfront::guided
