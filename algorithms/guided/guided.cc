// This project's own algorithm: searches of the map propose routes, and evolution makes a front.

#include "algorithms/algorithm.h"
#include "algorithms/guided/evolution.h"
#include "algorithms/guided/pilot.h"

namespace pathfront::guided {
namespace {

constexpr Parameter kReadsMap{
    "reads_map", 1, 0, 1, "1 to search the map for routes, 0 to use the engine's scores alone",
    true};

/// Once there is a route, the search for others ends at this share of the budget.
constexpr double kExploringShare = 0.7;

class Guided final : public Algorithm {
 public:
  Guided(Engine& engine, const Settings& settings) : evolution_(engine, settings.population) {
    if (engine.problem() != nullptr && settings[kReadsMap] != 0) pilot_.emplace(*engine.problem());
  }

  void step(Engine& engine, const Progress& progress) override {
    const Elite& elite = evolution_.elite();
    if (pilot_ && pilot_->exploring() && (progress.share < kExploringShare || !elite.feasible())) {
      evolution_.adopt(engine, pilot_->explore(engine.next_draw()));
      return;
    }
    if (pilot_ && pilot_->tailors()) {
      evolution_.adopt(engine, pilot_->improve(elite, engine.next_draw()));
    }
    evolution_.breed(engine, progress);
  }

  Population best() const override { return evolution_.best(); }

 private:
  Evolution evolution_;
  std::optional<Pilot> pilot_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "guided",
          .source = "This project: searches of the map, then adaptive differential evolution",
          .least_population = 1,
          .parameters = {kReadsMap},
          .start = start_as<Guided>};
}

}  // namespace pathfront::guided
