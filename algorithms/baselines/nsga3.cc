// NSGA-III. Deb and Jain 2014: An evolutionary many-objective optimization algorithm using
// reference-point-based nondominated sorting approach, part I. IEEE Transactions on Evolutionary
// Computation 18(4), 577-601. Constraints are handled as in part II (Jain and Deb 2014, 602-622).

#include "algorithms/baselines/nsga3.h"

#include <Eigen/LU>
#include <algorithm>
#include <numeric>
#include <utility>

#include "algorithms/algorithm.h"
#include "algorithms/selection/subpopulation.h"
#include "algorithms/selection/weights.h"
#include "algorithms/variation/genetic.h"

namespace pathfront::nsga3 {
namespace {

constexpr GeneticParameters kGenetic;

class Nsga3 final : public Algorithm {
 public:
  Nsga3(Engine& engine, const Settings& settings)
      : variation_(kGenetic.variation(settings, engine.space())),
        population_{
            engine.draw(settings.population), Violation::kDecides,
            NichedSurvival(engine.space().objectives, settings.population, engine.random())} {}

  void step(Engine& engine, const Progress& /*progress*/) override {
    population_.evolve(engine, variation_);
  }

  Population best() const override { return population_.members; }
  void visit(StateVisitor& visitor) override { visitor(population_); }

 private:
  Variation variation_;
  Subpopulation<NichedSurvival> population_;
};

}  // namespace

Eigen::ArrayXf intercepts_of(const Columns& points) {
  constexpr double kLeastIntercept = 1e-6;  // As a fraction of the greatest value.
  const Index objectives = points.rows();
  Eigen::ArrayXf greatest = points.rowwise().maxCoeff();
  greatest = (greatest > 0).select(greatest, 1);
  const Columns scaled = points.colwise() / greatest;

  Eigen::MatrixXd extremes(objectives, objectives);
  for (Index axis = 0; axis < objectives; ++axis) {
    Eigen::ArrayXf weights = Eigen::ArrayXf::Constant(objectives, kLeastWeight);
    weights[axis] = 1;
    Index extreme = 0;
    (scaled.colwise() / weights).colwise().maxCoeff().minCoeff(&extreme);
    extremes.row(axis) = scaled.col(extreme).cast<double>();
  }
  const Eigen::FullPivLU<Eigen::MatrixXd> plane(extremes);
  if (!plane.isInvertible()) return greatest;
  const Eigen::ArrayXd fractions = plane.solve(Eigen::VectorXd::Ones(objectives)).array().inverse();
  if (!fractions.allFinite() || fractions.minCoeff() < kLeastIntercept) return greatest;
  return greatest * fractions.cast<float>();
}

Columns NichedSurvival::normalised(const Scores& scores, std::span<const Member> members) {
  Columns points = scores.objectives(Eigen::all, members);
  points.colwise() -= ideal_.size() > 0 ? ideal_ : points.rowwise().minCoeff().eval();
  return points.colwise() / intercepts_of(points);
}

void NichedSurvival::judge(const Scores& scores, Index count, std::span<double> fitness) {
  if (count == 0) return;
  fronts_.sort(scores);
  for (const Member member : fronts_[0]) {
    if (scores.violation_of(member) > 0) break;
    if (ideal_.size() == 0) ideal_ = scores.objectives.col(member);
    ideal_ = ideal_.min(scores.objectives.col(member));
  }

  std::vector<Member> members;  // The first `accepted` are in the fronts that fit whole.
  Member accepted = 0;
  for (Index rank = 0; std::ssize(members) < count; ++rank) {
    accepted = static_cast<Member>(members.size());
    members.insert(members.end(), fronts_[rank].begin(), fronts_[rank].end());
  }
  const auto accept = [&](Member place) {
    fitness[members[place]] = scores.violation_of(members[place]);
  };
  const std::vector<Association> associations = lines_.associate(normalised(scores, members));
  std::vector<Member> niche_counts(lines_.size());
  for (Member place = 0; place < accepted; ++place) {
    accept(place);
    ++niche_counts[associations[place].line];
  }

  // Niching: a line takes its candidates in random order, except that a line with no member yet
  // takes the nearest one first.
  std::vector<Member> candidates(members.size() - accepted);
  std::iota(candidates.begin(), candidates.end(), accepted);
  random_.shuffle(candidates);
  std::vector<Member*> first_of(lines_.size());
  for (Member& candidate : candidates) {
    const Association& association = associations[candidate];
    Member*& first = first_of[association.line];
    if (first == nullptr) {
      first = &candidate;
    } else if (niche_counts[association.line] == 0 &&
               association.across < associations[*first].across) {
      std::swap(*first, candidate);
    }
  }
  std::ranges::for_each(
      fill_niches(candidates, associations, std::move(niche_counts), count - accepted, random_),
      accept);
}

AlgorithmInfo info() {
  return {.name = "nsga3",
          .source = "Jain and Deb 2014: non-dominated sorting and reference lines",
          .least_population = 2,
          .parameters = kGenetic.parameters(),
          .start = start_as<Nsga3>};
}

}  // namespace pathfront::nsga3
