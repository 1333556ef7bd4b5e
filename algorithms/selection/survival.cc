#include "algorithms/selection/survival.h"

#include <algorithm>

#include "kernels/parallel.h"

namespace pathfront {

std::span<const Member> Survival::choose(const Scores& scores, Index count) {
  fitness_.assign(scores.size(), kLoser);
  judge(scores, std::min(count, scores.size()), fitness_);
  chosen_.resize(scores.size());
  std::size_t kept = 0;
  for (Member member = 0; member < scores.size(); ++member) {
    const double fitness = fitness_[member];
    chosen_[kept] = member;
    fitness_[kept] = fitness;
    kept += fitness >= 0 ? 1 : 0;
  }
  chosen_.resize(kept);
  fitness_.resize(kept);
  return chosen_;
}

void Survival::select(Population& population, const Joined& children, Violation violation) {
  const Index rows = population.objectives.rows();
  objectives_.resize(rows + (violation == Violation::kAsObjective ? 1 : 0),
                     population.size() + children.size());
  violation_.clear();
  const auto take_scores = [&](const Population& part, Index at) {
    if (violation == Violation::kAsObjective) {
      objectives_.block(0, at, rows, part.size()) = part.objectives;
      objectives_.row(rows).segment(at, part.size()) = part.violation;
    } else {
      std::copy_n(part.objectives.data(), part.objectives.size(), &objectives_(0, at));
    }
    if (violation == Violation::kDecides) {
      violation_.insert(violation_.end(), part.violation.data(),
                        part.violation.data() + part.size());
    }
  };
  Joined(population).for_each_part(take_scores);
  children.for_each_part(take_scores, population.size());
  select(population, children, Scores{objectives_, violation_});
}

void Survival::select(Population& population, const Joined& children, const Scores& both) {
  const Index size = population.size();
  fitness_.assign(both.size(), kLoser);
  judge(both, size, fitness_);

  // Lists are written without a branch on who won, which could not be predicted.
  const auto list = [this](std::vector<Member>& members, Index begin, Index end, bool winners) {
    members.resize(end - begin);
    std::size_t count = 0;
    for (Index member = begin; member < end; ++member) {
      members[count] = static_cast<Member>(member - begin);
      count += (fitness_[member] >= 0) == winners ? 1 : 0;
    }
    members.resize(count);
  };
  list(vacancies_, 0, size, false);
  list(chosen_, size, both.size(), true);

  constexpr Index kCopiesForAThread = 4096;
  parallel_for(std::ssize(chosen_), kCopiesForAThread, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      children.copy(chosen_[i], population, vacancies_[i]);
      fitness_[vacancies_[i]] = fitness_[size + chosen_[i]];
    }
  });
  fitness_.resize(size);
}

}  // namespace pathfront
