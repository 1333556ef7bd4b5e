// This project's own algorithm: searches of the map propose routes, and evolution makes a front.

#include "algorithms/algorithm.h"
#include "algorithms/guided/evolution.h"
#include "algorithms/guided/route_seeder.h"

namespace pathfront::guided {
namespace {

constexpr Parameter kReadsMap{
    "reads_map", 1, 0, 1, "1 to search the map for routes, 0 to use the engine's scores alone",
    true};

/// Once there is a route, the search for others ends at this fraction of the budget.
constexpr double kExploringFraction = 0.7;

class Guided final : public Algorithm {
 public:
  Guided(Engine& engine, const Settings& settings)
      : engine_(engine), evolution_(engine, settings.population) {
    // The map search knows nothing of fixed points. A planner gives it the segments between them.
    const Problem* problem = engine.problem();
    if (problem != nullptr && problem->fixed_points.empty() && settings[kReadsMap] != 0) {
      seeder_.emplace(*problem);
    }
    if (const Population& given = engine.warm_start(); given.size() > 0) {
      evolution_.adopt(engine, decoded(engine, given.genes));
    }
  }

  void step(Engine& engine, const Progress& progress) override {
    const ParetoArchive& archive = evolution_.archive();
    if (seeder_ && seeder_->exploring() &&
        (progress.share < kExploringFraction || !archive.feasible())) {
      evolution_.adopt(engine, seeder_->explore(engine.next_draw()));
      return;
    }
    if (seeder_ && seeder_->optimizes()) {
      evolution_.adopt(engine, seeder_->improve(engine, archive));
    }
    evolution_.breed(engine, progress);
  }

  Population best() const override { return encoded(engine_, evolution_.best()); }

  void visit(StateVisitor& visitor) override {
    visitor(evolution_);
    if (seeder_) visitor(*seeder_);
  }

 private:
  Engine& engine_;
  Evolution evolution_;
  std::optional<RouteSeeder> seeder_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "guided",
          .source = "This project: searches of the map, then adaptive differential evolution",
          .least_population = 1,
          .parameters = {kReadsMap},
          .start = start_as<Guided>,
          .reads_map = [](const Settings& settings) { return settings[kReadsMap] != 0; }};
}

}  // namespace pathfront::guided
