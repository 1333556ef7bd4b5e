#include "host/planning/side_by_side.h"

#include <algorithm>
#include <exception>
#include <mutex>
#include <optional>
#include <utility>

#include "kernels/launch_group.h"
#include "kernels/parallel.h"

namespace pathfront {
namespace {

/// Brings reports from other threads to the planner's.
class ProgressRelay {
 public:
  using Report = std::pair<int, PlanProgress>;

  void add(const Report& report) {
    const std::scoped_lock lock(mutex_);
    pending_.push_back(report);
  }

  std::vector<Report> take() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(pending_, {});
  }

 private:
  std::mutex mutex_;
  std::vector<Report> pending_;
};

}  // namespace

bool allows_threads(const PlanOptions& options) {
  return !options.engine_maker && options.own_algorithm == nullptr;
}

void search_side_by_side(const SideBySide& how, const SearchContext& context,
                         const std::function<void(int, const SearchContext&)>& search,
                         const std::function<void(int, const PlanProgress&)>& on_progress) {
  const int threads = available_threads();
  LaunchGroup group(how.turns);
  ProgressRelay relay;
  std::atomic<bool> stop = context.interrupt != nullptr && *context.interrupt;
  std::atomic<int> taken = 0;

  const auto search_in_turn = [&](int i) {
    std::optional<LaunchGroup::Turn> turn(std::in_place, group);
    SearchContext own{context.engine, &stop, [&](const PlanProgress& progress) {
                        relay.add({i, progress});
                        if (how.in_step) turn.emplace(group);
                      }};
    own.engine.device = how.devices[i % how.devices.size()];
    own.engine.further_devices.clear();
    own.engine.group = &group;
    own.checkpoint = context.checkpoint;
    search(i, own);
  };
  const auto work = [&](std::int64_t /*thread*/) {
    try {
      with_threads(std::max(threads / how.searches, 1), [&] {
        for (int i = taken++; i < how.searches; i = taken++) search_in_turn(i);
      });
    } catch (...) {
      stop = true;
      throw;
    }
  };
  std::exception_ptr from_caller;
  const auto poll = [&] {
    try {
      for (const auto& [i, progress] : relay.take()) {
        if (!from_caller) on_progress(i, progress);
      }
    } catch (...) {
      from_caller = std::current_exception();
    }
    if (from_caller || (context.interrupt != nullptr && *context.interrupt)) stop = true;
  };
  run_on_own_threads(how.searches, work, std::chrono::milliseconds(20), poll);
  poll();
  if (from_caller) std::rethrow_exception(from_caller);
}

const PlanProgress& ProgressSum::update(int search, const PlanProgress& own) {
  const PlanProgress last = std::exchange(own_[search], own);
  total_ = {own.flight, total_.evaluations + own.evaluations - last.evaluations,
            std::min(total_.share + own.share - last.share, 1.0)};
  return total_;
}

}  // namespace pathfront
