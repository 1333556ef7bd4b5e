#include "tests/algorithms/textbook.h"

#include <gmock/gmock.h>

#include <vector>

#include "algorithms/registry.h"
#include "algorithms/selection/keys.h"

namespace pathfront::test {

BoxProblem constr() {
  const auto function = [](const BoxGenes& x, BoxScores& scores) {
    scores.objectives << x.row(0), (1 + x.row(1)) / x.row(0);
    scores.constraints << 6 - x.row(1) - 9 * x.row(0), 1 + x.row(1) - 9 * x.row(0);
  };
  Points front(2, 200);
  front.row(0).setLinSpaced(7.0 / 18, 1);
  front.row(1) = (7 - 9 * front.row(0)).max(1) / front.row(0);
  return {Eigen::Array2d(0.1, 0), Eigen::Array2d(1, 5), 2, 2, function, front};
}

SearchResult solve(std::string_view algorithm, const BoxProblem& problem, const Settings& settings,
                   std::int64_t evaluations, std::uint64_t seed) {
  const AlgorithmInfo& info = algorithm_named(algorithm);
  check_settings(info, settings);
  BoxEngine engine(problem, seed);
  return run_search(engine, info, settings, {.evaluations = evaluations});
}

double distance_to_front(const Population& found, const BoxProblem& problem) {
  constexpr Index kEnoughTargets = 200;
  const Points& all = problem.true_front;
  const Points targets =
      all(Eigen::all, Eigen::seq(0, all.cols() - 1, all.cols() / kEnoughTargets));
  const Eigen::ArrayXd range = all.rowwise().maxCoeff() - all.rowwise().minCoeff();
  std::vector<Member> feasible = all_members(found.size());
  std::erase_if(feasible, [&found](Member member) { return !found.feasible(member); });
  const Points points = found.objectives(Eigen::all, feasible).cast<double>();
  return igd(points.colwise() / range, targets.colwise() / range);
}

double distance_to_front(std::string_view algorithm, const BoxProblem& problem, Index population,
                         std::int64_t evaluations, std::uint64_t seed) {
  return distance_to_front(solve(algorithm, problem, {population}, evaluations, seed).best,
                           problem);
}

Columns columns_of(std::initializer_list<std::initializer_list<float>> points) {
  return Columns(points).transpose();
}

Columns random_points(Random& random, Index objectives, Index count, Index levels) {
  Columns points(objectives, count);
  for (Index i = 0; i < points.size(); ++i) points(i) = static_cast<float>(random.below(levels));
  return points;
}

Population population_of(const Columns& objectives, std::span<const float> violation,
                         float first_gene) {
  const Index size = objectives.cols();
  Population population{Columns(1, size), objectives, Columns(1, size), Eigen::ArrayXf(size)};
  for (Index i = 0; i < size; ++i) {
    population.genes(i) = first_gene + static_cast<float>(i);
    population.violations(i) = population.violation[i] = violation.empty() ? 0 : violation[i];
  }
  return population;
}

Eigen::ArrayXf array_of(std::initializer_list<float> values) { return columns_of({values}); }

void expect_values(const Eigen::ArrayXf& actual, const std::vector<float>& expected) {
  EXPECT_THAT(std::vector(actual.data(), actual.data() + actual.size()),
              testing::Pointwise(testing::FloatNear(1e-5F), expected));
}

std::int64_t cost_of_a_step(std::string_view name, double share) {
  BoxEngine engine(zdt1(10));
  const AlgorithmInfo& info = algorithm_named(name);
  const auto algorithm = info.start(engine, {info.default_population});
  const std::int64_t before = engine.evaluations();
  algorithm->step(engine, {.share = share});
  return engine.evaluations() - before;
}

std::vector<float> first_genes(const Population& population) {
  return {population.genes.data(), population.genes.data() + population.size()};
}

}  // namespace pathfront::test
