#include "algorithms/variation/swarm.h"

#include <cmath>
#include <utility>

#include "algorithms/selection/dominance.h"
#include "algorithms/variation/move.h"
#include "algorithms/variation/operands.h"

namespace pathfront {
namespace {

Move flight(const PsoCoefficients& coefficients, const Leaders& leaders) {
  return {.kind = Move::Kind::kFly,
          .pso = coefficients,
          .entries = static_cast<int>(leaders.wheel().size())};
}

}  // namespace

PsoSchedule::PsoSchedule(const Settings& settings)
    : first_{.inertia = static_cast<float>(settings[kInertia]),
             .cognitive = static_cast<float>(settings[kCognitive]),
             .social = static_cast<float>(settings[kSocial]),
             .speed_limit = static_cast<float>(settings[kSpeedLimit])},
      damping_(settings[kDamping]) {}

PsoCoefficients PsoSchedule::at(double fraction) const {
  constexpr double kPublishedIterations = 500;
  PsoCoefficients coefficients = first_;
  coefficients.inertia *= static_cast<float>(std::pow(damping_, kPublishedIterations * fraction));
  return coefficients;
}

bool replaces_incumbent(const Population& candidates, Index candidate, const Population& incumbents,
                        Index incumbent, Random& random, const Dominance& dominance) {
  const auto beats = [&](const Population& first, Index i, const Population& second, Index j) {
    return dominance ? dominance(first, i, second, j) : dominates(first, i, second, j);
  };
  if (beats(candidates, candidate, incumbents, incumbent)) return true;
  if (candidates.violation[candidate] == Engine::kUnscored) return false;
  return !beats(incumbents, incumbent, candidates, candidate) && random.chance(0.5);
}

Leaders::Leaders(const Slots& slots, const Eigen::ArrayXf& weights) : wheel_(slots.size()) {
  const double total = weights.cast<double>().sum();
  double so_far = 0;
  for (Index i = 0; i < slots.size(); ++i) {
    so_far += weights[i];
    wheel_[i] = {slots[i], static_cast<float>(so_far / total)};
  }
}

Swarm::Swarm(Engine& engine, Population drawn)
    : particles(std::move(drawn)), bests(particles), velocities(zeros(engine, particles.size())) {}

void Swarm::move_and_score(Engine& engine, const PsoCoefficients& coefficients,
                           const Leaders& leaders) {
  engine.make(flight(coefficients, leaders), operands_of(particles.slots, velocities, bests.slots),
              particles, table_of(leaders.wheel()));
}

void Swarm::move(Engine& engine, const PsoCoefficients& coefficients, const Leaders& leaders) {
  particles.slots = engine.make_unscored(flight(coefficients, leaders),
                                         operands_of(particles.slots, velocities, bests.slots),
                                         table_of(leaders.wheel()));
}

void Swarm::update_personal_bests(Engine& engine, const Dominance& dominance) {
  for_each_chunk(engine, particles.size(), [&](Index begin, Index end, GeneRng& rng) {
    for (Index i = begin; i < end; ++i) {
      if (replaces_incumbent(particles, i, bests, i, rng, dominance)) bests.assign(i, particles, i);
    }
  });
}

}  // namespace pathfront
