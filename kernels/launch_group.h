#pragma once

#include <chrono>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

namespace pathfront {

/// Gathers the small batches of many runs into common launches on a GPU.
///
/// Each run has a thread of its own, so algorithms need not know of it. Only a few of those threads
/// hold a *turn* and run. The others sleep, most of them inside their engine's call. When no thread
/// is left that could add to it, all that is waiting for a device goes to it as one launch.
///
///     LaunchGroup group(cores);
///     // On each of some hundreds of threads:
///     const LaunchGroup::Turn turn(group);
///     run_search(*make_engine(problem, {.batch = 20, .group = &group}), ...);
class LaunchGroup {
 public:
  /// A thread must hold one while it uses an engine of the group. Making one waits for it.
  class Turn {
   public:
    explicit Turn(LaunchGroup& group);
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn();

   private:
    LaunchGroup& group_;
  };

  /// Launches of the scoring kernel, and the paths in them.
  struct Counts {
    std::int64_t launches = 0;
    std::int64_t paths = 0;
  };

  /// Carries out the work of many calls to `gather`.
  using Launch = std::function<Counts(std::span<const void* const> work)>;

  explicit LaunchGroup(int turns) : turns_(turns), free_turns_(turns) {}

  /// For engines. Gives up the caller's turn until one thread has passed `work`, with that of
  /// the same kind from others for the same device, to its `launch`. What that throws, all of them
  /// throw. Returns the seconds that went to other runs: all but an equal part of the launch.
  double gather(int device, const void* work, const Launch& launch, int kind = 0);

  Counts counts() const;

 private:
  struct Sleeper;
  struct Queue {
    std::vector<Sleeper*> waiting;
    bool launching = false;
  };
  using Lock = std::unique_lock<std::mutex>;

  void queue_for_turn(Sleeper& sleeper);
  void pass_turn();
  /// Wakes the first in the queue to launch it, unless the device is busy.
  static void close(Queue& queue);
  void launch_queue(Queue& queue, const Launch& launch, Lock& lock);

  mutable std::mutex mutex_;
  int turns_;
  int free_turns_;
  std::deque<Sleeper*> ready_;                   ///< Those who wait only for a turn.
  std::map<std::pair<int, int>, Queue> queues_;  ///< By device and kind.
  Counts counts_;
};

/// Calls `work(i)` for each i below `count`, each on a new thread, or for as many as the system has
/// threads for. Meanwhile the caller's thread calls `poll` at that interval; it must not throw. The
/// first exception of a thread is thrown again, once all have ended.
void run_on_own_threads(std::int64_t count, const std::function<void(std::int64_t)>& work,
                        std::chrono::milliseconds interval, const std::function<void()>& poll);

}  // namespace pathfront
