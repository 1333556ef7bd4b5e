// NMOPSO. Duong, Bui and Phung: Navigation variable-based multi-objective particle swarm
// optimization for UAV path planning with kinematic constraints.
//
// A particle swarm whose leaders come from the sparse cells of a grid over the repository of
// non-dominated paths. The navigation variables are an encoding of the problem, so they do not
// appear here, and any algorithm can use them.

#include "algorithms/published/nmopso.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "algorithms/selection/hypergrid.h"
#include "algorithms/selection/mating.h"
#include "algorithms/selection/subpopulation.h"
#include "algorithms/variation/move.h"
#include "algorithms/variation/operands.h"
#include "algorithms/variation/swarm.h"

namespace pathfront::nmopso {
namespace {

constexpr Parameter kRepository{"repository", 50, 1, 1e8, "most members of the repository", true};
constexpr Parameter kDivisions{"divisions", 7, 2, 1000, "grid cells along an objective", true};
constexpr Parameter kLeaderPressure{"leader_pressure", 2, 0, 100,
                                    "the higher, the more leaders come from sparse cells"};
constexpr Parameter kMutationCoefficient{"mutation_coefficient", 5, 0, 1e6,
                                         "the mutation's gain is tanh(this / occupied cells)"};
constexpr Parameter kMutationDecay{"mutation_decay", 2, 0, 100,
                                   "chance of mutation: (fraction of the iterations left)^this"};
constexpr Parameter kByViolation{"by_violation",
                                 std::nullopt,
                                 0,
                                 1,
                                 "1 compares personal bests and mutants by violation, 0 by the "
                                 "authors' rule; by default 0 for a path, and otherwise 1",
                                 true};
constexpr Parameter kStallGenerations{
    "stall_generations",
    50,
    1,
    1e6,
    "iterations without progress after which a swarm with no feasible path is drawn again",
    true};
constexpr Parameter kZoneWeight{
    "zone_weight", std::nullopt, 0.001, 1000,
    "weight of the zones' violation until a path is feasible; by default 1 / zones"};

/// The authors' rule gives a particle no pull towards a small feasible region, which the test
/// problems need.
Dominance chosen_dominance(const Problem* problem, const Settings& settings) {
  if (settings.value_or(kByViolation, problem == nullptr ? 1 : 0) == 1) return {};
  return InfiniteCostDominance(problem);
}

void weigh_violations(Population& population, const Eigen::ArrayXf& weights) {
  for_each_item(population.size(), [&](Member i) {
    if (population.violation[i] == Engine::kUnscored) return;
    population.violation[i] = (population.violations.col(i) * weights).sum();
  });
}

class Nmopso final : public Algorithm {
 public:
  Nmopso(Engine& engine, const Settings& settings)
      : settings_(settings),
        schedule_(settings),
        shape_{.divisions = static_cast<int>(settings[kDivisions]), .padded = true},
        dominance_(chosen_dominance(engine.problem(), settings)),
        limit_weights_(limit_weights(engine, settings)),
        stagnation_(static_cast<Index>(settings[kStallGenerations])),
        swarm_(engine, engine.draw_resident(settings.population)),
        repository_(static_cast<Index>(settings[kRepository])) {
    Random random = engine.random();
    update_repository(random);
  }

  void step(Engine& engine, const Progress& progress) override {
    Random random = engine.random();
    const double elapsed = fraction_of_iterations((progress.share - drawn_at_) / (1 - drawn_at_),
                                                  settings_[kMutationDecay]);
    if (is_trapped(elapsed) && progress.share < 1) {
      return draw_again(engine, progress.share, random);
    }
    const Hypergrid grid(repository_.members().objectives, shape_);
    const Leaders leaders(repository_.members().slots,
                          grid.point_weights(crowd_measures(grid, settings_[kLeaderPressure])));
    swarm_.move_and_score(engine, schedule_.at(elapsed), leaders);
    mutate(engine, std::pow(1 - elapsed, settings_[kMutationDecay]),
           mutation_gain(settings_[kMutationCoefficient], grid.cells()), random);
    swarm_.update_personal_bests(engine, dominance_);
    update_repository(random);
  }

  Population best() const override {
    if (has_feasible_leaders()) return repository_.members();
    Population members = merge(repository_.members(), abandoned_);
    weigh_violations(members, Eigen::ArrayXf::Ones(limit_weights_.size()));
    return members;
  }
  Population current_population() const override { return swarm_.particles; }
  void visit(StateVisitor& visitor) override {
    visitor(swarm_, repository_, stagnation_, drawn_at_, abandoned_);
  }

 private:
  /// A mutant replaces its particle only if it wins the comparison with it.
  void mutate(Engine& engine, double chance, float gain, Random& random) {
    Population& particles = swarm_.particles;
    const std::vector<Member> chosen = each_with_chance(particles.size(), chance, random);
    engine.make(
        {.kind = Move::Kind::kMutatePoint, .scale = gain, .width = genes_of_a_point(engine)},
        operands_of(slots_of(particles, chosen), slots_of(swarm_.bests, chosen)), mutants_);
    for_each_item(mutants_.size(), random, [&](Member i, Random& coin) {
      if (replaces_incumbent(mutants_, i, particles, chosen[i], coin, dominance_)) {
        particles.assign(chosen[i], mutants_, i);
      }
    });
  }

  bool has_feasible_leaders() const {
    return repository_.members().size() > 0 && repository_.members().feasible(0);
  }

  /// Whether the swarm has lost its inertia with no path feasible, and the least violation has
  /// stopped falling. Call it once an iteration.
  bool is_trapped(double elapsed) {
    constexpr double kSettled = 0.2;  // By default, the inertia is 0.13 by then.
    if (has_feasible_leaders()) return false;
    const Eigen::ArrayXf least = repository_.members().violation.head(1);
    return stagnation_.stagnated(least, 0.01F * least) && elapsed > kSettled;
  }

  /// Starts afresh on the rest of the budget. The old leaders would only lead back into the trap.
  void draw_again(Engine& engine, double share, Random& random) {
    swarm_ = Swarm(engine, engine.draw_resident(settings_.population));
    drawn_at_ = share;
    abandoned_ = merge(abandoned_, pick(repository_.members(), std::array{Member{0}}));
    repository_ = Archive(static_cast<Index>(settings_[kRepository]));
    update_repository(random);
  }

  /// Until a path is feasible, the repository holds those of the least weighted violation.
  void update_repository(Random& random) {
    const Truncation truncate = from_fullest_cells(shape_, random);
    if (has_feasible_leaders()) return repository_.add(swarm_.particles, truncate);
    Population weighted = swarm_.particles;
    weigh_violations(weighted, limit_weights_);
    repository_.add(weighted, truncate);
  }

  Settings settings_;
  PsoSchedule schedule_;
  GridShape shape_;
  Dominance dominance_;
  Eigen::ArrayXf limit_weights_;
  StagnationTest stagnation_;
  double drawn_at_ = 0;  ///< The share of the budget at which the swarm and its schedule began.
  Swarm swarm_;
  Population mutants_;
  Archive repository_;
  Population abandoned_;  ///< The least infeasible path of each earlier swarm.
};

}  // namespace

InfiniteCostDominance::InfiniteCostDominance(const Problem* problem) {
  if (problem == nullptr) return;
  constexpr auto kInfiniteTerms = std::to_array<std::pair<Limit, Term>>({
      {Limit::kLeg, Term::kDetour},
      {Limit::kZones, Term::kZoneProximity},
      {Limit::kClearance, Term::kHeightDeviation},
      {Limit::kMaxHeight, Term::kHeightDeviation},
  });
  const std::vector<Limit> limits = problem->active_limits();
  for (const auto& [limit, term] : kInfiniteTerms) {
    const Index row = std::ranges::find(limits, limit) - limits.begin();
    if (row == std::ssize(limits)) continue;
    for (Index objective = 0; objective < std::ssize(problem->objectives); ++objective) {
      if (std::ranges::count(problem->objectives[objective].terms, term, &WeightedTerm::term) > 0) {
        infinite_costs_.push_back({objective, row});
      }
    }
  }
}

bool InfiniteCostDominance::operator()(const Population& first, Index i, const Population& second,
                                       Index j) const {
  if (!first.feasible(i)) return false;
  if (second.feasible(j)) return dominates(first.objectives.col(i), second.objectives.col(j));
  for (Index objective = 0; objective < first.objectives.rows(); ++objective) {
    if (first.objectives(objective, i) <= second.objectives(objective, j)) continue;
    const auto applies = [&](const InfiniteCost& cost) {
      return cost.objective == objective && second.violations(cost.limit, j) > 0;
    };
    if (std::ranges::none_of(infinite_costs_, applies)) return false;
  }
  return true;
}

double fraction_of_iterations(double budget_share, double mutation_decay) {
  // Up to the fraction t of the iterations, a particle costs the integral of 1 + (1 - t)^decay.
  const double power = mutation_decay + 1;
  const auto cost = [power](double t) { return t + (1 - std::pow(1 - t, power)) / power; };
  // The cost is concave, so Newton's method rises to the root without passing it.
  double t = 0;
  for (int step = 0; step < 6; ++step) {
    t += (budget_share * cost(1) - cost(t)) / (1 + std::pow(1 - t, mutation_decay));
    t = std::min(t, 1.0);
  }
  return t;
}

Eigen::ArrayXf limit_weights(const Engine& engine, const Settings& settings) {
  Eigen::ArrayXf weights = Eigen::ArrayXf::Ones(engine.space().limits);
  const Problem* problem = engine.problem();
  if (problem == nullptr || problem->zones.empty()) return weights;
  const std::vector<Limit> limits = problem->active_limits();
  weights[std::ranges::find(limits, Limit::kZones) - limits.begin()] = static_cast<float>(
      settings.value_or(kZoneWeight, 1 / static_cast<double>(problem->zones.size())));
  return weights;
}

AlgorithmInfo info() {
  return {.name = "nmopso",
          .source = "Duong, Bui and Phung: a swarm with a hypergrid and region-based mutation",
          .least_population = 1,
          .parameters = PsoSchedule::parameters({kRepository, kDivisions, kLeaderPressure,
                                                 kMutationCoefficient, kMutationDecay, kByViolation,
                                                 kZoneWeight, kStallGenerations}),
          .start = start_as<Nmopso>};
}

}  // namespace pathfront::nmopso
