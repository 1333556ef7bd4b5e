// TS-NSGA-II. Ming, Gong and Wang 2022: A two-stage evolutionary algorithm with balanced
// convergence and diversity for many-objective optimization. IEEE Transactions on Systems, Man, and
// Cybernetics: Systems 52(10), 6222-6234.

#include "algorithms/baselines/ts_nsga2.h"

#include <algorithm>
#include <utility>

#include "algorithms/algorithm.h"
#include "algorithms/selection/front.h"
#include "algorithms/selection/subpopulation.h"
#include "algorithms/variation/genetic.h"

namespace pathfront::ts_nsga2 {
namespace {

constexpr GeneticParameters kGenetic;
constexpr Parameter kFirstStage{
    "first_stage", std::nullopt, 0, 1,
    "fraction of the budget in the first stage; by default 1 - 0.6 / objectives"};

class TsNsga2 final : public Algorithm {
 public:
  TsNsga2(Engine& engine, const Settings& settings)
      : variation_(kGenetic.variation(settings, engine.space())),
        first_stage_(settings.value_or(kFirstStage, 1 - 0.6 / engine.space().objectives)),
        population_(engine.draw(settings.population), Violation::kDecides,
                    {engine.space().objectives, settings.population}) {}

  void step(Engine& engine, const Progress& progress) override {
    if (progress.share >= first_stage_) population_.survival.begin_second_stage();
    population_.evolve(engine, variation_);
  }

  Population best() const override { return population_.members; }
  void visit(StateVisitor& visitor) override { visitor(population_); }

 private:
  Variation variation_;
  double first_stage_;
  Subpopulation<TwoStageSurvival> population_;
};

/// Removes the next front from `unranked` and returns it. `beats` need not be transitive, so a
/// member that has lost is not compared again.
template <class Beats>
std::vector<Member> peel_front(std::vector<Member>& unranked, const Beats& beats) {
  std::vector<Member> front;
  std::vector<Member> rest;
  std::vector<char> lost(unranked.size());
  for (std::size_t i = 0; i < unranked.size(); ++i) {
    for (std::size_t j = i + 1; j < unranked.size() && lost[i] == 0; ++j) {
      if (lost[j] != 0) continue;
      if (beats(unranked[i], unranked[j])) {
        lost[j] = 1;
      } else if (beats(unranked[j], unranked[i])) {
        lost[i] = 1;
      }
    }
    (lost[i] != 0 ? rest : front).push_back(unranked[i]);
  }
  unranked = std::move(rest);
  return front;
}

}  // namespace

void TwoStageSurvival::judge(const Scores& scores, Index count, std::span<double> fitness) {
  if (count == 0) return;
  fronts_.sort(scores);
  if (second_stage_) {
    spread(scores, count, fitness);
  } else {
    converge(scores, count, fitness);
  }
}

void TwoStageSurvival::converge(const Scores& scores, Index count,
                                std::span<double> fitness) const {
  constexpr float kPenalty = 5;
  const Columns& objectives = scores.objectives;
  std::vector<Association> associations = lines_.associate(scaled_to_ranges(objectives));
  for (Index row = 0; row < objectives.rows(); ++row) {
    Association& extreme = associations[std::ranges::max(
        fronts_[0], {}, [&](Member member) { return objectives(row, member); })];
    extreme.along = extreme.across = 0;
  }
  const auto beats = [&](Member a, Member b) {
    if (scores.violation_of(a) != scores.violation_of(b)) {
      return scores.violation_of(a) < scores.violation_of(b);
    }
    if (dominates(objectives.col(a), objectives.col(b))) return true;
    return associations[a].line == associations[b].line &&
           associations[a].along + kPenalty * associations[a].across <
               associations[b].along + kPenalty * associations[b].across &&
           !dominates(objectives.col(b), objectives.col(a));
  };

  std::vector<Member> unranked = all_members(scores.size());
  for (Index rank = 0, room = count; room > 0; ++rank) {
    std::vector<Member> front = peel_front(unranked, beats);
    std::ranges::stable_sort(front, {}, [&](Member member) { return associations[member].across; });
    front.resize(std::min(room, std::ssize(front)));
    room -= std::ssize(front);
    for (const Member member : front) {
      fitness[member] = static_cast<double>(rank) + 1 - 1 / (1.0 + associations[member].across);
    }
  }
}

void TwoStageSurvival::spread(const Scores& scores, Index count, std::span<double> fitness) const {
  std::vector<Member> kept;
  std::vector<Member> candidates;
  for (Index rank = 0; std::ssize(kept) + std::ssize(candidates) < count; ++rank) {
    if (scores.violation_of(fronts_[rank].front()) >
        0) {  // Earlier fronts violate less: keep them.
      kept.insert(kept.end(), candidates.begin(), candidates.end());
      candidates.clear();
    }
    candidates.insert(candidates.end(), fronts_[rank].begin(), fronts_[rank].end());
  }
  for (Index line = 0; std::ssize(kept) < count; ++line) {
    const Columns points = scaled_to_ranges(scores.objectives(Eigen::all, candidates));
    const auto cosines = (points.colwise() * lines_.units().col(line)).colwise().sum() /
                         points.square().colwise().sum().sqrt().max(1e-12F);
    Index nearest = 0;
    cosines.maxCoeff(&nearest);
    kept.push_back(candidates[nearest]);
    candidates.erase(candidates.begin() + nearest);
  }

  const std::vector<Association> associations =
      lines_.associate(scaled_to_ranges(scores.objectives(Eigen::all, kept)));
  std::vector<Member> niche_counts(lines_.size());
  for (const Association& association : associations) ++niche_counts[association.line];
  const std::vector<Member> ranks = fronts_.ranks();
  for (Index i = 0; i < count; ++i) {
    fitness[kept[i]] =
        ranks[kept[i]] + niche_counts[associations[i].line] / static_cast<double>(count + 1);
  }
}

AlgorithmInfo info() {
  return {.name = "ts-nsga2",
          .source = "Ming et al. 2022: converges along reference lines, then spreads over them",
          .least_population = 2,
          .most_population = 1000,
          .parameters = kGenetic.parameters({kFirstStage}),
          .start = start_as<TsNsga2>};
}

}  // namespace pathfront::ts_nsga2
