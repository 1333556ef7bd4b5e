#include "algorithms/driver.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

#include "algorithms/indicators/stall.h"
#include "algorithms/selection/front.h"
#include "algorithms/selection/keys.h"
#include "kernels/error.h"
#include "kernels/parallel_lists.h"
#include "kernels/saved_state.h"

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

/// Adds the feasible individuals of a warm start that nothing in `best` equals or dominates.
void add_unbeaten(const Population& warm_start, Population& best) {
  if (warm_start.size() == 0) return;
  const Population all = merge(best, warm_start);
  std::vector<Member> feasible = all_members(all.size());
  std::erase_if(feasible, [&](Member member) { return !all.feasible(member); });
  std::vector<Member> unbeaten;
  for (const Member place : non_dominated(columns_at(all.objectives, feasible))) {
    if (feasible[place] >= best.size()) unbeaten.push_back(feasible[place]);
  }
  best = merge(best, pick(all, unbeaten));
}

/// One search, from its first population to its result.
class SearchLoop {
 public:
  SearchLoop(Engine& engine, const Budget& budget, const SearchOptions& options)
      : engine_(engine),
        budget_(budget),
        options_(options),
        before_(engine.evaluations()),
        left_out_(running_totals(engine, 0)) {
    if (budget.stall) stall_.emplace(engine.space().objectives);
    engine.set_budget(before_ + std::min(budget.evaluations.value_or(kEndless), kEndless));
  }
  SearchLoop(const SearchLoop&) = delete;
  SearchLoop& operator=(const SearchLoop&) = delete;
  ~SearchLoop() { engine_.set_budget(kEndless); }

  SearchResult run(const AlgorithmInfo& algorithm, const Settings& settings,
                   const Observer& observer) {
    try {
      if (options_.warm_start.cols() > 0) engine_.start_from(options_.warm_start);
      search_ = (algorithm.factory ? algorithm.factory : algorithm.start)(engine_, settings);
      if (!options_.resume_from.empty()) restore();
      search_->take_steps(engine_, [&] { return next_step(observer, settings.population); });
    } catch (const EngineError& error) {
      fail(error);
    }
    collect_individuals();
    result_.profile = profile();
    result_.seconds = result_.profile.engine_seconds + result_.profile.host_seconds;
    result_.evaluations = spent();
    return std::move(result_);
  }

 private:
  std::int64_t spent() const { return engine_.evaluations() - before_; }
  double elapsed() const {
    return earlier_seconds_ + std::chrono::duration<double>(Clock::now() - begun_).count();
  }
  Profile profile() const { return difference(running_totals(engine_, elapsed()), left_out_); }

  /// Does work whose time is no part of the search's.
  template <class Work>
  void untimed(const Work& work) {
    const Profile earlier = running_totals(engine_, elapsed());
    work();
    const Profile taken = difference(running_totals(engine_, elapsed()), earlier);
    left_out_ += {taken.engine_seconds, taken.host_seconds, taken.serial_seconds};
  }

  std::optional<Progress> next_step(const Observer& observer, Index population) {
    const double now = elapsed();
    const Progress progress = progress_of(budget_, spent(), now);
    // A saved search was observed before it was saved.
    if (!std::exchange(just_restored_, false)) observe(progress, observer);
    if (ends(progress, population)) return std::nullopt;
    backup_.update(engine_, *search_, progress.spent, now);
    engine_.reclaim_slots([this](StateVisitor& visitor) { search_->visit(visitor); });
    return progress;
  }

  void observe(const Progress& progress, const Observer& observer) {
    if (stall_) stall_->observe(search_->best(), progress.spent);
    if (observer) untimed([&] { observer(progress, *search_); });
  }

  /// Whether the search ends here. If it has more to do, a checkpoint that is due is saved.
  bool ends(const Progress& progress, Index population) {
    if (progress.left == 0 || search_->finished()) return true;
    result_.stalled =
        stall_ && stall_->idle(progress.spent) / std::max<Index>(population, 1) >= budget_.stall;
    if (result_.stalled) return true;
    const bool interrupted = budget_.interrupt != nullptr && budget_.interrupt->load();
    if (options_.checkpoint_due && options_.checkpoint_due()) save();
    if (interrupted) result_.outcome = Outcome::kInterrupted;
    return interrupted;
  }

  void visit(StateVisitor& visitor, double& seconds, Profile& so_far) {
    visitor(seconds, so_far, budget_.seconds, engine_, *search_);
    if (stall_) visitor(*stall_);
  }

  void save() {
    double seconds = elapsed();
    Profile so_far = profile();
    untimed([&] {
      StateSaver saver(&engine_);
      visit(saver, seconds, so_far);
      options_.save(saver.take_bytes());
    });
  }

  void restore() {
    Profile so_far;
    StateLoader loader(options_.resume_from, &engine_);
    visit(loader, earlier_seconds_, so_far);
    loader.finish();
    just_restored_ = true;
    begun_ = Clock::now();
    left_out_ = difference(running_totals(engine_, elapsed()), so_far);
  }

  void collect_individuals() {
    try {
      if (search_ && options_.keep_population && result_.outcome != Outcome::kEngineFailed) {
        result_.population = engine_.fetch(search_->current_population());
      }
      // The search's own memory is freed before the genes are copied out.
      Population best = search_ ? search_->best() : Population();
      search_.reset();
      if (best.size() >= kHugeList) return_freed_memory();
      result_.best = engine_.fetch(std::move(best));
    } catch (const EngineError& error) {
      fail(error);
      result_.best = backup_.best();
    }
    if (options_.warm_start.cols() > 0) add_unbeaten(engine_.warm_start(), result_.best);
  }

  void fail(const EngineError& error) {
    if (result_.outcome != Outcome::kEngineFailed) result_.failure = error.what();
    result_.outcome = Outcome::kEngineFailed;
  }

  Engine& engine_;
  Budget budget_;
  const SearchOptions& options_;
  std::int64_t before_;  ///< The engine's evaluations at the start.
  Clock::time_point begun_ = Clock::now();
  double earlier_seconds_ = 0;  ///< Up to the checkpoint that it was resumed from.
  Profile left_out_;            ///< What came before, and the untimed work.
  std::unique_ptr<Algorithm> search_;
  bool just_restored_ = false;
  std::optional<StallTest> stall_;
  Backup backup_;
  SearchResult result_;
};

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
                        const Budget& budget, const Observer& observer,
                        const SearchOptions& options) {
  if (!budget.evaluations && !budget.seconds) throw std::invalid_argument("a search needs an end");
  return SearchLoop(engine, budget, options).run(algorithm, settings, observer);
}

}  // namespace pathfront
