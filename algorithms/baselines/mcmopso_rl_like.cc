// A reconstruction of MCMOPSO-RL, with unverified constants. Zhang, Xia, Li and Zhang 2022:
// Multi-objective particle swarm optimization with multi-mode collaboration based on reinforcement
// learning for path planning of unmanned air vehicles. Knowledge-Based Systems 250, 109075.

#include <cmath>

#include "algorithms/algorithm.h"
#include "algorithms/selection/archive.h"
#include "algorithms/selection/dominance.h"
#include "algorithms/selection/keys.h"
#include "algorithms/variation/move.h"
#include "algorithms/variation/operands.h"
#include "algorithms/variation/q_learning.h"
#include "algorithms/variation/swarm.h"

namespace pathfront::mcmopso_rl_like {
namespace {

constexpr Parameter kInertia{"inertia", 0.7, 0, 2, "weight of the old velocity"};
constexpr Parameter kSpeedLimit{"speed_limit", 0.3, 0, 1, PsoSchedule::kSpeedLimit.help};
constexpr Parameter kDiscount{"discount", 0.8, 0, 1, "weight of future rewards"};
constexpr Parameter kCuriosity{"curiosity", 0.1, 0, 1,
                               "Q-learning: chance of a random action (epsilon)"};
constexpr Parameter kFirstRate{"first_learning_rate", 0.8, 0, 1, "Q-learning rate at the start"};
constexpr Parameter kLastRate{"last_learning_rate", 0.15, 0, 1, "Q-learning rate at the end"};

/// A particle's actions. Its state is the one that it took last.
enum Mode : std::uint8_t { kExploration, kExploitation, kHybrid, kModes };

constexpr Member kNoLeap = -1;

/// Whether particle `i` is better now than before. If neither position dominates, the sum of the
/// objectives, each times its `scale`, decides.
bool improves(const Population& now, const Population& before, Index i,
              const Eigen::ArrayXf& scale) {
  if (dominates(now, i, before, i)) return true;
  return !dominates(before, i, now, i) &&
         ((now.objectives.col(i) - before.objectives.col(i)) * scale).sum() < 0;
}

class McmopsoRl final : public Algorithm {
 public:
  McmopsoRl(Engine& engine, const Settings& settings)
      : settings_(settings),
        particles_(engine.draw(settings.population)),
        bests_(particles_),
        velocities_(Columns::Zero(particles_.genes.rows(), particles_.size())),
        archive_(2 * settings.population),
        agents_(settings.population, QAgent(kModes, kModes, static_cast<float>(settings[kDiscount]),
                                            static_cast<float>(settings[kCuriosity]))),
        states_(settings.population, kHybrid),
        actions_(settings.population) {
    archive_.add(particles_, least_crowded);
  }

  void step(Engine& engine, const Progress& progress) override {
    before_ = particles_;
    move_particles(engine, static_cast<float>(progress.share));
    engine.score(particles_);
    archive_.add(particles_, least_crowded);

    const Eigen::ArrayXf range =
        particles_.objectives.rowwise().maxCoeff() - particles_.objectives.rowwise().minCoeff();
    const Eigen::ArrayXf scale = (range > 0).select(range, 1).inverse();
    const float rate = learning_rate(settings_[kFirstRate], settings_[kLastRate], progress.share);
    for (Index i = 0; i < particles_.size(); ++i) {
      const float reward = improves(particles_, before_, i, scale) ? 1 : -1;
      agents_[i].learn(states_[i], actions_[i], reward, actions_[i], rate);
      if (improves(particles_, bests_, i, scale)) bests_.assign(i, particles_, i);
    }
    states_ = actions_;
  }

  Population best() const override { return archive_.members(); }
  Population current_population() const override { return particles_; }
  void visit(StateVisitor& visitor) override {
    visitor(particles_, bests_, velocities_, archive_, states_);
    for (QAgent& agent : agents_) visitor(agent);
  }

 private:
  void move_particles(Engine& engine, float fraction) {
    const SearchSpace& space = engine.space();
    const Columns& leaders = archive_.members().genes;
    const Eigen::ArrayXf fastest =
        static_cast<float>(settings_[kSpeedLimit]) * (space.upper - space.lower);
    const auto inertia = static_cast<float>(settings_[kInertia]);
    const float quantum_chance = 1 / (1 + std::exp(4 - 20 * fraction));

    std::vector<Member> leaps_towards(particles_.size(), kNoLeap);
    move_each(engine, particles_.genes, [&](Index i, Genes genes, GeneRng& rng) {
      actions_[i] = agents_[i].choose(states_[i], rng);
      const auto chosen = static_cast<Member>(rng.below(leaders.cols()));
      const auto leader = leaders.col(chosen);
      const auto own = bests_.genes.col(i);
      auto velocity = velocities_.col(i);
      if (actions_[i] == kHybrid) {
        velocity /= 2;
        if (rng.chance(quantum_chance)) {
          leaps_towards[i] = chosen;
        } else {
          genes += (leader - before_.genes.col(rng.below(before_.size()))) / 2;
        }
        return;
      }
      const float cognitive = actions_[i] == kExploration ? 2.5F : 0.5F;
      velocity = inertia * velocity + cognitive * rng.uniform_per_gene() * (own - genes);
      for (Index gene = 0; gene < genes.size(); ++gene) {
        velocity[gene] += (3 - cognitive) * rng.normal() * (leader[gene] - genes[gene]);
      }
      velocity = velocity.max(-fastest).min(fastest);
      genes += velocity;
    });
    leap(engine, leaps_towards, 1 - fraction / 2);
  }

  /// The quantum-behaved move, for the particles that have a leader in the archive.
  void leap(Engine& engine, std::vector<Member> leaders, float beta) {
    std::vector<Member> leaping = all_members(particles_.size());
    std::erase_if(leaping, [&](Member particle) { return leaders[particle] == kNoLeap; });
    std::erase(leaders, kNoLeap);
    const Slots positions = engine.put(particles_.genes(Eigen::all, leaping));
    const Slots own = engine.put(bests_.genes(Eigen::all, leaping));
    const Slots led_by = engine.put(archive_.members().genes(Eigen::all, leaders));
    const Slot mean = engine.put(mean_genes(bests_.genes))[0];
    particles_.genes(Eigen::all, leaping) =
        engine.fetch(engine.make_unscored({.kind = Move::Kind::kQuantumLeap, .scale = beta},
                                          operands_of(positions, own, led_by, mean)));
  }

  Settings settings_;
  Population particles_;
  Population bests_;
  Columns velocities_;
  Population before_;
  Archive archive_;
  std::vector<QAgent> agents_;
  std::vector<int> states_;
  std::vector<int> actions_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "mcmopso-rl-like",
          .source = "A reconstruction of Zhang et al. 2022: particles that learn how to move",
          .least_population = 1,
          .parameters = {kInertia, kSpeedLimit, kDiscount, kCuriosity, kFirstRate, kLastRate},
          .start = start_as<McmopsoRl>};
}

}  // namespace pathfront::mcmopso_rl_like
