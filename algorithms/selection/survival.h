#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "algorithms/selection/dominance.h"
#include "algorithms/selection/joined.h"
#include "kernels/state_visitor.h"

namespace pathfront {

/// The part that the limits play in a selection.
enum class Violation : std::uint8_t {
  kDecides,      ///< Feasible beats infeasible, and less violation beats more.
  kIgnored,      ///< Only the objectives count.
  kAsObjective,  ///< The violation is one more objective.
};

/// Environmental selection: chooses the survivors, and gives each a fitness for the next
/// tournament. It keeps the fitness and its buffers between calls, so each population should have
/// its own.
class Survival {
 public:
  virtual ~Survival() = default;

  /// The best `count` members, or all if there are fewer, ascending. Valid until the next call.
  std::span<const Member> choose(const Scores& scores, Index count);

  /// Keeps the best of `population` and `children` at the population's size. A child that wins
  /// overwrites a member that loses, and no other genes move.
  void select(Population& population, const Joined& children,
              Violation violation = Violation::kDecides);
  /// The same, but compares by `both`: the population's scores followed by the children's.
  void select(Population& population, const Joined& children, const Scores& both);
  /// Gives a population its fitness without selecting, as the first tournament needs.
  void rate(Population& population, Violation violation = Violation::kDecides) {
    select(population, {}, violation);
  }

  /// The fitness of each survivor of the last call, in their order. Less is better.
  std::span<const double> fitness() const { return fitness_; }
  /// The children that survived the last `select`, and the population's indices that they took.
  std::span<const Member> winners() const { return chosen_; }
  std::span<const Member> vacancies() const { return vacancies_; }

  void visit(StateVisitor& visitor) { visitor(fitness_); }

 protected:
  static constexpr double kLoser = -1;

 private:
  void judge_all(const Scores& scores, Index count);
  void admit_winners(Population& population, const Joined& children);
  /// For work that takes much memory. It comes before the fitness takes any.
  virtual void prepare_to_judge(const Scores& /*scores*/, Index /*count*/) {}
  /// Gives a fitness of at least 0 to exactly `count` members. All are `kLoser` at first.
  virtual void judge(const Scores& scores, Index count, std::span<double> fitness) = 0;

  Columns objectives_;
  std::vector<float> violation_;
  std::vector<double> fitness_;
  std::vector<Member> chosen_;
  std::vector<Member> vacancies_;
};

}  // namespace pathfront
