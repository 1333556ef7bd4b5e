#include "host/planning/function_algorithm.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <string_view>
#include <utility>

#include "algorithms/selection/front.h"
#include "algorithms/selection/keys.h"
#include "host/io/size_limits.h"
#include "host/planning/gene_bounds.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

std::size_t hash_of_candidate(const Columns& genes, Index i) {
  const auto* bytes = reinterpret_cast<const char*>(&genes(0, i));
  return std::hash<std::string_view>()({bytes, genes.rows() * sizeof(float)});
}

std::uint64_t seed_of_search(const Draw& draw) {
  if (draw.flight == 0) return draw.seed;
  return Random(draw).below(std::numeric_limits<std::int32_t>::max());
}

template <class Number, class Array>
void append_all(const Array& array, std::vector<Number>& list) {
  std::transform(array.data(), array.data() + array.size(), std::back_inserter(list),
                 [](float value) { return static_cast<Number>(value); });
}

/// Adds candidates that lose every comparison, and have the worst objectives of the others.
void pad_with_unscored(const SearchSpace& space, Index count, Evaluation& scores) {
  const Eigen::ArrayXd worst =
      Eigen::ArrayXXd::Map(scores.objectives.data(), space.objectives, std::ssize(scores.violation))
          .rowwise()
          .maxCoeff();
  for (Index i = std::ssize(scores.violation); i < count; ++i) {
    scores.objectives.insert(scores.objectives.end(), worst.begin(), worst.end());
  }
  scores.violation.resize(count, Engine::kUnscored);
  scores.violations.resize(count * space.limits, Engine::kUnscored);
  scores.failures.resize(count * space.limits);
  scores.out_of_bounds.resize(count);
}

class FunctionSearch final : public Algorithm {
 public:
  FunctionSearch(const Scenario& scenario, SearchFunction function, Settings settings)
      : scenario_(scenario), function_(std::move(function)), settings_(std::move(settings)) {}

  void take_steps(Engine& engine, const NextStep& next) override {
    FunctionEngine own(scenario_, engine, settings_, next, best_);
    own.finish(function_(own));
  }
  void step(Engine& /*engine*/, const Progress& /*progress*/) override {}
  Population best() const override { return best_; }

 private:
  const Scenario& scenario_;
  SearchFunction function_;
  Settings settings_;
  Population best_;
};

}  // namespace

FunctionEngine::FunctionEngine(const Scenario& scenario, Engine& engine, const Settings& settings,
                               const NextStep& next, Population& best)
    : scenario_(scenario),
      engine_(engine),
      settings_(settings),
      next_(next),
      best_(best),
      seed_(seed_of_search(engine.upcoming_draw())),
      left_(engine.evaluations_left() <= size_limits::kEvaluations ? engine.evaluations_left()
                                                                   : settings.population) {}

std::vector<double> FunctionEngine::bounds() const {
  Columns both(space().genes(), 2);
  both << space().lower, space().upper;
  return users_genes(both);
}

std::vector<double> FunctionEngine::draw(Index count) {
  std::vector<double> genes = users_genes(engine_.warm_start().genes);
  genes.resize(std::exchange(drawn_, true) ? 0
                                           : std::min(std::ssize(genes), count * space().genes()));
  const Operands none(0, count - std::ssize(genes) / space().genes());
  std::ranges::copy(make({Move::Kind::kDraw}, none), std::back_inserter(genes));
  return genes;
}

std::vector<double> FunctionEngine::breed(std::span<const double> parents,
                                          std::span<const Member> matings,
                                          const Variation& variation) {
  const Slots slots = engine_.put(engine_genes(parents));
  const int each = parents_of(variation.crossover);
  Operands operands(each, std::ssize(matings) / each);
  for (Index i = 0; i < operands.size(); ++i) {
    if (matings[i] < 0 || matings[i] >= slots.size()) {
      throw InputError(
          fmt::format("a mating names parent {}, but there are {}", matings[i], slots.size()));
    }
    operands(i) = slots[matings[i]];
  }
  return make({Move::Kind::kBreed, variation}, operands);
}

std::optional<Evaluation> FunctionEngine::evaluate(std::span<const double> genes) {
  if (left_ == 0) return std::nullopt;
  const Columns all = engine_genes(genes);
  Evaluation scores{.backend = engine_.name()};
  if (all.cols() == 0) return scores;
  try {
    // In parts, so that a search made of one huge batch still has a history, and can be stopped.
    for (Index done = 0; done < all.cols() && left_ > 0; done = std::ssize(scores.violation)) {
      constexpr Index kLargestPart = 1 << 16;
      const Index hundredth = std::min((engine_.evaluations() + left_) / 100, kLargestPart);
      const Index part = std::min(std::max(settings_.population, hundredth), all.cols() - done);
      score_part(all.middleCols(done, std::min(part, engine_.evaluations_left())), scores);
    }
  } catch (...) {  // Kept from the function, which might take it for one of its own.
    failure_ = std::current_exception();
    left_ = 0;
    return std::nullopt;
  }
  pad_with_unscored(space(), all.cols(), scores);
  return scores;
}

void FunctionEngine::finish(const std::optional<std::vector<double>>& result) {
  if (failure_) std::rethrow_exception(failure_);
  if (!result) return;
  if (!result->empty()) {
    best_ = score_result(engine_genes(*result));
  } else if ((best_.violation == 0).any()) {
    best_ = {};  // Otherwise it is kept, to say which limit was hardest.
  }
}

Columns FunctionEngine::engine_genes(std::span<const double> genes) const {
  require_candidates(genes, space().genes());
  const std::vector<double> shifted = scenario_.to_problem_genes(genes);
  return Eigen::ArrayXXd::Map(shifted.data(), space().genes(), std::ssize(genes) / space().genes())
      .cast<float>();
}

std::vector<double> FunctionEngine::users_genes(const Columns& genes) const {
  return scenario_.to_scenario_genes(
      std::vector<double>(genes.data(), genes.data() + genes.size()));
}

std::vector<double> FunctionEngine::make(const Move& move, const Operands& operands) {
  const Columns genes = engine_.fetch(engine_.make_unscored(move, operands));
  engine_.reclaim_slots([](StateVisitor& /*visitor*/) {});
  return users_genes(genes);
}

void FunctionEngine::score_part(Columns genes, Evaluation& scores) {
  Population part{.genes = std::move(genes)};
  Columns failures;
  engine_.score(part, &failures);
  for (Index i = 0; i < part.size(); ++i) {
    evaluated_.push_back(hash_of_candidate(part.genes, i));
    const int strays = genes_out_of_bounds(space(), part, i);
    scores.out_of_bounds.push_back(strays);
    part.violation[i] += static_cast<float>(strays);
  }
  append_all(part.objectives, scores.objectives);
  append_all(part.violation, scores.violation);
  append_all(part.violations, scores.violations);
  append_all(failures, scores.failures);
  keep_best(part);
  const std::optional<Progress> progress = next_();
  left_ = progress ? progress->left : 0;
}

void FunctionEngine::keep_best(const Population& scored) {
  const Population all = merge(best_, scored);
  const float least = all.violation.minCoeff();
  std::vector<Member> members = all_members(all.size());
  std::erase_if(members, [&](Member member) { return all.violation[member] > least; });
  best_ = pick(all, members);
  best_ = pick(best_, non_dominated(best_.objectives));
  constexpr Index kLeastKept = 200;
  if (const Index most = std::max(settings_.population, kLeastKept); best_.size() > most) {
    best_ = pick(best_, thin_front(best_.objectives, most));
  }
}

Population FunctionEngine::score_result(const Columns& genes) {
  std::ranges::sort(evaluated_);
  std::vector<Member> known;
  std::vector<Member> unknown;
  for (Member i = 0; i < genes.cols(); ++i) {
    const bool seen = std::ranges::binary_search(evaluated_, hash_of_candidate(genes, i));
    (seen ? known : unknown).push_back(i);
  }
  // Time that has run out leaves no evaluations either.
  const auto affordable = std::min({std::ssize(unknown), left_, engine_.evaluations_left()});
  if (known.empty() && affordable == 0) {
    throw InputError(fmt::format(
        "the algorithm evaluated none of the {} candidates that it returned, and its budget is "
        "spent; return genes exactly as they were passed to `evaluate`",
        genes.cols()));
  }
  unknown.resize(affordable);
  const Population again = engine_.rescore(columns_at(genes, known));
  return merge(again, engine_.score(columns_at(genes, unknown)));
}

AlgorithmInfo function_algorithm(AlgorithmInfo description, const Scenario& scenario,
                                 SearchFunction function) {
  description.factory = [&scenario, function = std::move(function)](Engine& /*engine*/,
                                                                    const Settings& settings) {
    return std::make_unique<FunctionSearch>(scenario, function, settings);
  };
  return description;
}

}  // namespace pathfront
