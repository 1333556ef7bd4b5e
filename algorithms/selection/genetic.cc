#include "algorithms/selection/genetic.h"

namespace pathfront {

std::vector<Parameter> GeneticParameters::and_also(std::initializer_list<Parameter> others) const {
  std::vector<Parameter> all = {crossover_rate, crossover_index, mutation_rate, mutation_index};
  all.insert(all.end(), others);
  return all;
}

Variation GeneticParameters::variation(const Settings& settings, const SearchSpace& space) const {
  const double usual_rate =
      mutation_rate.fallback.value_or(1.0 / static_cast<double>(space.genes()));
  return {.crossover_rate = static_cast<float>(settings[crossover_rate]),
          .crossover_index = static_cast<float>(settings[crossover_index]),
          .mutation_rate = static_cast<float>(settings.value_or(mutation_rate, usual_rate)),
          .mutation_index = static_cast<float>(settings[mutation_index])};
}

}  // namespace pathfront
