#include "kernels/parallel.h"

#include <oneapi/tbb/blocked_range.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <chrono>

namespace pathfront {
namespace {

thread_local double parallel_seconds = 0;

}  // namespace

void with_threads(int threads, const std::function<void()>& work) {
  const int cores = tbb::info::default_concurrency();
  tbb::task_arena(threads > 0 ? std::min(threads, cores) : cores).execute(work);
}

int available_threads() { return tbb::this_task_arena::max_concurrency(); }

double seconds_in_parallel_loops() { return parallel_seconds; }

void split_over_threads(std::ptrdiff_t count, std::ptrdiff_t grain, const RangeWork& work) {
  const double before = parallel_seconds;  // So that a loop inside this one is not counted twice.
  grain = std::max<std::ptrdiff_t>(grain, 1);
  const auto begun = std::chrono::steady_clock::now();
  if (available_threads() == 1) {
    work(0, count);
  } else {
    using Range = tbb::blocked_range<std::ptrdiff_t>;
    tbb::parallel_for(Range(0, count, grain),
                      [&work](const Range& range) { work(range.begin(), range.end()); });
  }
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - begun;
  const auto tasks = static_cast<double>(std::max<std::ptrdiff_t>(count / grain, 1));
  const double sharing = std::min<double>(available_threads(), tasks);
  parallel_seconds = before + spent.count() * (1 - sharing / tasks);
}

}  // namespace pathfront
