#pragma once

#include <chrono>
#include <functional>

#include "algorithms/driver.h"
#include "host/planning/checkpoint.h"
#include "host/planning/planner.h"

namespace pathfront {

/// Where a search runs, and whom it answers to.
struct SearchContext {
  EngineOptions engine;  ///< All but what belongs to one flight.
  const std::atomic<bool>* interrupt = nullptr;
  std::function<void(const PlanProgress&)> on_progress;
  Checkpoint* checkpoint = nullptr;
};

/// Runs the searches of one flight, which divide its budget between them. Each is recorded in the
/// plan: its evaluations, seconds, history and back end, and any interruption or engine failure.
class FlightSearch {
 public:
  /// Looks at the best so far, and says whether to end this search and save the rest of the budget.
  using Review = std::function<bool(const Population& best)>;

  /// `seconds` is this flight's part of the time limit. The arguments must outlive the search.
  FlightSearch(const Scenario& scenario, const PlanOptions& options, const SearchContext& context,
               Plan& plan, int flight, std::optional<double> seconds);

  int flight() const { return flight_; }

  /// Searches with all of the budget that is left, and with fresh random numbers. `review` is
  /// called halfway through, and after each further tenth.
  Population run(const Problem& problem, const Review& review = {});

  /// Does the work of the first `run` before its review is known. If there will be one, this keeps
  /// what it is to see, and `run` goes back to where it would have ended the search.
  ///
  /// Different flights may run ahead on different threads. Once all have ended, each must call
  /// `record_ahead`.
  void run_ahead(const Problem& problem, bool reviewed, const SearchContext& context);
  void record_ahead() { record(ahead_.value()); }

  /// Whether enough is left for a search to be of use.
  bool can_go_on() const;

 private:
  class SegmentSearch;

  /// A search that has ended, with what the plan is to say of its engine.
  struct Finished {
    SearchResult result;
    std::string backend, hardware, gpu_passed_over;
  };
  /// A search as it stood when a review was due.
  struct ReviewPoint {
    Population best;
    std::int64_t evaluations;
    std::size_t snapshots;
    double next_snapshot;

    void visit(StateVisitor& visitor) { visitor(best, evaluations, snapshots, next_snapshot); }
  };
  using EndsAt = std::function<bool(ReviewPoint)>;
  /// One search, as a checkpoint holds it.
  struct SearchRecord {
    int number = 0;      ///< Among this flight's searches.
    std::string engine;  ///< All that an engine must share with the first, to go on alike.
    double next_review = 0.5;
    std::vector<ReviewPoint> reviews;  ///< They are shown again, since a reviewer remembers them.
    std::string state;                 ///< While it runs.
    std::optional<SearchResult> result;
  };

  /// Ends early if `ends_at` says so. Of the plan, it changes only this flight's history.
  Finished search(const Problem& problem, const SearchContext& context, const EndsAt& ends_at);
  /// The same, but without dividing a flight with stops into its segments.
  Finished search_at_once(const Problem& problem, const SearchContext& context,
                          const EndsAt& ends_at);
  /// Runs a search from its start or its saved state.
  SearchResult advance(SearchRecord& search, Engine& engine, const SearchContext& context,
                       const EndsAt& ends_at);
  /// Puts a search and its flight back to where the checkpoint has them, if it has them.
  void restore(SearchRecord& search, Checkpoint& checkpoint, const EndsAt& ends_at);
  void save(SearchRecord& search, const Checkpoint& checkpoint);
  void visit(StateVisitor& visitor, SearchRecord& search);
  void record(const Finished& finished);
  /// The result of the search that ran ahead, as it would have been under this review.
  Population review_ahead(const Review& review);

  double elapsed() const;
  Budget remaining_budget() const;
  std::unique_ptr<Engine> next_engine(const Problem& problem, EngineOptions choice);
  /// Reports the progress and the front, and takes a snapshot when one is due.
  void observe(const Progress& progress, const Algorithm& search, Engine& engine,
               const SearchContext& context);
  void take_snapshot(const Population& best, std::int64_t evaluations);

  const Scenario& scenario_;
  const PlanOptions& options_;
  const SearchContext& context_;
  Plan& plan_;
  int flight_;
  std::optional<double> seconds_;
  std::chrono::steady_clock::time_point begun_ = std::chrono::steady_clock::now();
  std::uint32_t searches_ = 0;
  double earlier_seconds_ = 0;  ///< Up to the checkpoint that it was resumed from.
  bool stopped_ = false;        ///< By `PlanOptions::on_front`.
  double next_snapshot_ = 0;    ///< A fraction of the flight's budget.
  std::optional<Finished> ahead_;
  std::vector<ReviewPoint> review_points_;  ///< Of that search.
};

}  // namespace pathfront
