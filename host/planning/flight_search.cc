#include "host/planning/flight_search.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "host/flight/track_check.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

/// The plan names the back end of its latest search, and all that its searches ran on with that.
void add_hardware(const std::string& backend, const std::string& hardware, Plan& plan) {
  if (std::exchange(plan.backend, backend) != backend || hardware.starts_with(plan.hardware)) {
    plan.hardware = hardware;
  } else if (plan.hardware.find(hardware) == std::string::npos) {
    plan.hardware += "; " + hardware;
  }
}

}  // namespace

FlightSearch::FlightSearch(const AlgorithmInfo& algorithm, const PlanOptions& options,
                           const SearchContext& context, Plan& plan, int flight,
                           std::optional<double> seconds, const Vehicle& vehicle)
    : algorithm_(algorithm),
      options_(options),
      context_(context),
      plan_(plan),
      flight_(flight),
      seconds_(seconds),
      vehicle_(vehicle) {}

Population FlightSearch::run(const Problem& problem, const Review& review) {
  if (ahead_) return review_ahead(review);
  std::function<bool(ReviewPoint)> ends_at;
  if (review) ends_at = [&review](const ReviewPoint& point) { return review(point.best); };
  Finished finished = search(problem, context_, ends_at);
  record(finished);
  return std::move(finished.result.best);
}

void FlightSearch::run_ahead(const Problem& problem, bool reviewed, const SearchContext& context) {
  const auto keep = [this](ReviewPoint point) {
    review_points_.push_back(std::move(point));
    return false;
  };
  ahead_ = reviewed ? search(problem, context, keep) : search(problem, context, nullptr);
}

FlightSearch::Finished FlightSearch::search(const Problem& problem, const SearchContext& context,
                                            const std::function<bool(ReviewPoint)>& ends_at) {
  const FlightPlan& flight = plan_.flights[flight_];
  std::atomic<bool> stop = false;
  double next_review = 0.5;
  std::unique_ptr<Engine> engine;
  const auto observer = [&](const Progress& progress, const Algorithm& so_far) {
    observe(progress, so_far, *engine, context);
    if (ends_at && progress.share >= next_review && progress.left > 0) {
      next_review = progress.share + 0.1;
      stop = ends_at(
          {engine->fetch(so_far.best()), progress.spent, flight.history.size(), next_snapshot_});
    }
    if (context.interrupt != nullptr && *context.interrupt) stop = true;
  };

  Finished finished;
  SearchResult& result = finished.result;
  EngineOptions choice = context.engine;
  choice.on_gpu_passed_over = [&](const std::string& reason) { finished.gpu_passed_over = reason; };
  try {
    engine = next_engine(problem, std::move(choice));
    Budget budget = remaining_budget();
    budget.interrupt = &stop;
    const Settings settings{plan_.settings.population, plan_.settings.parameters};
    result = run_search(*engine, algorithm_, settings, budget, observer);
    finished.backend = engine->name();
    finished.hardware = engine->hardware();
  } catch (const EngineError& error) {  // While it was being made; earlier flights are still good.
    result = {.outcome = Outcome::kEngineFailed, .failure = error.what()};
  }
  engine.reset();
  if (result.best.size() > 0) take_snapshot(result.best, flight.evaluations + result.evaluations);
  return finished;
}

void FlightSearch::record(const Finished& finished) {
  const SearchResult& result = finished.result;
  plan_.flights[flight_].evaluations += result.evaluations;
  plan_.evaluations += result.evaluations;
  plan_.seconds += result.seconds;
  plan_.profile += result.profile;
  if (!finished.backend.empty()) add_hardware(finished.backend, finished.hardware, plan_);
  if (!finished.gpu_passed_over.empty()) plan_.gpu_passed_over = finished.gpu_passed_over;
  if (result.outcome == Outcome::kEngineFailed) {
    plan_.outcome = Outcome::kEngineFailed;
    plan_.failure = result.failure;
  } else if (plan_.outcome == Outcome::kComplete && context_.interrupt != nullptr &&
             *context_.interrupt) {
    plan_.outcome = Outcome::kInterrupted;
  }
}

Population FlightSearch::review_ahead(const Review& review) {
  Population best = std::move(ahead_.value().result.best);
  ahead_.reset();
  for (ReviewPoint& point : std::exchange(review_points_, {})) {
    // A plan that was cut short will not search again, and so keeps all that it has.
    if (!review || plan_.outcome != Outcome::kComplete || !review(point.best)) continue;
    FlightPlan& flight = plan_.flights[flight_];
    plan_.evaluations -= flight.evaluations - point.evaluations;
    flight.evaluations = point.evaluations;
    flight.history.resize(point.snapshots);
    next_snapshot_ = point.next_snapshot;
    take_snapshot(point.best, point.evaluations);
    return std::move(point.best);
  }
  return best;
}

bool FlightSearch::can_go_on() const {
  const Budget left = remaining_budget();
  return plan_.outcome == Outcome::kComplete && left.seconds.value_or(1) > 0 &&
         (!left.evaluations || *left.evaluations >= plan_.settings.population);
}

double FlightSearch::elapsed() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - begun_).count();
}

Budget FlightSearch::remaining_budget() const {
  Budget budget{plan_.settings.evaluations, seconds_};
  if (budget.evaluations) *budget.evaluations -= plan_.flights[flight_].evaluations;
  if (budget.seconds) budget.seconds = std::max(*seconds_ - elapsed(), 0.0);
  return budget;
}

std::unique_ptr<Engine> FlightSearch::next_engine(const Problem& problem, EngineOptions choice) {
  constexpr int kFlightBits = 24;
  choice.flight = static_cast<std::uint32_t>(flight_) | searches_++ << kFlightBits;
  const auto make = options_.engine_maker ? options_.engine_maker : make_engine;
  return make(with_search_slack(with_room_for(vehicle_, problem)), choice);
}

void FlightSearch::observe(const Progress& progress, const Algorithm& search, Engine& engine,
                           const SearchContext& context) {
  constexpr double kSnapshots = 100;
  const std::int64_t spent = plan_.flights[flight_].evaluations + progress.spent;
  const double share =
      static_cast<double>(spent) / std::max(static_cast<double>(spent + progress.left), 1.0);
  if (share >= next_snapshot_ && progress.left > 0) {
    next_snapshot_ = (std::floor(share * kSnapshots + 1e-6) + 1) / kSnapshots;
    const bool needs_genes = options_.on_snapshot && options_.snapshot_genes;
    take_snapshot(needs_genes ? engine.fetch(search.best()) : search.best(), spent);
  }
  if (context.on_progress) {
    context.on_progress({flight_, plan_.evaluations + progress.spent,
                         (flight_ + share) / static_cast<double>(plan_.flights.size())});
  }
}

void FlightSearch::take_snapshot(const Population& best, std::int64_t evaluations) {
  if (options_.on_snapshot) options_.on_snapshot(flight_, evaluations, best);
  Snapshot snapshot{evaluations, elapsed()};
  double feasible = 0;
  for (Index i = 0; i < best.size(); ++i) {
    if (!best.feasible(i)) continue;
    ++feasible;
    snapshot.best.resize(best.objectives.rows(), HUGE_VAL);
    for (Index k = 0; k < best.objectives.rows(); ++k) {
      snapshot.best[k] = std::min<double>(snapshot.best[k], best.objectives(k, i));
    }
  }
  snapshot.feasible_share = feasible / std::max(static_cast<double>(best.size()), 1.0);

  std::vector<Snapshot>& history = plan_.flights[flight_].history;
  if (!history.empty() && history.back().evaluations == evaluations) history.pop_back();
  history.push_back(std::move(snapshot));
}

}  // namespace pathfront
