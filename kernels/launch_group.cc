#include "kernels/launch_group.h"

#include <chrono>
#include <condition_variable>
#include <exception>
#include <future>
#include <system_error>
#include <utility>

namespace pathfront {
namespace {

/// While a core is idle, a launch waits about this long for a run that is busy on the host, such as
/// one that loads a map.
constexpr std::chrono::milliseconds kStragglerWait{10};

double seconds_after(std::chrono::steady_clock::time_point begun) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - begun).count();
}

}  // namespace

/// A thread that waits. Each has its own condition variable, so that only the right one is woken.
struct LaunchGroup::Sleeper {
  enum class State : std::uint8_t { kAsleep, kToLaunch, kHasTurn };

  void wake(State to) {
    state = to;
    woken.notify_one();
  }

  const void* work = nullptr;
  State state = State::kAsleep;
  std::condition_variable woken;
  std::exception_ptr error;
  double own_seconds = 0;
};

LaunchGroup::Turn::Turn(LaunchGroup& group) : group_(group) {
  Lock lock(group.mutex_);
  Sleeper self;
  group.queue_for_turn(self);
  self.woken.wait(lock, [&self] { return self.state == Sleeper::State::kHasTurn; });
}

LaunchGroup::Turn::~Turn() {
  const Lock lock(group_.mutex_);
  group_.pass_turn();
}

void LaunchGroup::queue_for_turn(Sleeper& sleeper) {
  if (free_turns_ == 0) return ready_.push_back(&sleeper);
  --free_turns_;
  sleeper.wake(Sleeper::State::kHasTurn);
}

void LaunchGroup::pass_turn() {
  if (!ready_.empty()) {
    ready_.front()->wake(Sleeper::State::kHasTurn);
    ready_.pop_front();
  } else if (++free_turns_ == turns_) {
    for (auto& [key, queue] : queues_) close(queue);
  }
}

void LaunchGroup::close(Queue& queue) {
  if (queue.launching || queue.waiting.empty()) return;
  queue.launching = true;
  queue.waiting.front()->wake(Sleeper::State::kToLaunch);
}

void LaunchGroup::launch_queue(Queue& queue, const Launch& launch, Lock& lock) {
  const std::vector<Sleeper*> members = std::exchange(queue.waiting, {});
  members.front()->state = Sleeper::State::kAsleep;
  lock.unlock();
  const auto begun = std::chrono::steady_clock::now();
  Counts launched;
  std::exception_ptr error;
  try {
    std::vector<const void*> work;
    work.reserve(members.size());
    for (const Sleeper* member : members) work.push_back(member->work);
    launched = launch(work);
  } catch (...) {
    error = std::current_exception();
  }
  const double seconds_each = seconds_after(begun) / static_cast<double>(members.size());

  lock.lock();
  counts_.launches += launched.launches;
  counts_.paths += launched.paths;
  queue.launching = false;
  for (Sleeper* member : members) {
    member->error = error;
    member->own_seconds = seconds_each;
    queue_for_turn(*member);
  }
}

double LaunchGroup::gather(int device, const void* work, const Launch& launch, int kind) {
  const auto begun = std::chrono::steady_clock::now();
  Lock lock(mutex_);
  Queue& queue = queues_[{device, kind}];
  Sleeper self{.work = work};
  queue.waiting.push_back(&self);
  pass_turn();
  while (self.state != Sleeper::State::kHasTurn) {
    if (self.state == Sleeper::State::kToLaunch) {
      launch_queue(queue, launch, lock);
    } else if (queue.waiting.empty() || queue.waiting.front() != &self) {
      self.woken.wait(lock);
    } else if (self.woken.wait_for(lock, kStragglerWait) == std::cv_status::timeout &&
               free_turns_ > 0) {
      close(queue);
    }
  }
  if (self.error) std::rethrow_exception(self.error);
  return seconds_after(begun) - self.own_seconds;
}

LaunchGroup::Counts LaunchGroup::counts() const {
  const Lock lock(mutex_);
  return counts_;
}

void run_on_own_threads(std::int64_t count, const std::function<void(std::int64_t)>& work,
                        std::chrono::milliseconds interval, const std::function<void()>& poll) {
  std::vector<std::future<void>> threads;
  threads.reserve(count);
  for (std::int64_t i = 0; i < count; ++i) {
    try {
      threads.push_back(std::async(std::launch::async, std::cref(work), i));
    } catch (const std::system_error&) {  // The system allows no more.
      if (threads.empty()) throw;
      break;
    }
  }
  for (const std::future<void>& thread : threads) {
    while (thread.wait_for(interval) == std::future_status::timeout) poll();
  }
  for (std::future<void>& thread : threads) thread.get();
}

}  // namespace pathfront
