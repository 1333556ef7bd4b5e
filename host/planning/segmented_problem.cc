#include "host/planning/segmented_problem.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "host/io/size_limits.h"
#include "host/planning/front_sum.h"
#include "host/planning/routes.h"
#include "kernels/engine.h"
#include "kernels/reference/scorer.h"

namespace pathfront {
namespace {

/// Of an objective or a constraint.
template <class Sum>
bool adds_up(const Sum& sum) {
  return !sum.callback && std::ranges::all_of(sum.terms, [](const WeightedTerm& part) {
    return info_of(part.term).additive;
  });
}

bool have_same_terms(const Objective& objective, const Constraint& constraint) {
  const auto fields = [](const WeightedTerm& part) { return std::pair(part.term, part.weight); };
  return std::ranges::equal(objective.terms, constraint.terms, {}, fields, fields);
}

Population scored_in_double(const Problem& problem, Columns genes) {
  const std::vector<double> numbers(genes.data(), genes.data() + genes.size());
  const std::vector<reference::Score> scores = score_in_double(problem, numbers);
  const Index count = genes.cols();
  Population scored{std::move(genes), Columns(std::ssize(problem.objectives), count),
                    Columns(std::ssize(problem.limit_names()), count), Eigen::ArrayXf(count)};
  for (Index i = 0; i < count; ++i) {
    std::ranges::copy(scores[i].objectives, &scored.objectives(0, i));
    std::ranges::copy(scores[i].violations, &scored.violations(0, i));
    scored.violation[i] = static_cast<float>(scores[i].violation);
  }
  return scored;
}

Member least_violating(const Population& population) {
  Index least = 0;
  population.violation.minCoeff(&least);
  return static_cast<Member>(least);
}

}  // namespace

SegmentedProblem::SegmentedProblem(const Scenario& scenario, Problem whole)
    : scenario_(scenario), whole_(std::move(whole)), summed_(whole_) {
  std::vector<Objective>& sums = summed_.objectives;
  separable_ = std::ranges::all_of(sums, adds_up<Objective>);
  std::erase_if(sums, [](const Objective& objective) { return objective.callback != nullptr; });
  if (sums.empty()) sums.push_back({"length", {{Term::kLength}}});
  most_.assign(sums.size(), HUGE_VAL);

  const Problem searched = with_search_slack(whole_);
  for (const Constraint& constraint : std::exchange(summed_.constraints, {})) {
    const auto is_same = [&](const Objective& sum) { return have_same_terms(sum, constraint); };
    const std::size_t row = std::ranges::find_if(sums, is_same) - sums.begin();
    const bool bounds_sum = constraint.max && adds_up(constraint) && row < size_limits::kObjectives;
    separable_ = separable_ && bounds_sum && !constraint.min;
    if (!bounds_sum) continue;
    if (row == sums.size()) {
      sums.push_back({constraint.name, constraint.terms});
      most_.push_back(HUGE_VAL);
    }
    most_[row] = std::min(most_[row], searched.enforced_bounds(constraint).high);
  }
  segments_ = segments_of(summed_);
}

std::vector<double> SegmentedProblem::genes_of(const Segment& segment,
                                               std::span<const double> candidates) const {
  std::vector<double> genes;
  for (; !candidates.empty(); candidates = candidates.subspan(whole_.genes())) {
    const auto own = candidates.subspan(segment.first_gene(), segment.problem.genes());
    genes.insert(genes.end(), own.begin(), own.end());
  }
  return genes;
}

Population SegmentedProblem::options_for(const Segment& segment, Population found,
                                         int count) const {
  // The segment as a flight of its own. It includes the fixed legs at its stops, since a plane's
  // turns onto them must hold as flown too.
  Problem problem = segment.problem;
  const bool leads_in = problem.before_start && segment.first_sample > 0;
  if (leads_in) {
    problem.fixed_points.push_back({std::exchange(problem.start, *problem.before_start), 1});
    problem.before_start.reset();
    ++problem.points;
  }
  if (problem.after_goal && segment.last_sample() <= whole_.points) {
    ++problem.points;
    problem.fixed_points.push_back(
        {std::exchange(problem.goal, *problem.after_goal), problem.points});
    problem.after_goal.reset();
  }
  const Index first = leads_in ? 3 : 0;
  const Index genes = segment.problem.genes();
  const Columns own = std::exchange(found.genes, Columns::Zero(problem.genes(), found.size()));
  found.genes.middleRows(first, genes) = own;
  Scenario alone = scenario_;
  alone.flights = {{problem, problem.performance.airspeed}};

  const std::vector<Route> routes = front_routes(alone, 0, found, count);
  if (routes.empty()) {
    const Member least = least_violating(found);
    return {own.col(least), found.objectives.col(least)};
  }
  Population options{Columns(genes, std::ssize(routes)),
                     Columns(found.objectives.rows(), std::ssize(routes))};
  for (Index i = 0; i < options.size(); ++i) {
    std::copy_n(scenario_.to_problem_genes(routes[i].genes).begin() + first, genes,
                &options.genes(0, i));
    std::ranges::copy(routes[i].objectives, &options.objectives(0, i));
  }
  return options;
}

void SegmentedProblem::write_fixed_points(Columns& genes) const {
  if (genes.size() == 0) return;
  for (const auto& [at, sample, turns_on_spot] : whole_.fixed_points) {
    genes.middleRows<3>(3 * Index{sample - 1}).colwise() =
        Eigen::Array3d(at.x, at.y, at.z).cast<float>();
  }
}

Columns SegmentedProblem::joined_genes(std::span<const Population> options,
                                       std::span<const std::vector<Member>> choices) const {
  Columns genes(whole_.genes(), std::ssize(choices));
  for (Index i = 0; i < genes.cols(); ++i) {
    for (std::size_t k = 0; k < segments_.size(); ++k) {
      genes.col(i).segment(segments_[k].first_gene(), segments_[k].problem.genes()) =
          options[k].genes.col(choices[i][k]);
    }
  }
  write_fixed_points(genes);
  return genes;
}

/// The whole differs from the sum of its segments by a constant, for the fixed legs, the holds and
/// the landings. Any one path shows how much that is.
Eigen::ArrayXf SegmentedProblem::bounds_on_sums(std::span<const Population> options) const {
  const std::array firsts = {std::vector<Member>(segments_.size())};
  Eigen::ArrayXf most =
      Eigen::Map<const Eigen::ArrayXd>(most_.data(), std::ssize(most_)).cast<float>() -
      scored_in_double(summed_, joined_genes(options, firsts)).objectives.col(0);
  for (const Population& own : options) most += own.objectives.col(0);
  return most;
}

Population SegmentedProblem::join(std::span<const Population> found, int count) const {
  // The sums of several fronts are far denser than any one of them, so each can be coarser.
  constexpr int kLeastOptions = 25;
  constexpr int kMostOptions = 400;
  const auto is_unscored = [](const Population& own) {
    return !(own.violation < Engine::kUnscored / 2).any();
  };
  if (std::ranges::any_of(found, is_unscored)) return {};
  const int each =
      std::clamp(2 * count / static_cast<int>(segments_.size()), kLeastOptions, kMostOptions);
  std::vector<Population> options;
  std::vector<Columns> fronts;
  options.reserve(found.size());
  fronts.reserve(found.size());
  for (std::size_t k = 0; k < found.size(); ++k) {
    fronts.push_back(options.emplace_back(options_for(segments_[k], found[k], each)).objectives);
  }
  return scored_in_double(
      whole_, joined_genes(options, pareto_sum(fronts, bounds_on_sums(options), count)));
}

std::string failing_segment(const Flight& flight, const Population& population) {
  if (flight.stops.empty() || population.size() == 0) return "";
  const auto genes = population.genes.col(least_violating(population));
  for (Segment segment : segments_of(flight.problem)) {
    segment.problem.constraints.clear();
    const auto own = genes.segment(segment.first_gene(), segment.problem.genes());
    const std::vector<double> numbers(own.begin(), own.end());
    if (reference::Scorer(segment.problem).score_terms(numbers).feasible()) continue;
    return describe_segment(flight, segment);
  }
  return "";
}

}  // namespace pathfront
