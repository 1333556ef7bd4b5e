#include "host/planning/given_routes.h"

#include "host/planning/evaluation.h"
#include "host/polyline.h"
#include "kernels/reference/scorer.h"

namespace pathfront {

GivenRoutes given_routes(const Scenario& scenario, int flight, std::span<const double> genes) {
  const Problem& problem = scenario.flights.at(flight).problem;
  const Evaluation scores =
      Evaluator(scenario, {.backend = Backend::kReference}, flight).evaluate(genes);
  const auto part = [](std::span<const double> all, std::size_t candidate, std::size_t each) {
    const std::span<const double> own = all.subspan(candidate * each, each);
    return std::vector(own.begin(), own.end());
  };
  reference::Scorer scorer(problem);
  GivenRoutes given;
  for (std::size_t i = 0; i < scores.violation.size(); ++i) {
    if (scores.out_of_bounds[i] > 0 || scores.violation[i] > 0) {
      ++(scores.out_of_bounds[i] > 0 ? given.out_of_bounds : given.infeasible);
      continue;
    }
    Route& route = given.routes.emplace_back();
    route.genes = part(genes, i, problem.genes());
    route.objectives = part(scores.objectives, i, problem.objectives.size());
    route.length = length_along(scorer.trace(scenario.to_problem_genes(route.genes)));
  }
  return given;
}

}  // namespace pathfront
