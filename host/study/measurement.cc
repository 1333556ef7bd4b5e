#include "host/study/measurement.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "algorithms/selection/front.h"
#include "kernels/parallel.h"

namespace pathfront {
namespace {

/// The most points of the best front from which IGD measures.
constexpr Index kMostIgdTargets = 20'000;

/// The scale and the best known front, against which all runs of one flight are measured.
struct ReferenceFront {
  Normalisation bounds;
  Points best_front;  ///< Scaled, and evenly thinned.

  Points scaled(const Points& points) const {
    return (points.colwise() - bounds.low).colwise() / (bounds.high - bounds.low);
  }
  double hypervolume_of(const Points& points) const {
    if (points.cols() == 0 || best_front.cols() == 0) return 0;
    const Eigen::ArrayXd reference = Eigen::ArrayXd::Constant(points.rows(), kReferencePoint);
    return hypervolume(scaled(points), reference) / reference.prod();
  }
};

Points pooled_fronts(std::span<const std::optional<RunRecord>> records, int flight,
                     Index objectives) {
  std::vector<double> values;
  for (const auto& record : records) {
    if (!record->feasible()) continue;
    const Points& front = record->flights[flight].fronts.back();
    values.insert(values.end(), front.data(), front.data() + front.size());
  }
  return Points::Map(values.data(), objectives, std::ssize(values) / objectives);
}

Normalisation range_of(const Points& points) {
  Normalisation range{points.rowwise().minCoeff(), points.rowwise().maxCoeff()};
  for (Index k = 0; k < points.rows(); ++k) {
    // A range that a search in float cannot resolve holds only rounding, which must not be scaled
    // up.
    const double size = std::abs(range.high[k]);
    if (range.high[k] - range.low[k] <= 1e-6 * size) {
      range.high[k] = range.low[k] + (size > 0 ? size : 1);
    }
  }
  range.reference = range.low + kReferencePoint * (range.high - range.low);
  return range;
}

/// The scale under which the scenario's own reference point lies where any other would.
Normalisation fixed_range(const StudyScenario& scenario) {
  const Index objectives = std::ssize(scenario.reference_point);
  const Eigen::ArrayXd low = Eigen::ArrayXd::Map(scenario.ideal_point.data(), objectives);
  const Eigen::ArrayXd reference = Eigen::ArrayXd::Map(scenario.reference_point.data(), objectives);
  return {low, low + (reference - low) / kReferencePoint, reference};
}

ReferenceFront reference_front_of(const Points& pooled, const Study& study, int scenario) {
  const StudyScenario& entry = study.scenarios[scenario];
  const bool fixed = !entry.reference_point.empty();
  const bool known = entry.box() != nullptr && entry.box()->true_front.cols() > 0;
  if (pooled.cols() == 0 && !known) return {fixed ? fixed_range(entry) : Normalisation()};
  const Points best = known ? entry.box()->true_front : pooled(Eigen::all, pareto_front(pooled));
  ReferenceFront reference{fixed ? fixed_range(entry)
                                 : range_of(study.scale_to_best_front || known ? best : pooled)};
  const Points scaled = reference.scaled(best);
  reference.best_front = scaled(Eigen::all, thin_front(scaled.cast<float>(), kMostIgdTargets));
  return reference;
}

Measures measure_flight(const RunRecord::Flight& flight, const ReferenceFront& reference) {
  Measures measures{.feasible_share = flight.feasible_share};
  if (flight.fronts.back().cols() == 0) return measures;
  const Points front = reference.scaled(flight.fronts.back());
  measures.igd = igd(front, reference.best_front);
  measures.igd_plus = igd_plus(front, reference.best_front);
  measures.verified_share = flight.verified.empty()
                                ? Measures::kUnknown
                                : static_cast<double>(std::ranges::count(flight.verified, true)) /
                                      static_cast<double>(flight.verified.size());
  measures.pure_diversity = pure_diversity(front);
  measures.spacing = spacing(front, Metric::kManhattan);
  measures.euclidean_spacing = spacing(front, Metric::kEuclidean);
  measures.solution_distribution = solution_distribution(front);
  return measures;
}

MeasuredRun measure_run(const RunRecord& record, const std::vector<ReferenceFront>& references) {
  MeasuredRun run;
  if (record.failed()) return run;
  const auto flights = static_cast<double>(references.size());
  for (const IndicatorInfo& indicator : indicator_table()) run.measures.*indicator.value = 0;
  for (std::size_t i = 0; i < references.size(); ++i) {
    const Measures measures = measure_flight(record.flights[i], references[i]);
    for (const IndicatorInfo& indicator : indicator_table()) {
      run.measures.*indicator.value += measures.*indicator.value / flights;
    }
    for (std::size_t at = 0; at < kCheckpoints.size(); ++at) {
      run.convergence[at] += references[i].hypervolume_of(record.flights[i].fronts[at]) / flights;
    }
  }
  run.measures.hypervolume = run.convergence.back();
  run.measures.feasible = record.feasible() ? 1 : 0;
  run.measures.cost = record.feasible() ? record.cost : Measures::kWorst;
  run.measures.seconds = record.seconds;
  run.measures.evaluations = static_cast<double>(record.evaluations);
  if (record.imported) {
    std::fill(run.convergence.begin(), run.convergence.end() - 1, Measures::kUnknown);
    if (record.evaluations == 0) run.measures.evaluations = Measures::kUnknown;
  }
  return run;
}

}  // namespace

Measurement measure_study(const ScenarioCache& cache, const RunRecords& records) {
  const Study& study = cache.study();
  Measurement measurement{.runs = std::vector<MeasuredRun>(records.size())};
  for (int scenario = 0; scenario < std::ssize(study.scenarios); ++scenario) {
    const ScenarioFacts& facts = cache.facts(scenario);
    const int first = study.first_run(scenario);
    const auto own = std::span(records).subspan(first, study.first_run(scenario + 1) - first);
    std::vector<ReferenceFront> references;
    std::vector<Normalisation>& normalisations = measurement.normalisations.emplace_back();
    for (int flight = 0; flight < facts.flights; ++flight) {
      references.push_back(reference_front_of(
          pooled_fronts(own, flight, std::ssize(facts.objectives)), study, scenario));
      normalisations.push_back(references.back().bounds);
    }
    parallel_for(std::ssize(own), 1, [&](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) {
        measurement.runs[first + i] = measure_run(*own[i], references);
      }
    });
  }
  return measurement;
}

}  // namespace pathfront
