#include <fmt/core.h>

#include <cmath>

#include "host/cli/commands.h"
#include "host/planning/evaluation.h"
#include "host/results/csv.h"
#include "host/size_limits.h"
#include "host/text/table.h"
#include "kernels/error.h"
#include "kernels/parallel.h"

namespace pathfront::cli {
namespace {

std::vector<double> read_candidates(const std::string& file, const Problem& problem) {
  std::vector<double> genes;
  const NumberTable table = read_number_table(file);
  for (const auto& [line, values] : table.rows) {
    if (std::ssize(values) != problem.genes()) {
      throw InputError(fmt::format(
          "{}:{}: {} columns, but the scenario needs {}: {} for each of its {} free points", file,
          line, values.size(), problem.genes(),
          problem.encoding == Encoding::kCartesian ? "x, y, z" : "length, climb, turn",
          problem.points));
    }
    for (const double value : values) {
      if (std::abs(value) <= size_limits::kMagnitude) continue;
      throw InputError(fmt::format("{}:{}: a gene must be within {:g} of 0; got {}", file, line,
                                   size_limits::kMagnitude, value));
    }
    genes.insert(genes.end(), values.begin(), values.end());
  }
  if (genes.empty()) throw InputError(fmt::format("{} holds no candidates", file));
  return genes;
}

void print_scores(const Problem& problem, const Evaluation& scores) {
  const std::vector<Limit> limits = problem.active_limits();
  std::string line;
  for (const Objective& objective : problem.objectives) line += csv_text(objective.name) + ',';
  line += "feasible,violation";
  for (const Limit limit : limits) line += fmt::format(",{}", name_of(limit));
  fmt::print("{}\n", line);

  // As many digits as the back end has.
  const auto digits = [exact = scores.backend == "reference"](double value) {
    return exact ? fmt::format("{}", value) : fmt::format("{}", static_cast<float>(value));
  };
  auto objective = scores.objectives.begin();
  auto failures = scores.failures.begin();
  for (const double violation : scores.violation) {
    line.clear();
    for (std::size_t i = 0; i < problem.objectives.size(); ++i) line += digits(*objective++) + ',';
    line += fmt::format("{:d},{}", violation == 0, digits(violation));
    for (std::size_t i = 0; i < limits.size(); ++i) line += fmt::format(",{}", *failures++);
    fmt::print("{}\n", line);
  }
}

}  // namespace

Exit run_command(const EvaluateCommand& command) {
  const Scenario scenario = open_scenario(command.scenario);
  const Problem& problem = scenario.flights.front().problem;
  const std::vector<double> genes = read_candidates(command.genes, problem);
  with_threads(command.threads, [&] {
    const EngineOptions options{.backend = command.backend, .device = command.device};
    print_scores(problem, evaluate_genes(scenario, genes, options));
  });
  return Exit::kDone;
}

}  // namespace pathfront::cli
