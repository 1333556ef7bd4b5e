// A reconstruction of DD-CMOEA from its abstract. Ming, Wang, Ishibuchi and Zhang 2022: A novel
// dual-stage dual-population evolutionary algorithm for constrained multiobjective optimization.
// IEEE Transactions on Evolutionary Computation 26(5), 1129-1143.

#include "algorithms/baselines/dd_cmoea_like.h"

#include <algorithm>
#include <cmath>

#include "algorithms/algorithm.h"
#include "algorithms/selection/archive.h"
#include "algorithms/selection/front.h"
#include "algorithms/selection/strength_survival.h"
#include "algorithms/selection/subpopulation.h"
#include "algorithms/variation/genetic.h"

namespace pathfront::dd_cmoea_like {
namespace {

constexpr GeneticParameters kGenetic;
constexpr Parameter kStallGenerations{
    "stall_generations",
    20,
    1,
    1e6,
    "generations without change after which the helper has stagnated",
    true};
constexpr Parameter kStallTolerance{
    "stall_tolerance", 0.01, 0, 1,
    "greatest relative change of the helper's extremes that counts as none"};
constexpr Parameter kLatestSwitch{"latest_switch", 0.5, 0, 1,
                                  "fraction of the budget at which exploration ends in any case"};

class DdCmoea final : public Algorithm {
 public:
  DdCmoea(Engine& engine, const Settings& settings)
      : settings_(settings),
        variation_(kGenetic.variation(settings, engine.space())),
        lines_(engine.space().objectives, settings.population),
        stagnation_(static_cast<Index>(settings[kStallGenerations])),
        main_(engine.draw(settings.population)),
        helper_(engine.draw(settings.population), Violation::kIgnored) {}

  void step(Engine& engine, const Progress& progress) override {
    if (!switched_at_ && (progress.share >= settings_[kLatestSwitch] || helper_has_stagnated())) {
      switched_at_ = progress.share;
      main_.select(helper_.members);
    }
    if (switched_at_) {
      exploit(engine, std::max((progress.share - *switched_at_) / (1 - *switched_at_), 0.0));
    } else {
      const Index half = main_.size() / 2;
      main_.select(main_.breed(engine, variation_, main_.size() - half));
      helper_.select(helper_.breed(engine, variation_, half), Violation::kIgnored);
    }
  }

  Population best() const override { return main_.members; }
  void visit(StateVisitor& visitor) override { visitor(stagnation_, main_, helper_, switched_at_); }

 private:
  bool helper_has_stagnated() {
    const Columns& objectives = helper_.members.objectives;
    Eigen::ArrayXf extremes(2 * objectives.rows());
    extremes << objectives.rowwise().minCoeff(), objectives.rowwise().maxCoeff();
    const auto tolerance = static_cast<float>(settings_[kStallTolerance]);
    return stagnation_.stagnated(extremes, tolerance * extremes.abs().max(1e-6F));
  }

  /// The populations interbreed, and a growing penalty draws the helper to the feasible regions.
  void exploit(Engine& engine, double stage_fraction) {
    const Index size = main_.size();
    Random random = engine.random();
    Matings matings(2, size);
    for (Member& parent : matings.reshaped()) {
      parent = random.chance(0.5)
                   ? tournament(main_.survival.fitness(), random)
                   : tournament(helper_.survival.fitness(), random) + static_cast<Member>(size);
    }
    const Population parents = merge(main_.members, helper_.members);
    const Population children = engine.breed(parents.genes, matings, variation_);
    main_.select(children);

    const Pool pool(parents, children);
    const auto exponent = static_cast<float>(std::lerp(1.0, 0.1, stage_fraction));
    const Columns penalised = penalised_by_region(pool.scores(), lines_, exponent);
    helper_.members = pool.pick(helper_.survival.choose(Scores{penalised}, size));
  }

  Settings settings_;
  Variation variation_;
  ReferenceLines lines_;
  StagnationTest stagnation_;
  Subpopulation<StrengthSurvival> main_;
  Subpopulation<StrengthSurvival> helper_;
  std::optional<double> switched_at_;  ///< The fraction of the budget at which exploration ended.
};

}  // namespace

Columns penalised_by_region(const Scores& scores, const ReferenceLines& lines, float exponent) {
  Columns points = scaled_to_ranges(scores.objectives);
  const std::vector<Association> associations = lines.associate(points);
  std::vector<bool> has_feasible(lines.size());
  for (Index i = 0; i < scores.size(); ++i) {
    if (scores.violation[i] == 0) has_feasible[associations[i].line] = true;
  }
  Columns corners = Columns::Zero(points.rows(), lines.size());
  for (Index i = 0; i < scores.size(); ++i) {
    const Member line = associations[i].line;
    if (scores.violation[i] > 0 && has_feasible[line]) continue;
    corners.col(line) = corners.col(line).max(points.col(i));
  }
  const float greatest = std::ranges::max(scores.violation);
  for (Index i = 0; i < scores.size(); ++i) {
    if (scores.violation[i] == 0) continue;
    points.col(i) += std::pow(scores.violation[i] / greatest, exponent) *
                     (corners.col(associations[i].line) - points.col(i)).max(0);
  }
  return points;
}

AlgorithmInfo info() {
  return {
      .name = "dd-cmoea-like",
      .source = "A reconstruction of Ming et al. 2022: two populations, apart and then together",
      .least_population = 2,
      .parameters = kGenetic.parameters({kStallGenerations, kStallTolerance, kLatestSwitch}),
      .start = start_as<DdCmoea>};
}

}  // namespace pathfront::dd_cmoea_like
