#include <fmt/core.h>

#include "host/cli/commands.h"
#include "host/planning/evaluation.h"
#include "host/planning/gene_file.h"
#include "host/results/csv.h"
#include "kernels/parallel.h"

namespace pathfront::cli {
namespace {

void print_scores(const Problem& problem, const Evaluation& scores) {
  const std::vector<std::string> limits = problem.limit_names();
  std::string line;
  for (const Objective& objective : problem.objectives) line += csv_text(objective.name) + ',';
  line += "feasible,violation";
  for (const std::string& limit : limits) line += ',' + csv_text(limit);
  fmt::print("{},out_of_bounds\n", line);

  // Print as many digits as the back end's precision has.
  const auto digits = [exact = scores.backend == "reference"](double value) {
    return exact ? fmt::format("{}", value) : fmt::format("{}", static_cast<float>(value));
  };
  auto objective = scores.objectives.begin();
  auto failures = scores.failures.begin();
  auto out_of_bounds = scores.out_of_bounds.begin();
  for (const double violation : scores.violation) {
    line.clear();
    for (std::size_t i = 0; i < problem.objectives.size(); ++i) line += digits(*objective++) + ',';
    line += fmt::format("{:d},{}", violation == 0, digits(violation));
    for (std::size_t i = 0; i < limits.size(); ++i) line += fmt::format(",{}", *failures++);
    fmt::print("{},{}\n", line, *out_of_bounds++);
  }
}

}  // namespace

Exit run_command(const EvaluateCommand& command) {
  const Scenario scenario = open_scenario(command.scenario);
  const Problem& problem = scenario.flights.front().problem;
  const std::vector<double> genes = read_gene_file(command.genes, problem).genes;
  with_threads(command.threads, [&] {
    const EngineOptions options{.backend = command.backend, .device = command.device};
    print_scores(problem, evaluate_genes(scenario, genes, options));
  });
  return Exit::kDone;
}

}  // namespace pathfront::cli
