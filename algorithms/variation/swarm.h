#pragma once

#include <functional>
#include <vector>

#include "algorithms/algorithm.h"

namespace pathfront {

/// The PSO parameters of an algorithm, and the coefficients that they give as the search goes on.
/// The defaults are those of the NMOPSO paper's experiments.
class PsoSchedule {
 public:
  static constexpr Parameter kInertia{"inertia", 1, 0, 2, "weight of the old velocity at first"};
  static constexpr Parameter kDamping{"damping", 0.98, 0, 1,
                                      "factor on the inertia for each 500th of the budget"};
  static constexpr Parameter kCognitive{"cognitive", 1.5, 0, 4,
                                        "attraction to a particle's personal best"};
  static constexpr Parameter kSocial{"social", 1.5, 0, 4, "attraction to the leader"};
  static constexpr Parameter kSpeedLimit{"speed_limit", 0.5, 0, 1,
                                         "longest step, as a fraction of a gene's range"};

  /// These five followed by `others`, for `AlgorithmInfo::parameters`.
  static std::vector<Parameter> parameters(std::vector<Parameter> others = {}) {
    others.insert(others.begin(), {kInertia, kDamping, kCognitive, kSocial, kSpeedLimit});
    return others;
  }

  explicit PsoSchedule(const Settings& settings);
  /// The coefficients when this fraction of the budget is spent.
  PsoCoefficients at(double fraction) const;

 private:
  PsoCoefficients first_;
  double damping_;
};

/// Whether an individual of one population dominates one of another. An empty one stands for
/// constrained dominance, under which less violation wins.
using Dominance = std::function<bool(const Population&, Index, const Population&, Index)>;

/// Whether a candidate replaces an incumbent: yes if it dominates, no if it is dominated or was not
/// scored, and otherwise with probability 1/2.
bool replaces_incumbent(const Population& candidates, Index candidate, const Population& incumbents,
                        Index incumbent, Random& random, const Dominance& dominance = {});

/// The individuals from which each particle draws its leader by roulette.
class Leaders {
 public:
  explicit Leaders(Slot only) : wheel_{{only, 1}} {}
  /// The weights must not be negative, and one at least positive.
  Leaders(const Slots& slots, const Eigen::ArrayXf& weights);

  /// The table of `Move::Kind::kFly`.
  const std::vector<WeightedSlot>& wheel() const { return wheel_; }

 private:
  std::vector<WeightedSlot> wheel_;
};

/// Resident particles with their velocities and personal bests. It starts at rest.
struct Swarm {
  Swarm(Engine& engine, Population drawn);

  /// Moves each particle towards its own best and a leader, and scores it.
  void move_and_score(Engine& engine, const PsoCoefficients& coefficients, const Leaders& leaders);
  /// The same without scoring: the particles keep their old scores.
  void move(Engine& engine, const PsoCoefficients& coefficients, const Leaders& leaders);
  /// Makes each particle's position its personal best, if it `replaces_incumbent`.
  void update_personal_bests(Engine& engine, const Dominance& dominance = {});

  void visit(StateVisitor& visitor) {
    visitor(particles, bests);
    visitor.slots(velocities);
  }

  Population particles;
  Population bests;
  Slots velocities;
};

}  // namespace pathfront
