#include "algorithms/selection/decomposition.h"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <memory>
#include <ranges>
#include <utility>

#include "algorithms/selection/mating.h"
#include "kernels/parallel_lists.h"

namespace pathfront {
namespace {

bool any_feasible(const Population& population) { return (population.violation == 0).any(); }

/// The greatest of `sign` times an objective, among the individuals of at most this violation.
float greatest(const Population& population, Index objective, float sign, float most_violation) {
  constexpr float kLowest = std::numeric_limits<float>::lowest();
  const auto of_range = [&](Index begin, Index end) {
    float most = kLowest;
    for (Index i = begin; i < end; ++i) {
      const std::array choices = {kLowest, sign * population.objectives(objective, i)};
      most = std::max(most, choices[population.violation[i] <= most_violation ? 1 : 0]);
    }
    return most;
  };
  return reduce_ranges(population.size(), of_range, std::ranges::max);
}

std::vector<Member> greatest_of_each_row(const Columns& weights) {
  std::vector<Member> columns(weights.rows());
  for (Index row = 0; row < weights.rows(); ++row) weights.row(row).maxCoeff(&columns[row]);
  return columns;
}

/// Calls `work` with the scalarising function, as a type of its own so that loops can inline it.
template <class Work>
void with_scalarising(Scalarising scalarising, Index objectives, const Work& work) {
  using Floats = const float*;
  if (scalarising == Scalarising::kBoundaryIntersection) {
    work([objectives](Floats weight, Floats point) {
      return boundary_intersection(weight, point, objectives);
    });
  } else if (objectives == 2) {
    work([](Floats weight, Floats point) { return tchebycheff(weight, point, 2); });
  } else {
    work([objectives](Floats weight, Floats point) {
      return tchebycheff(weight, point, objectives);
    });
  }
}

}  // namespace

Decomposition::Decomposition(Population population, Columns weights,
                             const DecompositionRules& rules)
    : rules_(rules),
      population_(std::move(population)),
      weights_(std::move(weights)),
      most_weighted_(greatest_of_each_row(weights_)),
      neighbourhoods_(weights_, rules.neighbours),
      ideal_(Eigen::ArrayXf::Constant(weights_.rows(), std::numeric_limits<float>::max())),
      inverse_range_(weights_.rows()),
      rank_keys_(population_.size()),
      successors_(population_.size(), kNobody) {
  lower_ideal(population_);
  fit_scale();
}

void Decomposition::set_weights(Columns weights) {
  weights_ = std::move(weights);
  most_weighted_ = greatest_of_each_row(weights_);
  neighbourhoods_ = Neighbourhoods(weights_, rules_.neighbours);
  ranges_fixed_ = true;
}

const Matings& Decomposition::mate(std::span<const Member> subproblems, Random& random) {
  matings_.resize(2, std::ssize(subproblems));
  pools_.resize(subproblems.size());
  for_each_item(matings_.cols(), random, [&](Member child, Random& own) {
    const bool local = own.chance(rules_.local_rate);
    pools_[child] = local ? subproblems[child] : kEveryone;
    const std::span<Member> parents(&matings_(0, child), 2);
    draw_distinct(local ? neighbourhoods_.size() : population_.size(), own, parents);
    if (!local) return;
    for (Member& parent : parents) parent = neighbourhoods_.of(pools_[child])[parent];
  });
  return matings_;
}

/// One batch of children against the population.
template <class Value>
class Decomposition::Replacement {
 public:
  Replacement(Decomposition& owner, const Population& children, const Value& value)
      : owner_(owner),
        children_(children),
        value_(value),
        tie_bonus_(owner.rules_.ties_replace ? 1 : 0),
        claims_each_(std::min(owner.rules_.replacements, owner.rules_.comparisons)) {}

  void run(Random& random) {
    const Population& members = owner_.population_;
    for_each_item(members.size(), [&](Member i) {
      owner_.rank_keys_[i] =
          rank_key(i, owner_.counted(members.violation[i]), &owner_.scaled_members_(0, i));
    });
    if (children_.size() < kFewestToShare) {
      in_turn(random);
    } else {
      in_parallel(random);
    }
  }

 private:
  static constexpr Index kFewestToShare = 4096;

  /// Packs violation and value into one integer, where less is better. Non-negative floats are
  /// ordered as their bits are.
  std::uint64_t rank_key(Index subproblem, float violation, const float* point) const {
    const auto high = std::bit_cast<std::uint32_t>(violation);
    const auto low = std::bit_cast<std::uint32_t>(value_(&owner_.weights_(0, subproblem), point));
    const std::uint64_t value_counts = tie_bonus_ | (high == 0 ? 1 : 0);
    return std::uint64_t{high} << 32 | low * value_counts;
  }
  std::uint64_t child_key(Index child, Index subproblem) const {
    return rank_key(subproblem, owner_.counted(children_.violation[child]),
                    &owner_.scaled_children_(0, child));
  }

  /// Calls `take(member)` for those that a child is to replace. MOEA/D walks the shuffled pool
  /// until it has enough. Finding all that the child beats and drawing from those is equivalent,
  /// and needs no branches and far fewer random numbers.
  template <class Take>
  void find_losers(Index child, Random& random, std::vector<Member>& beaten,
                   const Take& take) const {
    const Member pool = owner_.pools_[child];
    const bool local = pool != kEveryone;
    const Index size = local ? owner_.neighbourhoods_.size() : owner_.population_.size();
    const Index rivals = std::min(size, owner_.rules_.comparisons);
    beaten.resize(std::max(std::ssize(beaten), rivals));
    std::span<const Member> members =
        local ? owner_.neighbourhoods_.of(pool) : std::span<const Member>();
    if (!local || rivals < size) {  // A systematic sample: evenly spaced, from a random start.
      const double step = static_cast<double>(size) / static_cast<double>(rivals);
      const double start = rivals < size ? step * random.uniform() : 0;
      for (Index i = 0; i < rivals; ++i) {
        const auto place = static_cast<Member>(start + step * static_cast<double>(i));
        beaten[i] = local ? members[place] : place;
      }
      members = std::span(beaten).first(rivals);
    }

    const float violation = owner_.counted(children_.violation[child]);
    const float* const point = &owner_.scaled_children_(0, child);
    const std::uint64_t* const keys = owner_.rank_keys_.data();
    Index count = 0;
    for (const Member rival : members) {
      const bool beats = rank_key(rival, violation, point) < keys[rival] + tie_bonus_;
      beaten[count] = rival;
      count += Index{beats};
    }
    for (Index left = owner_.rules_.replacements; left > 0 && count > 0; --left, --count) {
      const Index pick = count > left ? random.below(count) : 0;
      take(std::exchange(beaten[pick], beaten[count - 1]));
    }
  }

  void in_turn(Random& random) {
    thread_local std::vector<Member> beaten;
    for (Index child = 0; child < children_.size(); ++child) {
      find_losers(child, random, beaten, [&](Member loser) {
        owner_.population_.assign(loser, children_, child);
        owner_.rank_keys_[loser] = child_key(child, loser);
      });
    }
  }

  /// Threads find the losers of many children at once. One thread then grants their claims in
  /// order, each only if the child also beats an earlier one that took the same subproblem.
  void in_parallel(Random& random) {
    struct Claim {
      std::uint64_t key;
      Member subproblem;
      Member child;
    };
    constexpr Index kChildrenAPart = 128;
    constexpr Index kMostClaims = 1 << 19;
    const Index room = kChildrenAPart * claims_each_;
    const Index all_parts = (children_.size() + kChildrenAPart - 1) / kChildrenAPart;
    const Index parts_at_once = std::min(1 + kMostClaims / room, all_parts);
    const auto claims = std::make_unique_for_overwrite<Claim[]>(parts_at_once * room);
    std::vector<std::span<const Claim>> claimed;
    const Draw draw{.seed = random.word()};
    for (Index first = 0; first < all_parts; first += parts_at_once) {
      claimed.resize(std::min(parts_at_once, all_parts - first));
      parallel_for(std::ssize(claimed), 1, [&](Index begin, Index end) {
        std::vector<Member> beaten;
        for (Index part = begin; part < end; ++part) {
          Random own(draw, static_cast<std::uint32_t>(first + part));
          Claim* next = &claims[part * room];
          const Index stop = std::min((first + part + 1) * kChildrenAPart, children_.size());
          for (auto child = static_cast<Member>((first + part) * kChildrenAPart); child < stop;
               ++child) {
            find_losers(child, own, beaten,
                        [&](Member loser) { *next++ = {child_key(child, loser), loser, child}; });
          }
          claimed[part] = {&claims[part * room], next};
        }
      });
      for (const auto [key, subproblem, child] : claimed | std::views::join) {
        if (key >= owner_.rank_keys_[subproblem] + tie_bonus_) continue;
        owner_.rank_keys_[subproblem] = key;
        owner_.successors_[subproblem] = child;
      }
    }
    for_each_item(owner_.population_.size(), [this](Member subproblem) {
      const Member child = std::exchange(owner_.successors_[subproblem], kNobody);
      if (child != kNobody) owner_.population_.assign(subproblem, children_, child);
    });
  }

  Decomposition& owner_;
  const Population& children_;
  Value value_;
  std::uint64_t tie_bonus_;
  Index claims_each_;
};

void Decomposition::update(const Population& children, Random& random) {
  lower_ideal(children);
  if (!ranges_fixed_) fit_scale();
  scale(population_.objectives, scaled_members_);
  scale(children.objectives, scaled_children_);
  with_scalarising(rules_.scalarising, weights_.rows(), [&]<class Value>(const Value& value) {
    Replacement<Value>(*this, children, value).run(random);
  });
}

void Decomposition::lower_ideal(const Population& seen) {
  if (rules_.feasible_ideal && !seen_feasible_ && any_feasible(seen)) {
    seen_feasible_ = true;
    ideal_.setConstant(std::numeric_limits<float>::max());
  }
  const float most_violation = seen_feasible_ ? 0 : HUGE_VALF;
  for (Index objective = 0; objective < ideal_.size(); ++objective) {
    ideal_[objective] = std::min(ideal_[objective], -greatest(seen, objective, -1, most_violation));
  }
}

void Decomposition::fit_scale() {
  constexpr float kLeastRange = 1e-12F;
  const float most_violation = (population_.violation <= epsilon_).any() ? epsilon_ : HUGE_VALF;
  for (Index objective = 0; objective < ideal_.size(); ++objective) {
    const float range = greatest(population_, objective, 1, most_violation) - ideal_[objective];
    inverse_range_[objective] = rules_.scaled && range > kLeastRange ? 1 / range : 1;
  }
}

void Decomposition::scale(const Columns& objectives, Columns& scaled) const {
  scaled.resizeLike(objectives);
  const Index rows = objectives.rows();
  parallel_for(objectives.cols(), kItemsForAThread, [&](Index begin, Index end) {
    if (rows == 2) {  // With a fixed size, the loop uses vectors.
      const Eigen::Array4f ideal = ideal_.replicate<2, 1>();
      const Eigen::Array4f factor = inverse_range_.replicate<2, 1>();
      for (; begin + 1 < end; begin += 2) {
        Eigen::Array4f::Map(&scaled(0, begin)) =
            (Eigen::Array4f::Map(&objectives(0, begin)) - ideal) * factor;
      }
    }
    for (Index row = 0; row < rows; ++row) {
      const float ideal = ideal_[row];
      const float factor = inverse_range_[row];
      for (Index i = begin * rows + row; i < end * rows; i += rows) {
        scaled(i) = (objectives(i) - ideal) * factor;
      }
    }
  });
}

Columns Decomposition::scaled(const Columns& objectives) const {
  Columns points;
  scale(objectives, points);
  return points;
}

Eigen::ArrayXf Decomposition::values(const Columns& objectives) const {
  const Columns points = scaled(objectives);
  Eigen::ArrayXf values(points.cols());
  with_scalarising(rules_.scalarising, points.rows(), [&](const auto& value) {
    for_each_item(points.cols(),
                  [&](Member i) { values[i] = value(&weights_(0, i), &points(0, i)); });
  });
  return values;
}

}  // namespace pathfront
