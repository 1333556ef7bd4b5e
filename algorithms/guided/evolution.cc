#include "algorithms/guided/evolution.h"

#include <cmath>

#include "algorithms/geometry/optimization_objective.h"
#include "algorithms/selection/keys.h"
#include "algorithms/selection/weights.h"

namespace pathfront::guided {
namespace {

constexpr Index kMinSubproblems = 40;
/// These three bound what an engine returns, and so the host's work in a generation.
constexpr Index kMaxSubproblems = 1024;
constexpr Index kMostForTheArchive = 256;
constexpr Index kMostInfeasible = 32;
/// The subproblems and the infeasible archive breed this fraction of the children at first, and
/// almost none once `kExplorationEnd` of the budget is spent.
constexpr double kMaxExploration = 0.9;
constexpr double kExplorationEnd = 0.6;
/// The infeasible archive's part of those children, while it has members.
constexpr float kInfeasibleFraction = 0.4F;
constexpr Index kMinArchiveSize = 100;
constexpr Index kMaxArchiveSize = 250;

/// Random shapes, scored. The first is the straight line.
Population first_shapes(Engine& engine, Index count) {
  Slots shapes = engine.make_unscored({Move::Kind::kDrawShape}, Operands(0, count));
  if (const Problem* problem = engine.problem()) {
    const Eigen::ArrayXf straight = problem->fixed_points.empty()
                                        ? fitted_shape(*problem, {problem->start, problem->goal})
                                        : engine.space().middle;
    shapes[0] = put_shapes(engine, straight)[0];
  }
  return score_shapes(engine, shapes);
}

/// Weights that crowd towards single objectives, since the extreme points often lie in other
/// basins, far beyond the ranges seen so far.
Columns skewed_weight_vectors(Index objectives, Index count) {
  return even_directions(objectives, count).square().square() + kLeastWeight;
}

/// The objective in which a forbidden shortcut shows: the one that measures distance, or the first.
Index cost_objective(const Engine& engine) {
  if (engine.problem() == nullptr) return 0;
  const std::vector<Objective>& objectives = engine.problem()->objectives;
  const auto found = std::ranges::find_if(objectives, measures_distance);
  return found == objectives.end() ? 0 : found - objectives.begin();
}

}  // namespace

Evolution::Evolution(Engine& engine, Index population)
    : archive_(engine.space(), std::clamp(population, kMinArchiveSize, kMaxArchiveSize)),
      infeasible_(engine.space(), cost_objective(engine)),
      children_(std::max(population, kMinSubproblems)),
      subproblems_(first_shapes(engine, std::min(children_, kMaxSubproblems))),
      weight_vectors_(skewed_weight_vectors(engine.space().objectives, subproblems_.size())) {
  for (Index i = 0; i < subproblems_.size(); ++i) archive_.offer(subproblems_, i);
  close_batch();
}

void Evolution::adopt(Engine& engine, Columns shapes) {
  constexpr Index kSpread = 7919;  // A prime, to visit all subproblems in turn.
  if (shapes.cols() == 0) return;
  const Population adopted = score_shapes(engine, put_shapes(engine, std::move(shapes)));
  for (Index i = 0; i < adopted.size(); ++i) {
    archive_.offer(adopted, i);
    infeasible_.offer(adopted, i);
    replace_if_better(++adopted_ * kSpread % subproblems_.size(), adopted, i);
  }
  close_batch();
}

double Evolution::exploration_fraction(const Progress& progress, Index genes) const {
  constexpr double kEvaluationsAGene = 1000;  // With fewer, exploring does not pay.
  if (archive_.size() == 0) return 1;
  if (!archive_.feasible()) return 0.8;
  const double means = static_cast<double>(progress.spent + progress.left) /
                       (kEvaluationsAGene * static_cast<double>(genes));
  return std::min(means, 1.0) *
         std::clamp(3 * (1 - progress.share / kExplorationEnd), 0.05, kMaxExploration);
}

std::pair<float, float> Evolution::scalarize(Index subproblem, const Population& among,
                                             Index individual) const {
  return {among.violation[individual],
          augmented_tchebycheff(&among.objectives(0, individual), &weight_vectors_(0, subproblem),
                                archive_.ideal().data(), archive_.scale().data(),
                                static_cast<int>(weight_vectors_.rows()))};
}

float Evolution::replace_if_better(Index subproblem, const Population& among, Index individual) {
  const auto old = scalarize(subproblem, subproblems_, subproblem);
  const auto young = scalarize(subproblem, among, individual);
  if (young > old || young.first >= Engine::kUnscored) return 0;
  subproblems_.assign(subproblem, among, individual);
  if (young.first < old.first) return 1 - young.first / old.first;
  return (old.second - young.second) / (std::abs(old.second) + std::abs(young.second) + 1e-9F);
}

Screening Evolution::next_generation(double exploration) const {
  const bool few = children_ <= kMostForTheArchive;
  Screening screening{
      .children = children_,
      .exploration = static_cast<float>(exploration),
      .infeasible_fraction = infeasible_.front().size() > 0 ? kInfeasibleFraction : 0,
      .odds = {},
      .subproblems = &subproblems_,
      .weights = &weight_vectors_,
      .front = archive_.for_screening(few ? children_ : kMostForTheArchive),
      .ideal = archive_.ideal(),
      .front_violation = archive_.size() > 0 ? archive_.members().violation[0] : HUGE_VALF,
      .infeasible = infeasible_.front().for_screening(few ? children_ : kMostInfeasible),
      .cost_objective = infeasible_.cost_objective(),
      .cost_bound = infeasible_.bound()};
  for (int source = 0; source < kParentSources; ++source) {
    screening.odds.col(source) = selectors_[source].cumulative_odds();
  }
  return screening;
}

void Evolution::breed(Engine& engine, const Progress& progress) {
  const Screening screening =
      next_generation(exploration_fraction(progress, engine.space().genes()));
  engine.screen(screening, screened_);

  const Population& children = screened_.children;
  for (Index i = 0; i < children.size(); ++i) {
    const auto [source, shape_operator] = screened_.origins[i];
    const Index subproblem = screened_.numbers[i] % subproblems_.size();
    const std::array<float, kParentSources> gains = {
        source == ParentSource::kSubproblems ? replace_if_better(subproblem, children, i) : 0,
        infeasible_.offer(children, i), archive_.offer(children, i)};
    const auto from = static_cast<int>(source);
    selectors_[from].record(shape_operator, std::sqrt(gains[from]));
  }
  close_batch();

  const std::array<float, kParentSources> fractions = {
      screening.exploration * (1 - screening.infeasible_fraction),
      screening.exploration * screening.infeasible_fraction, 1 - screening.exploration};
  for (int source = 0; source < kParentSources; ++source) {
    selectors_[source].update(fractions[source] * static_cast<float>(children_));
  }
}

void Evolution::close_batch() {
  archive_.rescale();
  infeasible_.tighten(archive_);
}

Population Evolution::best() const {
  Population best = archive_.copy();
  if (!archive_.feasible()) {
    const float most = best.size() > 0 ? 2 * best.violation[0] : 0;
    std::vector<Member> near_misses = all_members(subproblems_.size());
    std::erase_if(near_misses,
                  [&](Member subproblem) { return subproblems_.violation[subproblem] > most; });
    best = merge(best, pick(subproblems_, near_misses));
  }
  return best;
}

}  // namespace pathfront::guided
