#pragma once

#include <optional>
#include <span>
#include <vector>

#include "host/planning/flight_search.h"
#include "host/planning/segmented_problem.h"

namespace pathfront {

/// One search of a flight with stops. It searches the segments side by side and joins their fronts.
///
/// If the problem is not separable, or a fleet may yet need the budget, the segments get only half
/// of it. The rest goes to a search of the whole path, which starts from the joined front.
class FlightSearch::SegmentSearch {
 public:
  /// The arguments must outlive it.
  SegmentSearch(FlightSearch& flight, const Problem& problem, const SearchContext& context);

  Finished run(const EndsAt& ends_at) &&;

 private:
  /// A search of its own, with a plan of its own, of one segment or of the whole.
  struct Part {
    const Problem* problem;
    double share;  ///< Of the flight's budget.
    std::uint32_t number;
    PlanOptions options;
    Plan plan;
    Finished finished = {};
    double seconds = 0;  ///< With those before a checkpoint.
  };

  /// Takes `share` of the budget. The `warm_start` is in the scenario's coordinates.
  Part next_part(const Problem& problem, double share, std::vector<double> warm_start);
  void search(Part& part, const SearchContext& context, std::optional<double> seconds);
  /// These two have until `deadline`, as a fraction of the flight's time.
  void search_in_turn(std::span<Part> parts, double deadline);
  void search_together(std::span<Part> parts, double deadline);
  std::optional<double> seconds_until(double deadline) const;
  /// What a part has added to the plan's progress, given what it reports.
  PlanProgress added_by(const Part& part, const PlanProgress& reported) const;
  PlanProgress progress_so_far() const;
  void add(const Part& part);
  /// Adds the segments' histories up to the flight's, where their best values add up to its own.
  void add_histories(std::span<const Part> parts);
  void search_segments(double share);
  void search_whole(double share);

  FlightSearch& flight_;
  const Problem& problem_;
  const SearchContext& context_;
  SegmentedProblem segmented_;
  Budget budget_;
  double allotted_ = 0;  ///< The fraction of the budget that parts have been given.
  double done_ = 0;      ///< That of the parts that have ended.
  double seconds_ = 0;   ///< The time that those have taken.
  Finished total_;
};

}  // namespace pathfront
