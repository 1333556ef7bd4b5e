#pragma once

#include <deque>
#include <utility>

#include "algorithms/selection/keys.h"
#include "algorithms/selection/mating.h"
#include "algorithms/selection/survival.h"
#include "kernels/population.h"

namespace pathfront {

/// Drops the individuals that were not scored because the budget had ended. Their objectives mean
/// nothing, and would spoil the ranges of any set that they joined.
inline void drop_unscored(Population& batch) {
  batch.resize_like(batch, (batch.violation < Engine::kUnscored).count());
}

/// A population together with its `Survival`. It breeds by tournament on the fitness from its last
/// selection. Coevolutionary algorithms have two.
template <class Selection>
class Subpopulation {
 public:
  explicit Subpopulation(Population drawn, Violation violation = Violation::kDecides,
                         Selection selection = {})
      : members(std::move(drawn)), survival(std::move(selection)) {
    survival.rate(members, violation);
  }

  /// Scored children, valid until the next call: `count` of them, unless the budget ends.
  const Population& breed(Engine& engine, const Variation& variation, Index count) {
    mate_by_tournament(survival.fitness(), count, engine.next_draw(), matings_);
    engine.breed(members.genes, matings_, variation, children_);
    drop_unscored(children_);
    return children_;
  }

  void select(const Joined& children, Violation violation = Violation::kDecides) {
    survival.select(members, children, violation);
  }

  /// One generation on its own, of as many children as members.
  void evolve(Engine& engine, const Variation& variation) {
    select(breed(engine, variation, members.size()));
  }

  Index size() const { return members.size(); }
  void visit(StateVisitor& visitor) { visitor(members, survival); }

  Population members;
  Selection survival;

 private:
  Matings matings_;
  Population children_;
};

/// Breeds `count` children, half from each subpopulation. An odd one comes from the first.
template <class Selection>
Joined breed_both(Engine& engine, const Variation& variation, Subpopulation<Selection>& first,
                  Subpopulation<Selection>& second, Index count) {
  const Population& own = first.breed(engine, variation, count - count / 2);
  return {own, second.breed(engine, variation, count / 2)};
}

/// Detects stagnation: some statistics of a population, such as its mean objectives, stop changing.
class StagnationTest {
 public:
  explicit StagnationTest(Index generations) : generations_(generations) {}

  /// Call it once a generation. Returns whether every entry of `summary` is within `tolerance` of
  /// its value `generations` calls ago. If so, the history starts again.
  bool stagnated(Eigen::ArrayXf summary, const Eigen::ArrayXf& tolerance) {
    history_.push_back(std::move(summary));
    if (std::ssize(history_) <= generations_) return false;
    const bool still = ((history_.back() - history_.front()).abs() <= tolerance).all();
    history_.pop_front();
    if (still) history_.clear();
    return still;
  }

  void visit(StateVisitor& visitor) { visitor(history_); }

 private:
  Index generations_;
  std::deque<Eigen::ArrayXf> history_;
};

}  // namespace pathfront
