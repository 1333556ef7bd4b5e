#include "algorithms/published/tskac_nsga2/stages.h"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "algorithms/selection/archive.h"
#include "algorithms/selection/distinct_points.h"
#include "algorithms/variation/operands.h"
#include "kernels/model/problem.h"

namespace pathfront::tskac_nsga2 {
namespace {

/// Moves the last `count` members of `from` to the end of `to`.
void move_last(Population& from, Population& to, Index count) {
  const Index held = to.size();
  to.resize_like(from, held + count);
  for_each_item(count, [&](Member i) { to.assign(held + i, from, from.size() - count + i); });
  from.resize_like(to, from.size() - count);
}

void exchange(Population& first, Index i, Population& second, Index j) {
  std::swap(first.slots[i], second.slots[j]);
  first.objectives.col(i).swap(second.objectives.col(j));
  first.violations.col(i).swap(second.violations.col(j));
  std::swap(first.violation[i], second.violation[j]);
}

/// A number for each member that orders them by violation, and then by the first objective.
std::vector<std::uint64_t> rank_keys(const Scores& scores) {
  std::vector<std::uint64_t> keys(scores.size());
  for_each_item(scores.size(), [&](Member i) {
    const auto violation = std::bit_cast<std::uint32_t>(scores.violation_of(i) + 0.0F);
    keys[i] = std::uint64_t{violation} << 32 | sort_key(scores.objectives(0, i), 0) >> 32;
  });
  return keys;
}

Population made_by(Engine& engine, const Move& move, const Operands& operands) {
  Population made;
  engine.make(move, operands, made);
  return made;
}

}  // namespace

AssistantProblem::AssistantProblem(const Engine& engine) {
  if (engine.problem() == nullptr) return;
  const std::vector<Limit> limits = engine.problem()->active_limits();
  for (Index row = 0; row < std::ssize(limits); ++row) {
    if (limits[row] != Limit::kZones && limits[row] != Limit::kClearance) limits_.push_back(row);
  }
  for (Index row = std::ssize(limits); row < engine.space().limits; ++row) limits_.push_back(row);
}

void AssistantProblem::select(Population& population, const Joined& children) {
  Columns first(1, population.size() + children.size());
  std::vector<float> violation(first.size());
  const auto take_scores = [&](const Population& part, Index start) {
    for_each_item(part.size(), [&](Member i) {
      float sum = part.violation[i] == Engine::kUnscored ? Engine::kUnscored : 0;
      for (const Index row : limits_) sum += part.violations(row, i);
      first(start + i) = part.objectives(0, i);
      violation[start + i] = sum;
    });
  };
  take_scores(population, 0);
  children.for_each_part(take_scores, population.size());
  survival_.select(population, children, Scores{first, violation});
}

void AssistantProblem::OneObjectiveSurvival::judge(const Scores& scores, Index count,
                                                   std::span<double> fitness) {
  // Positive doubles are in the order of their bits. The offset makes each a normal number.
  constexpr std::uint64_t kLeastNormal = std::uint64_t{1} << 52;
  const std::vector<std::uint64_t> keys = rank_keys(scores);
  const std::vector<Member> order = best_first(scores, count);
  for_each_item(count, [&](Member i) {
    fitness[order[i]] = std::bit_cast<double>(keys[order[i]] + kLeastNormal);
  });
}

std::vector<Member> best_first(const Scores& scores, Index count) {
  if (count == scores.size()) return all_members(count);
  const std::vector<std::uint64_t> keys = rank_keys(scores);
  const std::uint64_t border = nth_key(keys, count);
  // The better fill the list from its start, and the worse from its end.
  const auto side = [&](Index member) {
    return Index{keys[member] >= border} + Index{keys[member] > border};
  };
  std::vector<Member> order(keys.size());
  std::vector<Member> starts;
  counting_sort(
      scores.size(), 3, side,
      [&](Index member, Member place) { order[place] = static_cast<Member>(member); }, starts);
  std::reverse(order.begin() + starts[2], order.end());
  auto tied = order.begin() + starts[1];
  DistinctPoints points;
  points.arrange(scores.objectives, {tied, order.begin() + starts[2]});
  for (Index point = 0; point < points.size(); ++point) {
    tied = std::ranges::copy(points.members_at(point), tied).out;
  }
  return order;
}

void split_by_first_objective(Population& dominant, Population& inferior, Index count) {
  if (dominant.size() > count) move_last(dominant, inferior, dominant.size() - count);
  if (dominant.size() < count) move_last(inferior, dominant, count - dominant.size());

  const std::vector<Member> order = best_first(Pool(dominant, inferior).scores(), count);
  std::vector<Member> rising;  // Both are places in `order`.
  std::vector<Member> falling;
  list_where(count, [&](Member i) { return order[i] >= count; }, rising);
  list_where(inferior.size(), [&](Member i) { return order[count + i] < count; }, falling);
  for_each_item(std::ssize(rising), [&](Member i) {
    exchange(dominant, order[count + falling[i]], inferior, order[rising[i]] - count);
  });
}

int inferior_state(const Eigen::ArrayXf& dominant, const Eigen::ArrayXf& inferior) {
  const float best = inferior.minCoeff();
  const float worst = inferior.maxCoeff();
  // The relative distance (c - a) / (d - b) > 1, without its division.
  const bool narrow = worst - best < dominant.maxCoeff() - dominant.minCoeff();
  const bool mostly_good = 2 * (inferior < (best + worst) / 2).count() > inferior.size();
  return (narrow ? 0 : 1) + (mostly_good ? 0 : 2);
}

Population explore_at_random(Engine& engine, const Slots& moving) {
  return made_by(engine, {.kind = Move::Kind::kShiftAndWrap}, operands_of(moving));
}

Population swing_at_random(Engine& engine, const Slots& moving, float reach) {
  return made_by(engine, {.kind = Move::Kind::kSwing, .scale = reach}, operands_of(moving));
}

Population follow_the_mean(Engine& engine, const Slots& moving, const Slots& dominant) {
  return made_by(engine, {.kind = Move::Kind::kApproach},
                 operands_of(moving, mean_of(engine, dominant)));
}

Population explore_near(Engine& engine, const Slots& moving, const Slots& dominant,
                        float creativity) {
  Random random = engine.random();
  const Slots leaders = random_slots(dominant, moving.size(), random);
  return made_by(engine, {.kind = Move::Kind::kQuantumLeap, .scale = creativity},
                 operands_of(moving, moving, leaders, mean_of(engine, moving)));
}

}  // namespace pathfront::tskac_nsga2
