// Theta-PSO. Hoang, Phung, Dinh and Ha 2018: Angle-encoded swarm optimization for UAV formation
// path planning. Proceedings of IROS 2018, 5239-5244. See also Fu, Ding and Zhou 2012.
//
// The particles are vectors of phase angles from -90 to 90 degrees. The sine of an angle gives the
// position of a gene within its range.

#include <numbers>

#include "algorithms/baselines/encoded_pso.h"

namespace pathfront::theta_pso {
namespace {

constexpr float kQuarterTurn = std::numbers::pi_v<float> / 2;

class PhaseAngles {
 public:
  static constexpr bool kReflects = false;

  PhaseAngles(const Engine& engine, const Settings& /*settings*/) : positions_(engine.space()) {}

  void encode(Engine& engine, Columns& columns) const {
    move_each(engine, columns, [this](Index, Genes genes, GeneRng&) {
      genes = positions_.genes_at(positions_.of(genes).asin() / kQuarterTurn);
    });
  }
  void decode(Engine& engine, Columns& columns) const {
    move_each(engine, columns, [this](Index, Genes genes, GeneRng&) {
      genes = positions_.genes_at((kQuarterTurn * positions_.of(genes)).sin());
    });
  }

 private:
  GenePositions positions_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "theta-pso",
          .source = "Hoang et al. 2018: an angle-encoded swarm, on a weighted sum",
          .least_population = 2,
          .parameters = WeightedSum::parameters(PsoSchedule::parameters()),
          .start = start_as<EncodedPso<PhaseAngles>>};
}

}  // namespace pathfront::theta_pso
