#include "algorithms/registry.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {

// Each algorithm describes itself in its own file.
// clang-format off
namespace guided { AlgorithmInfo info(); }
namespace nsga2 { AlgorithmInfo info(); }
namespace moead_aawa { AlgorithmInfo info(); AlgorithmInfo awa_info(); }
namespace appms { AlgorithmInfo info(); }
namespace nmopso { AlgorithmInfo info(); }
namespace tskac_nsga2 { AlgorithmInfo info(); }
namespace tscea { AlgorithmInfo info(); }
namespace nsga3 { AlgorithmInfo info(); }
namespace spea2 { AlgorithmInfo info(); }
namespace pesa2 { AlgorithmInfo info(); }
namespace mopso { AlgorithmInfo info(); }
namespace moead { AlgorithmInfo info(); AlgorithmInfo constrained_info(); }
namespace ccmo { AlgorithmInfo info(); }
namespace ts_nsga2 { AlgorithmInfo info(); }
namespace dpcpra { AlgorithmInfo info(); }
namespace c_taea { AlgorithmInfo info(); }
namespace pps { AlgorithmInfo info(); }
namespace mcmopso_rl_like { AlgorithmInfo info(); }
namespace dd_cmoea_like { AlgorithmInfo info(); }
namespace pso { AlgorithmInfo info(); }
namespace qpso { AlgorithmInfo info(); }
namespace theta_pso { AlgorithmInfo info(); }
namespace spso { AlgorithmInfo info(); }
namespace de { AlgorithmInfo info(); }
namespace ga { AlgorithmInfo info(); }
namespace abc { AlgorithmInfo info(); }
namespace astar { AlgorithmInfo info(); }
// clang-format on

namespace {

/// tests/algorithms/state_test.cc holds every built-in algorithm to this.
std::vector<AlgorithmInfo> all_resumable(std::vector<AlgorithmInfo> algorithms) {
  for (AlgorithmInfo& algorithm : algorithms) algorithm.resumable = true;
  return algorithms;
}

}  // namespace

std::span<const AlgorithmInfo> algorithm_table() {
  // clang-format off
  static const std::vector<AlgorithmInfo> table = all_resumable({
      guided::info(),
      nsga2::info(),
      moead_aawa::info(),
      moead_aawa::awa_info(),
      appms::info(),
      nmopso::info(),
      tskac_nsga2::info(),
      tscea::info(),
      nsga3::info(),
      spea2::info(),
      pesa2::info(),
      mopso::info(),
      moead::info(),
      moead::constrained_info(),
      ccmo::info(),
      ts_nsga2::info(),
      dpcpra::info(),
      c_taea::info(),
      pps::info(),
      mcmopso_rl_like::info(),
      dd_cmoea_like::info(),
      pso::info(),
      qpso::info(),
      theta_pso::info(),
      spso::info(),
      de::info(),
      ga::info(),
      abc::info(),
      astar::info(),
  });
  // clang-format on
  return table;
}

namespace {

template <class Entries>
std::string_view nearest_entry(std::string_view name, const Entries& entries) {
  std::vector<std::string_view> names;
  names.reserve(entries.size());
  for (const auto& entry : entries) names.push_back(entry.name);
  return nearest_name(name, names);
}

void check_parameter(const AlgorithmInfo& algorithm, const std::string& name, double value) {
  const auto parameter = std::ranges::find(algorithm.parameters, name, &Parameter::name);
  if (parameter == algorithm.parameters.end()) {
    const std::string_view nearest = nearest_entry(name, algorithm.parameters);
    throw InputError(
        fmt::format("{} has no parameter '{}'{}", algorithm.name, name,
                    nearest.empty() ? "" : fmt::format("; did you mean '{}'?", nearest)));
  }
  const bool in_range = value >= parameter->low && value <= parameter->high;
  if (!in_range || (parameter->whole && value != std::floor(value))) {
    throw InputError(fmt::format("{}: {} is {}, but must be {}from {} to {}", algorithm.name, name,
                                 value, parameter->whole ? "a whole number " : "", parameter->low,
                                 parameter->high));
  }
}

}  // namespace

const AlgorithmInfo& algorithm_named(std::string_view name) {
  const std::string wanted = lower_case(name);
  const std::span<const AlgorithmInfo> table = algorithm_table();
  const auto entry = std::ranges::find(table, wanted, &AlgorithmInfo::name);
  if (entry != table.end()) return *entry;
  throw InputError(fmt::format("unknown algorithm '{}'; did you mean '{}'?", name,
                               nearest_entry(wanted, table)));
}

void check_settings(const AlgorithmInfo& algorithm, const Settings& settings) {
  if (settings.population < algorithm.least_population ||
      settings.population > algorithm.most_population) {
    throw InputError(fmt::format("{}: population is {}, but must be from {} to {}", algorithm.name,
                                 settings.population, algorithm.least_population,
                                 algorithm.most_population));
  }
  for (const auto& [name, value] : settings.parameters) check_parameter(algorithm, name, value);
}

}  // namespace pathfront
