#pragma once

#include <initializer_list>
#include <vector>

#include "algorithms/algorithm.h"

namespace pathfront {

/// The parameters of SBX and polynomial mutation. A paper with other defaults states them:
/// `constexpr GeneticParameters kGenetic = GeneticParameters().with_mutation_index(1);`
struct GeneticParameters {
  Parameter crossover_rate = {"crossover_rate", 1, 0, 1, "chance that a child is crossed"};
  Parameter crossover_index = {"crossover_index", 20, 0, 1000,
                               "SBX: the higher, the nearer children are to their parents"};
  Parameter mutation_rate = {"mutation_rate", std::nullopt, 0, 1,
                             "chance that a gene mutates; by default 1 / genes"};
  Parameter mutation_index = {"mutation_index", 20, 0, 1000,
                              "the higher, the shorter the steps of mutation"};

  constexpr GeneticParameters with_crossover_rate(double rate) const {
    GeneticParameters changed = *this;
    changed.crossover_rate.fallback = rate;
    return changed;
  }
  constexpr GeneticParameters with_mutation_index(double index) const {
    GeneticParameters changed = *this;
    changed.mutation_index.fallback = index;
    return changed;
  }

  /// These four and then `others`, for an entry of the table.
  std::vector<Parameter> and_also(std::initializer_list<Parameter> others = {}) const;
  Variation variation(const Settings& settings, const SearchSpace& space) const;
};

}  // namespace pathfront
