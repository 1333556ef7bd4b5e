#include "algorithms/selection/survival.h"

#include <algorithm>

#include "kernels/parallel_lists.h"

namespace pathfront {

void Survival::judge_all(const Scores& scores, Index count) {
  release_if_huge(fitness_, chosen_, vacancies_);
  prepare_to_judge(scores, count);
  fitness_.assign(scores.size(), kLoser);
  judge(scores, count, fitness_);
}

std::span<const Member> Survival::choose(const Scores& scores, Index count) {
  judge_all(scores, std::min(count, scores.size()));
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
  violation_.resize(violation == Violation::kDecides ? objectives_.cols() : 0);
  const auto take_scores = [&](const Population& part, Index start) {
    parallel_for(part.size(), kItemsForAThread, [&](Index begin, Index end) {
      const Index at = start + begin;
      const Index size = end - begin;
      if (violation == Violation::kAsObjective) {
        objectives_.block(0, at, rows, size) = part.objectives.middleCols(begin, size);
        objectives_.row(rows).segment(at, size) = part.violation.segment(begin, size);
      } else {
        std::copy_n(&part.objectives(0, begin), rows * size, &objectives_(0, at));
      }
      if (!violation_.empty()) std::copy_n(&part.violation[begin], size, &violation_[at]);
    });
  };
  Joined(population).for_each_part(take_scores);
  children.for_each_part(take_scores, population.size());
  judge_all(Scores{objectives_, violation_}, population.size());
  if (is_huge(fitness_)) objectives_ = Columns();
  release_if_huge(violation_);
  admit_winners(population, children);
}

void Survival::select(Population& population, const Joined& children, const Scores& both) {
  judge_all(both, population.size());
  admit_winners(population, children);
}

void Survival::admit_winners(Population& population, const Joined& children) {
  const Index size = population.size();
  list_where(size, [&](Member member) { return fitness_[member] < 0; }, vacancies_);
  list_where(children.size(), [&](Member child) { return fitness_[size + child] >= 0; }, chosen_);
  parallel_for(std::ssize(chosen_), kItemsForAThread / 4, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      children.copy(chosen_[i], population, vacancies_[i]);
      fitness_[vacancies_[i]] = fitness_[size + chosen_[i]];
    }
  });
  fitness_.resize(size);
  if (is_huge(fitness_)) {
    fitness_.shrink_to_fit();
    return_freed_memory();
  }
}

}  // namespace pathfront
