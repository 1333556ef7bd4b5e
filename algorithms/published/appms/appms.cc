// APPMS. Wan, Zhong, Ma and Zhang 2022: An accurate UAV 3-D path planning method for disaster
// emergency response based on an improved multiobjective swarm intelligence algorithm. IEEE
// Transactions on Cybernetics, doi:10.1109/TCYB.2022.3170580.
//
// Each ant is a whole path. In an iteration it either moves towards another ant (global search) or
// makes a small change to one of the best paths so far (local search).

#include <algorithm>

#include "algorithms/algorithm.h"
#include "algorithms/published/appms/ants.h"
#include "algorithms/selection/crowded_survival.h"
#include "algorithms/variation/move.h"
#include "algorithms/variation/operands.h"

namespace pathfront::appms {
namespace {

constexpr Parameter kGlobalRate{"global_rate", 0.5, 0, 1,
                                "chance that an ant follows another, and does not search locally"};
constexpr Parameter kPersistence{"persistence", 0.7, 0, 1,
                                 "fraction of the pheromone that is left after an iteration"};
constexpr Parameter kPheromoneWeight{"pheromone_weight", 1, 0, 100, "exponent of the pheromone"};
constexpr Parameter kNearnessWeight{"nearness_weight", 1, 0, 100, "exponent of 1 / distance"};
constexpr Parameter kStride{"stride", 2, 0, 4,
                            "longest step towards another ant, in multiples of their distance"};
constexpr Parameter kDisturbance{"disturbance", 0.2, 0, 1,
                                 "longest local step, as a fraction of a gene's range"};
constexpr Parameter kStretch{
    "stretch", 0.5, 0, 1,
    "fraction of the path, on each side of a point, that a local step may move"};
constexpr double kLargestUsualSet = 1000;
constexpr Parameter kExternalSet{
    "external_set",
    std::nullopt,
    1,
    1e8,
    "most members of the external set; by default the population, up to 1000",
    true};
constexpr Parameter kSample{"sample", 32, 1, 1000, "most ants from which one picks its guide",
                            true};

Move ant_move(const Engine& engine, const Settings& settings) {
  return {.kind = Move::Kind::kAnt,
          .ant = {.global_rate = static_cast<float>(settings[kGlobalRate]),
                  .pheromone_weight = static_cast<float>(settings[kPheromoneWeight]),
                  .nearness_weight = static_cast<float>(settings[kNearnessWeight]),
                  .stride = static_cast<float>(settings[kStride]),
                  .disturbance = static_cast<float>(settings[kDisturbance]),
                  .stretch = static_cast<float>(settings[kStretch])},
          .width = genes_of_a_point(engine),
          // One more, since the sample may hold the ant itself.
          .entries = static_cast<int>(
              std::min(static_cast<Index>(settings[kSample]) + 1, settings.population))};
}

class Appms final : public Algorithm {
 public:
  Appms(Engine& engine, const Settings& settings)
      : settings_(settings),
        move_(ant_move(engine, settings)),
        ants_(engine.draw_resident(settings.population)),
        pheromone_(Eigen::ArrayXf::Ones(ants_.size())),
        external_set_(static_cast<Index>(settings.value_or(
            kExternalSet, std::min(static_cast<double>(ants_.size()), kLargestUsualSet)))) {
    external_set_.add(ants_, least_crowded);
  }

  void step(Engine& engine, const Progress& /*progress*/) override {
    update_pheromone(pheromone_, static_cast<float>(settings_[kPersistence]), ants_, external_set_);

    // Each ant follows one of its guides, or else searches near a member of the external set.
    Random random = engine.random();
    const auto guides = sample_guides(engine, ants_.slots, pheromone_, move_.entries);
    const Slots found = random_slots(external_set_.members().slots, ants_.size(), random);
    engine.make(move_, operands_of(ants_.slots, found), moved_, table_of(guides));
    external_set_.add(moved_, least_crowded);
    select_survivors();
  }

  Population best() const override { return external_set_.members(); }
  Population current_population() const override { return ants_; }
  void visit(StateVisitor& visitor) override { visitor(ants_, pheromone_, external_set_); }

 private:
  /// The paper's Pareto ranking and density ranking, over the old and the moved ants. A moved ant
  /// that survives inherits the pheromone of the ant that it came from.
  void select_survivors() {
    survival_.select(ants_, moved_);
    pheromone_(survival_.vacancies()) = pheromone_(survival_.winners()).eval();
  }

  Settings settings_;
  Move move_;
  Population ants_;
  Population moved_;
  Eigen::ArrayXf pheromone_;
  Archive external_set_;
  CrowdedSurvival survival_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "appms",
          .source = "Wan et al. 2022: ants that follow pheromone or search near the best paths",
          .default_population = 20,
          .least_population = 2,
          .parameters = {kGlobalRate, kPersistence, kPheromoneWeight, kNearnessWeight, kStride,
                         kDisturbance, kStretch, kExternalSet, kSample},
          .start = start_as<Appms>};
}

}  // namespace pathfront::appms
