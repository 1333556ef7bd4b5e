#pragma once

#include <cstddef>
#include <functional>

// The project's use of oneTBB, whose headers are too heavy to include widely.

namespace pathfront {

/// Runs `work`, and every parallel loop inside it, on at most `threads` threads; 0 means all cores.
void with_threads(int threads, const std::function<void()>& work);

/// How many threads a parallel loop started here could use.
int available_threads();

/// The time that this thread has so far spent on work that other threads could share. Of a loop
/// that can be split n ways, one n-th does not count.
double seconds_in_parallel_loops();

using RangeWork = std::function<void(std::ptrdiff_t begin, std::ptrdiff_t end)>;

void split_over_threads(std::ptrdiff_t count, std::ptrdiff_t grain, const RangeWork& work);

/// Calls `work(begin, end)` on ranges that together cover [0, count). `grain` is the least number
/// of items worth handing to another thread; with fewer than twice that, no other thread is woken.
template <class Work>
void parallel_for(std::ptrdiff_t count, std::ptrdiff_t grain, const Work& work) {
  if (count < 2 * grain) {
    work(std::ptrdiff_t{0}, count);
  } else {
    split_over_threads(count, grain, std::cref(work));
  }
}

}  // namespace pathfront
