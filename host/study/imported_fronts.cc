#include "host/study/imported_fronts.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "host/io/number.h"
#include "host/io/text_file.h"
#include "host/planning/gene_file.h"
#include "host/planning/given_routes.h"
#include "host/planning/routes.h"
#include "host/study/front_table.h"
#include "host/study/indicator_table.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

std::string with_field(std::string text, std::string_view field, std::string_view value) {
  for (auto at = text.find(field); at != std::string::npos; at = text.find(field, at)) {
    text.replace(at, field.size(), value);
    at += value.size();
  }
  return text;
}

FrontQuery query_for(const Problem& problem, bool genes) {
  FrontQuery query{.names = std::vector<std::vector<std::string>>(2)};
  if (genes) {
    for (int gene = 0; gene < problem.genes(); ++gene) {
      query.names[0].push_back(gene_column(problem.encoding, gene));
      query.names[1].push_back(fmt::format("gene{}", gene + 1));
    }
    query.surplus = {gene_column(problem.encoding, problem.genes()),
                     fmt::format("gene{}", problem.genes() + 1)};
    return query;
  }
  for (const Objective& objective : problem.objectives) {
    query.names[0].push_back(objective.name);
    query.names[1].push_back(fmt::format("objective{}", query.names[0].size()));
  }
  query.surplus = {fmt::format("objective{}", problem.objectives.size() + 1)};
  return query;
}

/// Imports one algorithm's runs on one scenario.
class FrontImport {
 public:
  FrontImport(ScenarioCache& cache, int scenario, int algorithm)
      : study_(cache.study()),
        scenario_(cache.scenario_of({scenario, algorithm})),
        files_(study_.algorithms[algorithm].imported.value()),
        routes_(cache.facts(scenario).routes),
        budget_(cache.facts(scenario).evaluations),
        query_(query_for(scenario_->flights.front().problem, files_.genes)) {
    query_.scenario = study_.scenarios[scenario].label;
    query_.algorithm = study_.algorithms[algorithm].name;
  }

  std::vector<RunRecord> read() {
    if (scenario_->flights.size() > 1 && scenario_->separation) {
      throw InputError("fronts cannot show that a fleet keeps its separation");
    }
    std::vector<RunRecord> records;
    records.reserve(study_.runs);
    for (int i = 0; i < study_.runs; ++i) records.push_back(read_run(study_.first_seed + i));
    if (rows_read_ == 0) {
      throw InputError(fmt::format("{} has no row of theirs for seeds {} to {}", files_.pattern,
                                   study_.first_seed, study_.first_seed + study_.runs - 1));
    }
    return records;
  }

  std::vector<std::string> remarks() const {
    std::vector<std::string> remarks;
    if (!empty_seeds_.empty()) {
      remarks.push_back(
          fmt::format("seed {0} has no rows; such runs, {1} in all, count as without a route",
                      empty_seeds_[0], empty_seeds_.size()));
    }
    if (out_of_bounds_ + infeasible_ > 0) {
      remarks.push_back(fmt::format(
          "of {} rows, {} with genes out of bounds and {} that break a limit are left out",
          grouped(rows_read_), grouped(out_of_bounds_), grouped(infeasible_)));
    }
    if (budget_ > 0 && most_evaluations_ > budget_) {
      remarks.push_back(fmt::format("a run took {} evaluations, but the others' budget is {}",
                                    grouped(most_evaluations_), grouped(budget_)));
    }
    return remarks;
  }

 private:
  RunRecord read_run(std::uint64_t seed) {
    RunRecord record{.seconds = Measures::kUnknown, .imported = true};
    std::vector<std::vector<Route>> fronts;
    for (int flight = 0; flight < std::ssize(scenario_->flights); ++flight) {
      const std::vector<FrontRow> rows = rows_of(seed, flight);
      rows_read_ += std::ssize(rows);
      if (!rows.empty()) {
        const auto evaluations = static_cast<std::int64_t>(rows[0].evaluations.value_or(0));
        most_evaluations_ = std::max(most_evaluations_, evaluations);
        record.evaluations += evaluations;
        record.seconds = rows[0].seconds.value_or(Measures::kUnknown);
      } else if (empty_seeds_.empty() || empty_seeds_.back() != seed) {
        empty_seeds_.push_back(seed);
      }
      std::vector<Route> routes = feasible_routes_in(rows, flight);
      record.flights.emplace_back().feasible_share = Measures::kUnknown;  // It has no population.
      fronts.push_back(thinned_front(*scenario_, std::move(routes), routes_));
    }
    const bool complete = std::ranges::none_of(fronts, &std::vector<Route>::empty);
    for (int flight = 0; flight < std::ssize(fronts); ++flight) {
      RunRecord::Flight& kept = record.flights[flight];
      kept.fronts.resize(kCheckpoints.size());
      if (!complete) continue;
      kept.fronts.back() = columns_of(fronts[flight], &Route::objectives);
      if (files_.genes) record_routes(*scenario_, flight, fronts[flight], study_.keep_genes, kept);
      record.cost += fronts[flight].front().objectives.front();
    }
    return record;
  }

  std::vector<FrontRow> rows_of(std::uint64_t seed, int flight) {
    std::string name = with_field(files_.pattern, "{seed}", std::to_string(seed));
    name = with_field(std::move(name), "{flight}", std::to_string(flight + 1));
    name = with_field(std::move(name), "{scenario}", query_.scenario);
    if (std::exchange(file_, name) != name) rows_ = read_front_table(files_.folder / name, query_);

    std::vector<FrontRow> rows;
    for (const FrontRow& row : rows_) {
      require_told_apart("scenario", study_.scenarios.size(), row.names_scenario);
      require_told_apart("seed", study_.runs, row.seed.has_value());
      require_told_apart("flight", scenario_->flights.size(), row.flight.has_value());
      // In a file of one run, the tool may number its seed in its own way.
      const bool own_seed =
          has_field("seed") || !row.seed || *row.seed == static_cast<double>(seed);
      const bool own_flight = has_field("flight") || row.flight.value_or(1) == flight + 1;
      if (own_seed && own_flight) rows.push_back(row);
    }
    return rows;
  }

  bool has_field(std::string_view name) const {
    return files_.pattern.find(fmt::format("{{{}}}", name)) != std::string::npos;
  }

  void require_told_apart(std::string_view what, std::size_t count, bool has_column) const {
    if (count == 1 || has_column || has_field(what)) return;
    throw InputError(fmt::format(
        "there are {1} {0}s, so {2} needs a column '{0}', or its name needs {{{0}}} in it", what,
        count, file_));
  }

  std::vector<Route> feasible_routes_in(const std::vector<FrontRow>& rows, int flight) {
    std::vector<Route> routes;
    routes.reserve(rows.size());
    if (!files_.genes) {
      for (const FrontRow& row : rows) routes.emplace_back().objectives = row.values;
      return routes;
    }
    std::vector<double> genes;
    for (const FrontRow& row : rows) std::ranges::copy(row.values, std::back_inserter(genes));
    GivenRoutes given = given_routes(*scenario_, flight, genes);
    out_of_bounds_ += given.out_of_bounds;
    infeasible_ += given.infeasible;
    routes = std::move(given.routes);
    return routes;
  }

  const Study& study_;
  std::shared_ptr<const Scenario> scenario_;
  FrontFiles files_;
  int routes_;
  std::int64_t budget_;
  FrontQuery query_;

  std::string file_;  ///< The one that was read last, and its rows.
  std::vector<FrontRow> rows_;

  std::int64_t rows_read_ = 0;
  std::int64_t out_of_bounds_ = 0;
  std::int64_t infeasible_ = 0;
  std::int64_t most_evaluations_ = 0;
  std::vector<std::uint64_t> empty_seeds_;
};

}  // namespace

std::vector<RunRecord> import_runs(ScenarioCache& cache, int scenario, int algorithm,
                                   std::vector<std::string>& warnings) {
  const Study& study = cache.study();
  const std::string subject =
      fmt::format("'{}' on '{}'", excerpt(study.algorithms[algorithm].label),
                  excerpt(study.scenarios[scenario].label));
  try {
    FrontImport fronts(cache, scenario, algorithm);
    std::vector<RunRecord> records = fronts.read();
    for (const std::string& remark : fronts.remarks()) {
      warnings.push_back(fmt::format("{}: {}", subject, remark));
    }
    return records;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}: {}", study.name, subject, error.what()));
  }
}

}  // namespace pathfront
