#include "host/study/run.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <nlohmann/json.hpp>
#include <utility>

#include "algorithms/selection/front.h"
#include "algorithms/selection/keys.h"
#include "host/io/hash.h"
#include "host/planning/routes.h"
#include "host/version.h"
#include "kernels/error.h"
#include "kernels/parallel.h"

namespace pathfront {
namespace {

/// Keeps a flight's last snapshot at or before each checkpoint but the last. Fronts are taken from
/// them only after the search, whose time that would cost.
class CheckpointRecorder {
 public:
  /// `percent` is how much of the budget is used.
  void observe(double percent, const Population& best, bool with_genes) {
    pass(percent);
    if (with_genes) last_.genes = best.genes;
    last_.objectives = best.objectives;
    last_.violation = best.violation;
  }

  const Population& last() const { return last_; }

  const std::vector<Population>& finish() {
    pass(100);
    return kept_;
  }

 private:
  void pass(double percent) {
    while (kept_.size() + 1 < kCheckpoints.size() && kCheckpoints[kept_.size()] < percent) {
      kept_.push_back(last_);
    }
  }

  Population last_;
  std::vector<Population> kept_;
};

/// Tells how much of its evaluations or its time a flight has used, whichever is more.
class BudgetGauge {
 public:
  BudgetGauge(const PlanOptions& options, std::size_t flights)
      : evaluations_(options.evaluations ? static_cast<double>(*options.evaluations) : HUGE_VAL),
        seconds_(options.time_limit.value_or(HUGE_VAL) / static_cast<double>(flights)) {}

  /// A flight's time counts from the last call for the one before it.
  double percent_used(int flight, std::int64_t evaluations) {
    if (std::exchange(flight_, flight) != flight) begun_ = latest_;
    latest_ = std::chrono::steady_clock::now();
    return std::max(100 * static_cast<double>(evaluations) / evaluations_,
                    100 * std::chrono::duration<double>(latest_ - begun_).count() / seconds_);
  }

 private:
  double evaluations_;
  double seconds_;
  int flight_ = 0;
  std::chrono::steady_clock::time_point begun_ = std::chrono::steady_clock::now();
  std::chrono::steady_clock::time_point latest_ = begun_;
};

/// At most `routes` points, with the scores of the search.
Points front_as_scored(const Population& snapshot, int routes) {
  std::vector<Member> feasible = all_members(snapshot.violation.size());
  std::erase_if(feasible, [&](Member member) { return !snapshot.feasible(member); });
  if (feasible.empty()) return {};
  Columns front = columns_at(snapshot.objectives, feasible);
  front = columns_at(front, non_dominated(front));
  return columns_at(front, thin_front(front, routes)).cast<double>();
}

/// Has the engines of a search sample their paths in another way than the scenario does.
void search_with_samples(int samples, PlanOptions& options) {
  options.engine_maker = [samples, make = options.engine_maker](Problem problem,
                                                                const EngineOptions& choice) {
    problem.spline_samples = samples;
    return make ? make(problem, choice) : make_engine(problem, choice);
  };
}

/// The first engine on a map also prepares the map, and perhaps a GPU, for all later ones. At equal
/// time, no run must pay for that.
void warm_up(const Scenario& scenario, const PlanOptions& options) {
  const auto make = options.engine_maker ? options.engine_maker : make_engine;
  make(scenario.flights.front().problem, {.backend = options.backend,
                                          .seed = options.seed,
                                          .batch = scenario.search.population,
                                          .device = options.device,
                                          .seconds = options.time_limit.value_or(0)});
}

/// All but the result. With `rescore`, the snapshots are scored again on the scenario's model.
RunRecord::Flight record_progress(const Scenario& scenario, int flight,
                                  CheckpointRecorder& recorder, int routes, bool rescore) {
  RunRecord::Flight record;
  for (const Population& snapshot : recorder.finish()) {
    record.fronts.push_back(
        rescore && snapshot.size() > 0
            ? columns_of(front_routes(scenario, flight, snapshot, routes), &Route::objectives)
            : front_as_scored(snapshot, routes));
  }
  const Population& last = recorder.last();
  const auto size = static_cast<int>(last.violation.size());
  const Index feasible = rescore ? std::ssize(feasible_routes(scenario, flight, last, size))
                                 : (last.violation == 0).count();
  record.feasible_share = static_cast<double>(feasible) / std::max(size, 1);
  return record;
}

/// The options must feed `recorder`.
std::optional<RunRecord> perform_box_run(const Scenario& scenario, PlanOptions options,
                                         const RunOptions& run, CheckpointRecorder& recorder) {
  options.algorithm = scenario.search.algorithm;
  options.population = scenario.search.population;
  options.parameters = scenario.search.parameters;
  const Minimum found = minimize(*run.box, options);
  if (found.outcome == Outcome::kInterrupted) return std::nullopt;
  const Points& front = found.scores.objectives;
  RunRecord::Flight flight = record_progress(scenario, 0, recorder, options.routes, false);
  flight.fronts.push_back(front);
  flight.verified.assign(front.cols(), true);  // It has nothing between samples.
  if (run.keep_genes) flight.genes = found.genes;
  return RunRecord{.flights = {std::move(flight)},
                   .cost = front.cols() > 0 ? front(0, 0) : 0,
                   .evaluations = found.evaluations,
                   .seconds = found.seconds,
                   .version = std::string(version())};
}

std::string seal_of(std::string_view line, std::string_view key) {
  return '\n' + Hash().add(key).add(line).hex() + '\n';
}

nlohmann::json json_of_points(const Points& points) {
  nlohmann::json list = nlohmann::json::array();
  for (Eigen::Index i = 0; i < points.cols(); ++i) {
    list.emplace_back(std::vector<double>(&points(0, i), &points(0, i) + points.rows()));
  }
  return list;
}

Points points_of_json(const nlohmann::json& list) {
  Points points(list.empty() ? 0 : list.front().size(), list.size());
  for (Eigen::Index i = 0; i < points.cols(); ++i) {
    for (Eigen::Index k = 0; k < points.rows(); ++k) points(k, i) = list.at(i).at(k);
  }
  return points;
}

}  // namespace

Points columns_of(std::span<const Route> routes, std::vector<double> Route::* values) {
  Points points(routes.empty() ? 0 : std::ssize(routes.front().*values), std::ssize(routes));
  for (Index i = 0; i < points.cols(); ++i) std::ranges::copy(routes[i].*values, &points(0, i));
  return points;
}

void record_routes(const Scenario& scenario, int flight, std::span<Route> routes, bool keep_genes,
                   RunRecord::Flight& record) {
  check_routes(scenario, flight, routes);
  for (const Route& route : routes) record.verified.push_back(route.verified);
  if (keep_genes) record.genes = columns_of(routes, &Route::genes);
}

std::optional<RunRecord> perform_run(const Scenario& scenario, PlanOptions options,
                                     const RunOptions& run) {
  if (scenario.search.evaluations > 0) options.evaluations = scenario.search.evaluations;
  const bool rescore = run.search_samples.has_value();
  if (rescore) search_with_samples(*run.search_samples, options);
  if (options.time_limit && run.box == nullptr) {
    with_threads(options.threads, [&] { warm_up(scenario, options); });
  }
  std::vector<CheckpointRecorder> recorders(run.box != nullptr ? 1 : scenario.flights.size());
  BudgetGauge gauge(options, recorders.size());
  options.snapshot_genes = rescore;
  options.on_snapshot = [&](int flight, std::int64_t evaluations, const Population& best) {
    recorders[flight].observe(gauge.percent_used(flight, evaluations), best, rescore);
  };
  if (run.box != nullptr) return perform_box_run(scenario, options, run, recorders.front());
  Plan plan = search_routes(scenario, options);
  if (plan.outcome == Outcome::kInterrupted) return std::nullopt;
  if (plan.outcome == Outcome::kEngineFailed) throw EngineError(plan.failure);

  RunRecord record{
      .evaluations = plan.evaluations, .seconds = plan.seconds, .version = std::string(version())};
  with_threads(options.threads, [&] {
    for (int i = 0; i < std::ssize(plan.flights); ++i) {
      std::vector<Route>& routes = plan.flights[i].routes;
      RunRecord::Flight& flight = record.flights.emplace_back(
          record_progress(scenario, i, recorders[i], options.routes, rescore));
      flight.fronts.push_back(columns_of(routes, &Route::objectives));
      record_routes(scenario, i, routes, run.keep_genes, flight);
      if (routes.empty()) continue;
      record.cost += routes[plan.fleet.empty() ? 0 : plan.fleet[i]].objectives.front();
    }
  });
  return record;
}

std::string record_text(const RunRecord& record, std::string_view key) {
  nlohmann::json json = {{"failure", record.failure},         {"cost", record.cost},
                         {"evaluations", record.evaluations}, {"seconds", record.seconds},
                         {"version", record.version},         {"flights", nlohmann::json::array()}};
  for (const RunRecord::Flight& flight : record.flights) {
    nlohmann::json& entry = json["flights"].emplace_back();
    entry["feasible_share"] = flight.feasible_share;
    entry["verified"] = flight.verified;
    if (flight.genes.size() > 0) entry["genes"] = json_of_points(flight.genes);
    for (const Points& front : flight.fronts) entry["fronts"].push_back(json_of_points(front));
  }
  const std::string line = json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  return line + seal_of(line, key);
}

std::optional<RunRecord> parse_record(std::string_view text, std::string_view key) {
  const std::string_view line = text.substr(0, text.find('\n'));
  if (text.substr(line.size()) != seal_of(line, key)) return std::nullopt;
  try {
    const nlohmann::json json = nlohmann::json::parse(line);
    RunRecord record{.failure = json.at("failure"),
                     .cost = json.at("cost"),
                     .evaluations = json.at("evaluations"),
                     .seconds = json.at("seconds"),
                     .version = json.value("version", "")};
    for (const nlohmann::json& entry : json.at("flights")) {
      RunRecord::Flight& flight = record.flights.emplace_back();
      flight.feasible_share = entry.at("feasible_share");
      flight.verified = entry.value("verified", std::vector<bool>());
      if (entry.contains("genes")) flight.genes = points_of_json(entry.at("genes"));
      for (const auto& front : entry.at("fronts")) flight.fronts.push_back(points_of_json(front));
      if (flight.fronts.size() != kCheckpoints.size()) return std::nullopt;
    }
    return record;
  } catch (const nlohmann::json::exception&) {
    return std::nullopt;
  }
}

}  // namespace pathfront
