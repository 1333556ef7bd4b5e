#include "host/study/run.h"

#include <algorithm>

#include "algorithms/selection/front.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

/// Turns a flight's snapshots into its front at each checkpoint: that of the last snapshot which
/// had not spent more.
class CheckpointRecorder {
 public:
  CheckpointRecorder(std::int64_t budget, int routes) : budget_(budget), routes_(routes) {}

  void observe(std::int64_t evaluations, const Population& best) {
    pass(evaluations);
    feasible_.resize(best.objectives.rows(), (best.violation == 0).count());
    for (Index i = 0, kept = 0; i < best.size(); ++i) {
      if (best.feasible(i)) feasible_.col(kept++) = best.objectives.col(i);
    }
  }

  std::vector<Points> finish(const std::vector<Route>& routes) {
    pass(budget_);
    Points& front = fronts_.emplace_back(feasible_.rows(), std::ssize(routes));
    for (Index i = 0; i < front.cols(); ++i) std::ranges::copy(routes[i].objectives, &front(0, i));
    return std::move(fronts_);
  }

 private:
  void pass(std::int64_t evaluations) {
    while (fronts_.size() + 1 < kCheckpoints.size() &&
           kCheckpoints[fronts_.size()] * budget_ < 100 * evaluations) {
      fronts_.emplace_back(front_so_far().cast<double>());
    }
  }

  Columns front_so_far() const {
    if (feasible_.cols() == 0) return {};
    const Columns front = feasible_(Eigen::all, non_dominated(feasible_));
    return front(Eigen::all, thin_front(front, routes_));
  }

  std::int64_t budget_;
  int routes_;
  Columns feasible_;
  std::vector<Points> fronts_;
};

}  // namespace

std::optional<RunRecord> perform_run(const Scenario& scenario, PlanOptions options) {
  std::vector<CheckpointRecorder> recorders(scenario.flights.size(),
                                            {scenario.search.evaluations, options.routes});
  options.on_snapshot = [&](int flight, std::int64_t evaluations, const Population& best) {
    recorders[flight].observe(evaluations, best);
  };
  const Plan plan = search_routes(scenario, options);
  if (plan.outcome == Outcome::kInterrupted) return std::nullopt;
  if (plan.outcome == Outcome::kEngineFailed) throw EngineError(plan.failure);

  RunRecord record{.evaluations = plan.evaluations, .seconds = plan.seconds};
  for (std::size_t i = 0; i < plan.flights.size(); ++i) {
    const FlightPlan& flight = plan.flights[i];
    record.flights.push_back({recorders[i].finish(flight.routes),
                              flight.history.empty() ? 0 : flight.history.back().feasible_share});
    if (flight.routes.empty()) continue;
    record.cost += flight.routes[plan.fleet.empty() ? 0 : plan.fleet[i]].objectives.front();
  }
  return record;
}

}  // namespace pathfront
