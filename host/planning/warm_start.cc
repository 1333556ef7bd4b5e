#include "host/planning/warm_start.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/io/json_field.h"
#include "host/planning/gene_file.h"
#include "kernels/model/search_space.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

using FlightsGenes = std::vector<std::vector<double>>;

FlightsGenes genes_of_result(const std::string& file, const Scenario& scenario) {
  const nlohmann::json json = parse_json(read_text(file), file);
  const JsonField result(json, file + ":");
  const char* encoding = scenario.flights.front().problem.encoding == Encoding::kCartesian
                             ? "cartesian"
                             : "navigation";
  result["encoding"].require(result["encoding"].text() == encoding,
                             fmt::format("\"{}\", as this scenario's path.encoding is", encoding));
  FlightsGenes flights;
  for (const JsonField& flight : result["flights"].items()) {
    const Problem& problem =
        scenario.flights[std::min(flights.size(), scenario.flights.size() - 1)].problem;
    std::vector<double>& all = flights.emplace_back();
    for (const JsonField& route : flight["routes"].items()) {
      const std::vector<double> genes = route["genes"].numbers();
      if (std::ssize(genes) != problem.genes()) {
        throw InputError(
            fmt::format("{}: its routes have {} free points, but this scenario's path.points is {}",
                        file, genes.size() / 3, problem.points));
      }
      all.insert(all.end(), genes.begin(), genes.end());
    }
  }
  return flights;
}

FlightsGenes genes_of_table(const std::string& file, const Scenario& scenario) {
  const Problem& problem = scenario.flights.front().problem;
  const GeneFile table = read_gene_file(file, problem, true);
  FlightsGenes flights(scenario.flights.size());
  if (table.flights.empty() && flights.size() > 1) {
    throw InputError(fmt::format(
        "{}: for a fleet, the header must name the genes and a column 'flight', as in front.csv",
        file));
  }
  for (std::size_t row = 0; row < table.lines.size(); ++row) {
    const double flight = table.flights.empty() ? 1 : table.flights[row];
    if (flight < 1 || flight > static_cast<double>(flights.size()) ||
        flight != std::floor(flight)) {
      throw InputError(fmt::format("{}:{}: flight must be a whole number from 1 to {}; got {}",
                                   file, table.lines[row], flights.size(), flight));
    }
    const auto genes = std::span(table.genes).subspan(row * problem.genes(), problem.genes());
    std::vector<double>& all = flights[static_cast<std::size_t>(flight) - 1];
    all.insert(all.end(), genes.begin(), genes.end());
  }
  return flights;
}

/// Counts the candidates that have a gene outside its bounds. Throws for one that is far outside.
Index count_strays(const std::vector<double>& given, const Scenario& scenario, int flight,
                   const std::string& name) {
  constexpr double kRounding = 1e-6;
  const Problem& problem = scenario.flights[flight].problem;
  const Index each = problem.genes();
  if (std::ssize(given) % each != 0) {
    throw InputError(
        fmt::format("{}: a candidate has {} genes; got {} in all", name, each, given.size()));
  }
  const SearchSpace space = search_space(problem);
  const auto for_users = [&](const Eigen::ArrayXf& bounds) {
    return scenario.to_scenario_genes(std::vector<double>(bounds.begin(), bounds.end()));
  };
  const std::vector<double> lower = for_users(space.lower);
  const std::vector<double> upper = for_users(space.upper);
  std::vector<bool> strays(given.size() / each);
  for (Index i = 0; i < std::ssize(given); ++i) {
    const Index gene = i % each;
    const double range = std::max(upper[gene] - lower[gene], 1.0);
    const double beyond = std::max(lower[gene] - given[i], given[i] - upper[gene]);
    if (beyond > kRounding * range) strays[i / each] = true;
    if (beyond <= range) continue;
    throw InputError(
        fmt::format("{}: {} of candidate {}{} is {}, far outside its bounds of {:.8g} to {:.8g}",
                    name, gene_column(problem.encoding, gene), i / each + 1,
                    scenario.flights.size() > 1 ? fmt::format(" of flight {}", flight + 1) : "",
                    given[i], lower[gene], upper[gene]));
  }
  return std::count(strays.begin(), strays.end(), true);
}

}  // namespace

FlightsGenes read_warm_start(const std::filesystem::path& path, const Scenario& scenario) {
  std::error_code ignored;
  const auto file = std::filesystem::is_directory(path, ignored) ? path / "result.json" : path;
  return lower_case(file.extension().string()) == ".json" ? genes_of_result(file.string(), scenario)
                                                          : genes_of_table(file.string(), scenario);
}

std::vector<std::string> check_warm_start(const FlightsGenes& genes, const Scenario& scenario,
                                          const std::string& name) {
  if (genes.size() != scenario.flights.size()) {
    throw InputError(fmt::format("{} has genes for {} flight{}, but the scenario has {}", name,
                                 genes.size(), genes.size() == 1 ? "" : "s",
                                 scenario.flights.size()));
  }
  if (std::ranges::all_of(genes, [](const auto& flight) { return flight.empty(); })) {
    throw InputError(fmt::format("{} holds no candidates", name));
  }
  Index strays = 0;
  for (int flight = 0; flight < std::ssize(genes); ++flight) {
    strays += count_strays(genes[flight], scenario, flight, name);
  }
  if (strays == 0) return {};
  return {fmt::format("{}: genes outside their bounds were moved onto them, in {} candidate{}",
                      name, strays, strays == 1 ? "" : "s")};
}

Columns engine_genes(const std::vector<double>& genes, const Scenario& scenario,
                     const SearchSpace& space) {
  Columns columns(space.genes(), std::ssize(genes) / space.genes());
  std::ranges::copy(scenario.to_problem_genes(genes), columns.data());
  for (auto column : columns.colwise()) column = column.max(space.lower).min(space.upper);
  return columns;
}

}  // namespace pathfront
