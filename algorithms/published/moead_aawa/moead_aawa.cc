// MOEA/D-AAWA. Xiao, Yang, Liu, Wu and Wu: UAV 3-D path planning based on MOEA/D with adaptive
// areal weight adjustment. Line numbers refer to its Algorithm 2.
//
// MOEA/D-AWA, its forerunner, differs only in where a new weight vector points. Qi, Ma, Liu, Jiao,
// Sun and Wu 2014: MOEA/D with adaptive weight adjustment. Evolutionary Computation 22(2), 231-264.

#include <algorithm>
#include <cmath>

#include "algorithms/algorithm.h"
#include "algorithms/published/moead_aawa/adaptation.h"
#include "algorithms/variation/genetic.h"

namespace pathfront::moead_aawa {
namespace {

constexpr GeneticParameters kGenetic = GeneticParameters().with_mutation_index(1);
constexpr Parameter kGeneRate = {"gene_rate", 1, 0, 1, "SBX: chance that a gene is crossed"};
constexpr Parameter kExchangeRate = {"exchange_rate", 0, 0, 1,
                                     "SBX: chance that a gene lands beside the second parent"};
constexpr Parameter kNeighbourShare = {"neighbour_share", 0.1, 0, 1,
                                       "size of a neighbourhood, as a fraction of the population"};
constexpr Parameter kPoolLimit = {
    "pool_limit", 32, 2, 1024, "most neighbours, and most members that a child is compared with",
    true};
constexpr Parameter kLocalRate = {"local_rate", 0.9, 0, 1,
                                  "chance of mating within the neighbourhood"};
constexpr Parameter kReplacements = {
    "replacements", 2, 1, 1024, "most members that a child replaces", true};
constexpr Parameter kFeasibleIdeal = {
    "feasible_ideal", 0, 0, 1, "1 takes the ideal point from feasible individuals alone", true};
constexpr Parameter kBreedingShare = {"breeding_share", 0.2, 0, 1,
                                      "fraction of the subproblems that breed in a generation"};
constexpr Parameter kAllocationInterval = {
    "allocation_interval",
    std::nullopt,
    1,
    1e9,
    "generations between choices of who breeds; by default 50, and fewer on a small budget",
    true};
constexpr Parameter kAdjustmentStart = {"adjustment_start", 0.8, 0, 1,
                                        "fraction of the budget before the weights adapt"};
constexpr Parameter kAdjustmentInterval = {
    "adjustment_interval",
    std::nullopt,
    1,
    1e9,
    "generations between adjustments; by default 100, and fewer on a small budget",
    true};
constexpr Parameter kAdjustedShare = {"adjusted_share", 0.1, 0, 1,
                                      "fraction of the subproblems that an adjustment replaces"};
constexpr Parameter kEliteShare = {"elite_share", 1.5, 0, 10,
                                   "size of the elite set, as a multiple of the population"};
constexpr Parameter kPromptElites = {
    "prompt_elites",
    EliteSet::kUnbufferedCapacity,
    0,
    1e9,
    "largest elite set that is updated every generation; a larger one is updated in batches",
    true};

/// The paper's default intervals are meant for this many generations.
constexpr double kPaperGenerations = 2500;
constexpr double kPaperAllocationInterval = 50;
constexpr double kPaperAdjustmentInterval = 100;

Index fraction_of_population(const Settings& settings, const Parameter& fraction) {
  return std::lround(settings[fraction] * static_cast<double>(settings.population));
}

Variation variation_of(const Settings& settings, const SearchSpace& space) {
  Variation variation = kGenetic.variation(settings, space);
  variation.gene_rate = static_cast<float>(settings[kGeneRate]);
  variation.exchange_rate = static_cast<float>(settings[kExchangeRate]);
  variation.repair = Repair::kRedraw;
  return variation;
}

DecompositionRules rules_of(const Settings& settings) {
  const auto limit = static_cast<Index>(settings[kPoolLimit]);
  return {
      .neighbours = std::clamp<Index>(fraction_of_population(settings, kNeighbourShare), 2, limit),
      .local_rate = settings[kLocalRate],
      .replacements = static_cast<Index>(settings[kReplacements]),
      .comparisons = limit,
      .feasible_ideal = settings[kFeasibleIdeal] != 0};
}

template <WeightTarget kTarget>
class AdaptiveMoead final : public Algorithm {
 public:
  AdaptiveMoead(Engine& engine, const Settings& settings)
      : settings_(settings),
        variation_(variation_of(settings, engine.space())),
        subproblems_(
            engine.draw_resident(settings.population),
            weights_towards(even_directions(engine.space().objectives, settings.population)),
            rules_of(settings)),
        allocation_(subproblems_,
                    std::max<Index>(fraction_of_population(settings, kBreedingShare),
                                    engine.space().objectives + 1),
                    engine.random()),
        elites_(std::max<Index>(fraction_of_population(settings, kEliteShare), 1),
                static_cast<Index>(settings[kPromptElites])) {}

  void step(Engine& engine, const Progress& progress) override {
    ++generation_;
    Random random = engine.random();
    if (due(kAllocationInterval, kPaperAllocationInterval, progress,
            last_allocation_)) {  // Lines 7 to 9.
      allocation_.reallocate(subproblems_, random);
    }

    const Matings& matings = subproblems_.mate(allocation_.chosen(), random);  // Lines 10 to 16.
    engine.breed(subproblems_.population(), matings, variation_, children_);
    subproblems_.update(children_, random);

    const bool adjustment_due =
        due(kAdjustmentInterval, kPaperAdjustmentInterval, progress, last_adjustment_);
    if (progress.share < settings_[kAdjustmentStart]) return;  // Lines 17 to 23.
    elites_.add(children_);
    if (!adjustment_due) return;
    const Index count = fraction_of_population(settings_, kAdjustedShare);
    for (const Member renewed : adjust_weights(subproblems_, elites_.members(), count, kTarget)) {
      allocation_.renew(subproblems_, renewed);
    }
  }

  Population best() const override { return subproblems_.population(); }
  void visit(StateVisitor& visitor) override {
    visitor(subproblems_, allocation_, elites_, generation_, last_allocation_, last_adjustment_);
  }

 private:
  /// Whether `interval` generations have passed since generation `last`. If so, sets `last` to the
  /// present one. The default interval shrinks in proportion for a budget smaller than the paper's.
  bool due(const Parameter& interval, double papers, const Progress& progress,
           std::int64_t& last) const {
    const double generations = static_cast<double>(progress.spent + progress.left) /
                               static_cast<double>(allocation_.chosen().size());
    const double usual = std::round(papers * std::min(generations / kPaperGenerations, 1.0));
    if (static_cast<double>(generation_ - last) < settings_.value_or(interval, usual)) return false;
    last = generation_;
    return true;
  }

  Settings settings_;
  Variation variation_;
  Decomposition subproblems_;
  ResourceAllocation allocation_;
  EliteSet elites_;
  Population children_;
  std::int64_t generation_ = 0;
  std::int64_t last_allocation_ = 0;
  std::int64_t last_adjustment_ = 0;
};

template <WeightTarget kTarget>
AlgorithmInfo entry(std::string_view name, std::string_view source) {
  return {.name = name,
          .source = source,
          .default_population = 20,
          .least_population = 2,
          .parameters = kGenetic.parameters(
              {kGeneRate, kExchangeRate, kNeighbourShare, kPoolLimit, kLocalRate, kReplacements,
               kFeasibleIdeal, kBreedingShare, kAllocationInterval, kAdjustmentStart,
               kAdjustmentInterval, kAdjustedShare, kEliteShare, kPromptElites}),
          .start = start_as<AdaptiveMoead<kTarget>>};
}

}  // namespace

AlgorithmInfo info() {
  return entry<WeightTarget::kArea>("moead-aawa",
                                    "Xiao et al.: MOEA/D with adaptive areal weight adjustment");
}

AlgorithmInfo awa_info() {
  return entry<WeightTarget::kElite>("moead-awa",
                                     "Qi et al. 2014: MOEA/D with adaptive weight adjustment");
}

}  // namespace pathfront::moead_aawa
