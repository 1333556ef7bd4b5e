// TSKAC-NSGA-II. Zhou, Zhou, Qiu, Niu, Yue and Pedrycz: Two-stage knowledge-assisted coevolutionary
// NSGA-II for bi-objective path planning of multiple unmanned aerial vehicles. This is its
// Algorithm 1, for one UAV.
//
// In the first stage an assistant population solves an easier problem and shares its children. In
// the second, the better ("dominant") part of the population evolves by NSGA-II, and the worse
// ("inferior") part moves by an operator that Q-learning chooses.

#include <algorithm>
#include <cmath>

#include "algorithms/algorithm.h"
#include "algorithms/published/tskac_nsga2/stages.h"
#include "algorithms/selection/crowded_survival.h"
#include "algorithms/selection/mating.h"
#include "algorithms/variation/genetic.h"
#include "algorithms/variation/operands.h"
#include "algorithms/variation/q_learning.h"

namespace pathfront::tskac_nsga2 {
namespace {

constexpr GeneticParameters kGenetic = GeneticParameters().with_crossover_rate(0.8);
constexpr Parameter kFirstStage{"first_stage", 0.6, 0, 1,
                                "fraction of the budget in the first stage"};
constexpr Parameter kExplorers{"explorers", 0.2, 0, 0.9,
                               "fraction of a population, its worst, that explores at random"};
constexpr Parameter kFirstDominant{"first_dominant", 0.5, 0, 1,
                                   "fraction of dominant individuals as the second stage begins"};
constexpr Parameter kLastDominant{"last_dominant", 0.9, 0, 1,
                                  "fraction of dominant individuals at the end"};
constexpr Parameter kDiscount{"discount", 0.5, 0, 1, "weight of future rewards"};
constexpr Parameter kFirstRate{"first_learning_rate", 0.9, 0, 1,
                               "Q-learning rate as the second stage begins"};
constexpr Parameter kLastRate{"last_learning_rate", 0.1, 0, 1, "Q-learning rate at the end"};
constexpr Parameter kCuriosity{"curiosity", 0.1, 0, 1,
                               "Q-learning: chance of a random action (epsilon)"};
constexpr Parameter kCreativity{"creativity", 0.75, 0, 2,
                                "step size of the quantum-behaved move of Eq. 24"};

enum Action : std::uint8_t { kRandomSwing, kDirectedGuidance, kDominanceExploration, kActions };

class TskacNsga2 final : public Algorithm {
 public:
  TskacNsga2(Engine& engine, const Settings& settings)
      : settings_(settings),
        variation_(kGenetic.variation(settings, engine.space())),
        assistant_problem_(engine),
        agent_(kInferiorStates, kActions, static_cast<float>(settings[kDiscount]),
               static_cast<float>(settings[kCuriosity])),
        main_(engine.draw_resident(settings.population)),
        assistant_(engine.draw_resident(settings.population)) {}

  void step(Engine& engine, const Progress& progress) override {
    const double first_stage = settings_[kFirstStage];
    if (progress.share <= first_stage) {
      coevolve(engine);
    } else {
      assistant_ = assistant_children_ = {};
      learn(engine, progress.share, (progress.share - first_stage) / (1 - first_stage));
    }
  }

  Population best() const override { return merge(main_, inferior_); }
  void visit(StateVisitor& visitor) override { visitor(main_, assistant_, inferior_, agent_); }

 private:
  /// Lines 3 to 11: two populations, on two problems, share their children.
  void coevolve(Engine& engine) {
    const Index half = main_.size() / 2;
    survival_.rate(main_);
    breed(engine, main_, survival_.fitness(), main_.size() - half, children_);
    assistant_problem_.select(assistant_, {});
    breed(engine, assistant_, assistant_problem_.fitness(), half, assistant_children_);

    const Joined children(children_, assistant_children_);
    survival_.select(main_, children);
    assistant_problem_.select(assistant_, children);
    explore(engine, main_, scores_of(main_));
    explore(engine, assistant_, Scores{assistant_.objectives});
  }

  /// Lines 18 to 32: the dominant evolve, and the inferior move as the agent chooses.
  void learn(Engine& engine, double fraction, double stage_fraction) {
    const int state = split_population(stage_fraction);
    const float before = inferior_.objectives.row(0).mean();

    survival_.rate(main_);
    breed(engine, main_, survival_.fitness(), main_.size(), children_);
    survival_.select(main_, children_);
    explore(engine, main_, scores_of(main_));

    Random random = engine.random();
    const int action = agent_.choose(state, random);
    if (action == kRandomSwing) {
      inferior_ = swing_at_random(engine, inferior_.slots, static_cast<float>(1 - fraction));
    } else if (action == kDirectedGuidance) {
      inferior_ = follow_the_mean(engine, inferior_.slots, main_.slots);
    } else {
      inferior_ = explore_near(engine, inferior_.slots, main_.slots,
                               static_cast<float>(settings_[kCreativity]));
    }

    const float reward = inferior_.objectives.row(0).mean() < before ? 1 : -1;
    agent_.learn(state, action, reward, split_population(stage_fraction),
                 learning_rate(settings_[kFirstRate], settings_[kLastRate], stage_fraction));
  }

  void breed(Engine& engine, const Population& parents, std::span<const double> fitness,
             Index count, Population& children) {
    mate_by_tournament(fitness, count, engine.next_draw(), matings_);
    engine.breed(parents, matings_, variation_, children);
  }

  /// Moves the individuals of the worst `scores` at random. They keep their new
  /// genes even if those are worse.
  void explore(Engine& engine, Population& population, const Scores& scores) {
    const auto count =
        static_cast<Index>(settings_[kExplorers] * static_cast<double>(scores.size()));
    const std::vector<Member> order = best_first(scores, scores.size() - count);
    const std::span<const Member> worst = std::span(order).last(count);
    const Population explorers = explore_at_random(engine, slots_of(population, worst));
    for_each_item(count, [&](Member i) { population.assign(worst[i], explorers, i); });
  }

  /// Splits the population into dominant and inferior individuals, and returns the agent's state.
  int split_population(double stage_fraction) {
    const double fraction =
        std::lerp(settings_[kFirstDominant], settings_[kLastDominant], stage_fraction);
    const Index size = main_.size() + inferior_.size();
    const Index dominant = std::lround(fraction * static_cast<double>(size));
    split_by_first_objective(main_, inferior_, std::clamp<Index>(dominant, 1, size - 1));
    return inferior_state(main_.objectives.row(0), inferior_.objectives.row(0));
  }

  Settings settings_;
  Variation variation_;
  AssistantProblem assistant_problem_;
  QAgent agent_;
  CrowdedSurvival survival_;
  Matings matings_;
  Population main_;       ///< In the second stage, only its dominant part.
  Population assistant_;  ///< Only in the first stage.
  Population inferior_;   ///< Only in the second stage.
  Population children_;
  Population assistant_children_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "tskac-nsga2",
          .source = "Zhou et al.: NSGA-II with an assistant problem, then with Q-learned moves",
          .default_population = 80,
          .least_population = 2,
          .parameters =
              kGenetic.parameters({kFirstStage, kExplorers, kFirstDominant, kLastDominant,
                                   kDiscount, kFirstRate, kLastRate, kCuriosity, kCreativity}),
          .start = start_as<TskacNsga2>};
}

}  // namespace pathfront::tskac_nsga2
