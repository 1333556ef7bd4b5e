// DPCPRA. Qiao, Chen, Qu, Yu, Yue, Chen and Liang 2024: A dual-population evolutionary algorithm
// based on dynamic constraint processing and resources allocation for constrained multi-objective
// optimization problems. Expert Systems with Applications 238, 121707.
//
// The main population obeys all limits. The helper starts with none, and adds one each time it
// stagnates. The population whose children survive more often breeds more of them.

#include <algorithm>
#include <cmath>

#include "algorithms/algorithm.h"
#include "algorithms/selection/archive.h"
#include "algorithms/selection/front.h"
#include "algorithms/selection/sparsity.h"
#include "algorithms/selection/strength_survival.h"
#include "algorithms/selection/subpopulation.h"
#include "algorithms/selection/weights.h"
#include "algorithms/variation/genetic.h"

namespace pathfront::dpcpra {
namespace {

constexpr GeneticParameters kGenetic;
constexpr Parameter kStallGenerations{
    "stall_generations",
    100,
    1,
    1e6,
    "generations without change after which the helper has stagnated",
    true};
constexpr Parameter kStallTolerance{
    "stall_tolerance", 0.01, 0, 1,
    "greatest change of the helper's mean scaled objectives that counts as none"};

enum class Phase : std::uint8_t { kUnconstrained, kLimitByLimit, kAllLimits };

class Dpcpra final : public Algorithm {
 public:
  Dpcpra(Engine& engine, const Settings& settings)
      : variation_(kGenetic.variation(settings, engine.space())),
        size_(settings.population),
        lines_(engine.space().objectives, size_),
        stagnation_(static_cast<Index>(settings[kStallGenerations])),
        tolerance_(Eigen::ArrayXf::Constant(engine.space().objectives,
                                            static_cast<float>(settings[kStallTolerance]))),
        main_(engine.draw(size_)),
        helper_(engine.draw(size_), Violation::kIgnored,
                StrengthSurvival::with_density_in(engine.space().objectives)),
        archive_(size_),
        main_children_(size_ - size_ / 2),
        helper_children_(size_ / 2) {}

  void step(Engine& engine, const Progress& progress) override {
    if (phase_ != Phase::kAllLimits && progress.spent / size_ > generation_) {
      generation_ = progress.spent / size_;
      const Columns scaled = scaled_to_ranges(helper_.members.objectives);
      if (stagnation_.stagnated(scaled.rowwise().mean(), tolerance_)) add_next_limit(engine);
    }

    const Population& own = main_.breed(engine, variation_, main_children_);
    const Population& helpers = helper_.breed(engine, variation_, helper_children_);
    const Population children = merge(own, helpers);
    const Pool main_pool(main_.members, children);
    const double main_success = select_from(main_, main_pool, main_pool.scores(), 0, own.size());
    const double helper_success = select_helper(children, own.size());
    if (phase_ == Phase::kLimitByLimit) update_archive(helpers);
    if (phase_ == Phase::kUnconstrained) return;

    // A population's parents are in proportion to its success, and two parents make one child.
    const double fraction = main_success / (main_success + helper_success);
    main_children_ = static_cast<Index>(std::ceil(fraction * static_cast<double>(size_) / 2));
    helper_children_ = std::max<Index>(size_ / 2 - main_children_, 1);
  }

  Population best() const override { return main_.members; }
  void visit(StateVisitor& visitor) override {
    visitor(stagnation_, main_, helper_, archive_, main_children_, helper_children_, phase_,
            generation_, met_, priority_, counted_);
  }

 private:
  /// Replaces the subpopulation with the survivors of `pool`. Returns the success rate of the
  /// children from `first` up to `last`: the fraction of them that survived, held within 0.1 to
  /// 0.9.
  double select_from(Subpopulation<StrengthSurvival>& subpopulation, const Pool& pool,
                     const Scores& scores, Index first, Index last) const {
    const std::span<const Member> chosen = subpopulation.survival.choose(scores, size_);
    subpopulation.members = pool.pick(chosen);
    const auto survivors = static_cast<double>(std::ranges::lower_bound(chosen, size_ + last) -
                                               std::ranges::lower_bound(chosen, size_ + first));
    return std::clamp(survivors / static_cast<double>(std::max<Index>(last - first, 1)), 0.1, 0.9);
  }

  /// Returns the success rate of the helper's own children, which are those from `first` on. The
  /// violation of the limits counted so far is one more objective for dominance, but not for the
  /// density.
  double select_helper(const Population& children, Index first) {
    const Pool pool(helper_.members, children);
    const Scores scores = pool.scores();
    if (phase_ == Phase::kAllLimits)
      return select_from(helper_, pool, scores, first, children.size());
    Columns values = scores.objectives;
    if (counted_ > 0) {
      values.conservativeResize(values.rows() + 1, Eigen::NoChange);
      values.bottomLeftCorner(1, size_) = counted_violation(helper_.members).transpose();
      values.bottomRightCorner(1, children.size()) = counted_violation(children).transpose();
    }
    return select_from(helper_, pool, Scores{values}, first, children.size());
  }

  Eigen::ArrayXf counted_violation(const Population& population) const {
    Eigen::ArrayXf sum = Eigen::ArrayXf::Zero(population.size());
    if (population.size() == 0) return sum;
    for (Index i = 0; i < counted_; ++i) sum += population.violations.row(priority_[i]).transpose();
    return sum;
  }

  /// Archives the candidates that meet the limits counted so far, as if they were feasible.
  void update_archive(const Population& candidates) {
    const Eigen::ArrayXf violation = counted_violation(candidates);
    std::vector<Member> meeting = all_members(candidates.size());
    std::erase_if(meeting, [&](Member member) { return violation[member] > 0; });
    Population entrants = pick(candidates, meeting);
    entrants.violation.setZero();
    archive_.add(entrants, [](const Columns& objectives, Index count) {
      return truncate_by_nearest(scaled_to_ranges(objectives), count);
    });
  }

  void add_next_limit(Engine& engine) {
    const Index limits = engine.space().limits;
    if (phase_ == Phase::kUnconstrained) {  // The limit that is met least comes first.
      met_ = (helper_.members.violations == 0).cast<float>().rowwise().sum();
      priority_ = ascending_order(met_);
      helper_.members = engine.draw(size_);
    } else {
      restart_from_archive(engine.random());
    }
    phase_ = counted_ < limits ? Phase::kLimitByLimit : Phase::kAllLimits;
    if (counted_ < limits) {
      const bool rest_are_met = met_[priority_[counted_]] == static_cast<float>(size_);
      counted_ = counted_ > 0 && rest_are_met ? limits : counted_ + 1;
    }
    archive_ = Archive(size_);
    update_archive(helper_.members);
    select_helper({}, 0);
  }

  /// Replaces the helper with the archive, and fills the remaining associations by niching from the
  /// helper's fittest members.
  void restart_from_archive(Random random) {
    Population archived = archive_.members();
    if (archived.size() == 0) return;
    archived.violation = archived.violations.colwise().sum();
    const Pool pool(helper_.members, archived);
    const std::vector<Association> associations =
        lines_.associate(scaled_to_ranges(pool.scores().objectives));
    std::vector<Member> niche_counts(size_);
    for (const Association& association : std::span(associations).subspan(size_))
      ++niche_counts[association.line];
    std::vector<Member> fittest = all_members(size_);
    std::ranges::stable_sort(fittest, {},
                             [&](Member member) { return helper_.survival.fitness()[member]; });
    helper_.members = merge(archived, pool.pick(fill_niches(fittest, associations, niche_counts,
                                                            size_ - archived.size(), random)));
  }

  Variation variation_;
  Index size_;
  ReferenceLines lines_;
  StagnationTest stagnation_;
  Eigen::ArrayXf tolerance_;
  Subpopulation<StrengthSurvival> main_;
  Subpopulation<StrengthSurvival> helper_;
  Archive archive_;
  Index main_children_;
  Index helper_children_;
  Phase phase_ = Phase::kUnconstrained;
  std::int64_t generation_ = 0;
  Eigen::ArrayXf met_;            ///< How many helpers met each limit after the first phase.
  std::vector<Member> priority_;  ///< The limits, of which the helper counts the first `counted_`.
  Index counted_ = 0;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "dpcpra",
          .source = "Qiao et al. 2024: a helper population takes on the limits one by one",
          .least_population = 2,
          .parameters = kGenetic.parameters({kStallGenerations, kStallTolerance}),
          .start = start_as<Dpcpra>};
}

}  // namespace pathfront::dpcpra
