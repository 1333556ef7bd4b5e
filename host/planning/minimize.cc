#include "host/planning/minimize.h"

#include <utility>
#include <vector>

#include "algorithms/selection/front.h"
#include "algorithms/selection/keys.h"
#include "host/planning/settings.h"
#include "kernels/error.h"
#include "kernels/parallel.h"

namespace pathfront {
namespace {

/// The genes of at most `count` members, spread evenly over the front of the feasible ones.
Points genes_of_front(const BoxProblem& problem, const Population& best, Index count) {
  std::vector<Member> members = all_members(best.size());
  std::erase_if(members, [&best](Member member) { return !best.feasible(member); });
  if (members.empty()) return Points::Zero(problem.lower.size(), 0);
  Population front = pick(best, members);
  front = pick(front, non_dominated(front.objectives));
  return pick(front, thin_front(front.objectives, count)).genes.cast<double>();
}

/// Scores the genes again, and keeps those that are still feasible and non-dominated. With a
/// function that is not noisy, that is all of them.
void confirm_front(const BoxProblem& problem, Points genes, Minimum& minimum) {
  problem.clamp(genes);
  BoxScores scores;
  problem.score(genes, scores);
  std::vector<Member> kept = all_members(genes.cols());
  std::erase_if(kept, [&](Member member) { return (scores.constraints.col(member) > 0).any(); });
  if (!kept.empty()) {
    std::vector<Member> front = non_dominated(scores.objectives(Eigen::all, kept).cast<float>());
    for (Member& member : front) member = kept[member];
    kept = std::move(front);
  }
  minimum.genes = genes(Eigen::all, kept);
  minimum.scores = {scores.objectives(Eigen::all, kept), scores.constraints(Eigen::all, kept)};
}

}  // namespace

Scenario scenario_without_map(std::string name) {
  return {.source = {.name = std::move(name)},
          .search = {.algorithm = "nsga2", .population = 100, .evaluations = 25'000}};
}

Minimum minimize(const BoxProblem& problem, const PlanOptions& options) {
  if (options.checkpoint_every || options.resume || options.warm_start_file ||
      !options.warm_start.empty() || options.on_front) {
    throw InputError("only a plan of routes takes checkpoints, a warm start or on_front");
  }
  BoxEngine engine(problem, options.seed);
  const Scenario defaults = scenario_without_map("");
  Minimum minimum{.settings = resolve_settings(defaults, options)};
  require_memory_for(engine.space(), minimum.settings.population, usable_memory());
  const RunSettings& settings = minimum.settings;
  const auto observe = [&](const Progress& progress, const Algorithm& search) {
    if (options.on_progress) options.on_progress({0, progress.spent, progress.share});
    if (!options.on_snapshot) return;
    options.on_snapshot(0, progress.spent,
                        options.snapshot_genes ? engine.fetch(search.best()) : search.best());
  };
  SearchResult result;
  with_threads(options.threads, [&] {
    result = run_search(
        engine, chosen_algorithm(defaults, options), {settings.population, settings.parameters},
        {settings.evaluations, settings.time_limit, options.interrupt, settings.stall}, observe);
  });
  if (result.outcome == Outcome::kEngineFailed) throw EngineError(result.failure);

  confirm_front(problem, genes_of_front(problem, result.best, settings.routes), minimum);
  minimum.outcome = result.outcome;
  minimum.evaluations = result.evaluations;
  minimum.seconds = result.seconds;
  return minimum;
}

}  // namespace pathfront
