#include "algorithms/driver.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "algorithms/selection/front.h"
#include "algorithms/selection/keys.h"
#include "kernels/error.h"
#include "kernels/parallel_lists.h"

namespace pathfront {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::int64_t kEndless = std::numeric_limits<std::int64_t>::max() / 2;

Progress progress_of(const Budget& budget, std::int64_t spent, double seconds) {
  auto total = static_cast<double>(budget.evaluations.value_or(kEndless));
  if (budget.seconds && seconds > 0) {
    total = std::min(total, static_cast<double>(spent) * *budget.seconds / seconds);
  }
  // Rounded up, or a search that has scored little would end long before its time.
  const auto left = std::max<std::int64_t>(static_cast<std::int64_t>(std::ceil(total)) - spent, 0);
  return {spent, left, left > 0 ? static_cast<double>(spent) / total : 1};
}

/// A copy on the host of some of the best individuals, in case a device fails and takes the genes
/// with it. It is renewed every second, and sooner while none of it is feasible. It is kept small
/// and rare enough to cost the bus about two bytes an evaluation.
class Backup {
 public:
  void update(Engine& engine, const Algorithm& search, std::int64_t spent, double seconds) {
    constexpr Index kLeast = 3;
    constexpr Index kMost = 256;
    if (!engine.genes_on_device()) return;
    const Index paid_for = (spent - spent_) / (2 * engine.space().genes());
    const bool old = seconds >= seconds_ + 1 && paid_for >= kLeast;
    if (!old && ((best_.violation == 0).any() || spent < 2 * spent_)) return;

    const Population all = search.best();
    std::vector<Member> members = all_members(all.size());
    const float least = all.size() > 0 ? all.violation.minCoeff() : 0;
    std::erase_if(members, [&](Member member) { return all.violation[member] > least; });
    Population front = pick(all, members);
    front = pick(front, non_dominated(front.objectives));
    const Index count = std::clamp(paid_for, kLeast, kMost);
    if (front.size() > count) front = pick(front, thin_front(front.objectives, count));
    best_ = engine.fetch(std::move(front));
    spent_ = spent;
    seconds_ = seconds;
  }

  const Population& best() const { return best_; }

 private:
  Population best_;
  std::int64_t spent_ = 0;
  double seconds_ = 0;
};

/// Totals whose differences are profiles. `seconds` is the time on any clock.
Profile running_totals(const Engine& engine, double seconds) {
  const EngineUsage& usage = engine.usage();
  return {usage.seconds - usage.waiting_seconds,
          seconds - usage.seconds,
          seconds - usage.waiting_seconds - seconds_in_parallel_loops(),
          usage.launches,
          usage.bytes_to_device,
          usage.bytes_from_device};
}

Profile difference(const Profile& later, const Profile& earlier) {
  return {later.engine_seconds - earlier.engine_seconds,
          later.host_seconds - earlier.host_seconds,
          later.serial_seconds - earlier.serial_seconds,
          later.launches - earlier.launches,
          later.bytes_to_device - earlier.bytes_to_device,
          later.bytes_from_device - earlier.bytes_from_device};
}

}  // namespace

Profile& Profile::operator+=(const Profile& other) {
  engine_seconds += other.engine_seconds;
  host_seconds += other.host_seconds;
  serial_seconds += other.serial_seconds;
  launches += other.launches;
  bytes_to_device += other.bytes_to_device;
  bytes_from_device += other.bytes_from_device;
  return *this;
}

SearchResult run_search(Engine& engine, const AlgorithmInfo& algorithm, const Settings& settings,
                        const Budget& budget, const Observer& observer) {
  if (!budget.evaluations && !budget.seconds) throw std::invalid_argument("a search needs an end");
  const std::int64_t before = engine.evaluations();
  engine.set_budget(before + std::min(budget.evaluations.value_or(kEndless), kEndless));

  const Clock::time_point begun = Clock::now();
  const auto elapsed = [begun] {
    return std::chrono::duration<double>(Clock::now() - begun).count();
  };
  Profile left_out = running_totals(engine, 0);  // What came before, and the observer's time.
  SearchResult result;
  const auto fail = [&result](const EngineError& error) {
    if (result.outcome != Outcome::kEngineFailed) result.failure = error.what();
    result.outcome = Outcome::kEngineFailed;
  };
  std::unique_ptr<Algorithm> search;
  Backup backup;
  const auto next_step = [&]() -> std::optional<Progress> {
    const double now = elapsed();
    const Progress progress = progress_of(budget, engine.evaluations() - before, now);
    if (observer) {
      const Profile unobserved = running_totals(engine, now);
      observer(progress, *search);
      const Profile observing = difference(running_totals(engine, elapsed()), unobserved);
      left_out += {observing.engine_seconds, observing.host_seconds, observing.serial_seconds};
    }
    if (progress.left == 0 || search->finished()) return std::nullopt;
    if (budget.interrupt != nullptr && budget.interrupt->load()) {
      result.outcome = Outcome::kInterrupted;
      return std::nullopt;
    }
    backup.update(engine, *search, progress.spent, now);
    engine.reclaim_slots([&search](StateVisitor& visitor) { search->visit(visitor); });
    return progress;
  };
  try {
    search = (algorithm.factory ? algorithm.factory : algorithm.start)(engine, settings);
    search->take_steps(engine, next_step);
  } catch (const EngineError& error) {
    fail(error);
  }
  try {
    // The search's own memory is freed before the genes are copied out.
    Population best = search ? search->best() : Population();
    search.reset();
    if (best.size() >= kHugeList) return_freed_memory();
    result.best = engine.fetch(std::move(best));
  } catch (const EngineError& error) {
    fail(error);
    result.best = backup.best();
  }
  result.profile = difference(running_totals(engine, elapsed()), left_out);
  result.seconds = result.profile.engine_seconds + result.profile.host_seconds;
  result.evaluations = engine.evaluations() - before;
  engine.set_budget(kEndless);
  return result;
}

}  // namespace pathfront
