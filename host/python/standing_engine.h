#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "host/planning/evaluation.h"
#include "host/size_limits.h"
#include "kernels/engine.h"

namespace pathfront::python {

/// `evaluate_genes` on an engine that lasts, so that a map goes to a device only once. It must not
/// outlive its scenario, and one thread at a time may call it.
class StandingEngine {
 public:
  StandingEngine(const Scenario& scenario, EngineOptions options)
      : scenario_(scenario),
        options_(std::move(options)),
        engine_(make_engine(scenario.flights.front().problem, options_)) {}

  /// `genes` holds whole candidates.
  Evaluation evaluate(std::span<const double> genes) {
    // The general routine keeps the reference's doubles, and words the complaint about a gene.
    const auto is_sane = [](double gene) { return std::abs(gene) <= size_limits::kMagnitude; };
    if (options_.backend == Backend::kReference || !std::ranges::all_of(genes, is_sane)) {
      return evaluate_genes(scenario_, genes, options_);
    }
    const Index each = engine_->space().genes();
    Population population{.genes = Columns(each, std::ssize(genes) / each)};
    std::ranges::copy(scenario_.to_problem_genes(genes), population.genes.data());
    Columns failures;
    engine_->score(population, &failures);
    return {engine_->name(), listed<double>(population.objectives),
            listed<double>(population.violation), listed<int>(failures)};
  }

 private:
  template <class Number, class Array>
  static std::vector<Number> listed(const Array& array) {
    return std::vector<Number>(array.data(), array.data() + array.size());
  }

  const Scenario& scenario_;
  EngineOptions options_;
  std::unique_ptr<Engine> engine_;
};

}  // namespace pathfront::python
