#pragma once

#include <atomic>
#include <cstdint>
#include <string_view>
#include <thread>

// Progress and Ctrl-C for long work outside a search. The work opens a `Phase`, and a front end
// that wants to follow it puts a `PhaseWatcher` on the stack. Nothing in between needs to know.

namespace pathfront {

/// Follows the phases that its thread opens, for as long as it is the newest on that thread.
class PhaseWatcher {
 public:
  PhaseWatcher();
  PhaseWatcher(const PhaseWatcher&) = delete;
  PhaseWatcher& operator=(const PhaseWatcher&) = delete;
  virtual ~PhaseWatcher();

  /// This thread's; null if it has none.
  static PhaseWatcher* current();

  /// Called often, and only on the watcher's thread. It may throw, to abandon the work.
  virtual void update(std::string_view phase, double fraction) = 0;
  virtual void finish() noexcept {}

 private:
  PhaseWatcher* earlier_;
};

class Phase {
 public:
  /// `name` is a literal such as "reading the map". With 0 `steps`, their number is unknown.
  Phase(std::string_view name, std::int64_t steps) : name_(name), steps_(steps) {}
  Phase(const Phase&) = delete;
  Phase& operator=(const Phase&) = delete;
  ~Phase();

  /// Any thread may call it. On the one that opened the phase, it throws what the watcher throws.
  void advance(std::int64_t steps = 1);

 private:
  std::string_view name_;
  std::int64_t steps_;
  std::atomic<std::int64_t> done_ = 0;
  PhaseWatcher* watcher_ = PhaseWatcher::current();
  std::thread::id thread_ = std::this_thread::get_id();
};

}  // namespace pathfront
