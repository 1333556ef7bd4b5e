#include "host/io/phase.h"

#include <algorithm>
#include <utility>

namespace pathfront {
namespace {

thread_local PhaseWatcher* newest_watcher = nullptr;

}  // namespace

PhaseWatcher::PhaseWatcher() : earlier_(std::exchange(newest_watcher, this)) {}

PhaseWatcher::~PhaseWatcher() { newest_watcher = earlier_; }

PhaseWatcher* PhaseWatcher::current() { return newest_watcher; }

Phase::~Phase() {
  if (watcher_ != nullptr) watcher_->finish();
}

void Phase::advance(std::int64_t steps) {
  if (watcher_ == nullptr) return;
  const std::int64_t done = std::min(done_ += steps, steps_);
  if (std::this_thread::get_id() != thread_) return;
  watcher_->update(name_, done > 0 ? static_cast<double>(done) / static_cast<double>(steps_) : 0);
}

}  // namespace pathfront
