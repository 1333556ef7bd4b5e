// Highway compiles this file once for each instruction set, each time in a namespace of its own and
// under a target pragma. No compiler flag names an instruction set, so an inline function from a
// shared header is always baseline code, whichever object file the linker takes it from.

#include "kernels/cpu/kernel.h"

#include <atomic>
#include <cmath>
#include <cstring>
#include <numbers>

// Vectors whose size is unknown at compile time cannot be members of a struct. The bits below
// HWY_AVX3 are its later variants, each of which would be compiled and never chosen.
#define HWY_DISABLED_TARGETS \
  ((HWY_AVX3 - 1) | HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#ifndef PF_LANES
#define PF_LANES HWY_INLINE
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/kernel.cc"
#include <hwy/foreach_target.h>  // Must precede the other Highway headers.

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pathfront::cpu::HWY_NAMESPACE {

#include "kernels/cpu/highway-inl.h"

#include "kernels/model/lanes/all-inl.h"

PF_LANES void enter_claim(Claim* niche, Claim claim) {
  const std::atomic_ref<Claim> best(*niche);
  Claim seen = best.load(std::memory_order_relaxed);
  while (claim < seen && !best.compare_exchange_weak(seen, claim, std::memory_order_relaxed)) {
  }
}

#include "kernels/model/lanes/screening-inl.h"

PF_LANES float* genes_of(const Job& job, std::ptrdiff_t individual) {
  return job.genes +
         (job.targets != nullptr ? job.targets[individual] : individual) * job.space->genes;
}

HWY_NOINLINE void make_individual(const Job& job, std::ptrdiff_t individual) {
  make_genes(*job.space, *job.move, job.draw, individual, job.store,
             job.operands + individual * job.operands_each, job.table, genes_of(job, individual));
}

PF_LANES void prefetch_genes(const float* genes, int count) {
  constexpr int kLine = 16;
  constexpr int kMostFloats = 512;  // A group's genes must stay in the cache until they are used.
  for (int i = 0; i < count && i < kMostFloats; i += kLine) __builtin_prefetch(genes + i);
  __builtin_prefetch(genes + count - 1);
}

/// Slots lie all over the store, so the processor cannot guess which an individual will read.
PF_LANES void prefetch_operands(const Job& job, std::ptrdiff_t individual) {
  const std::int32_t* operands = job.operands + individual * job.operands_each;
  for (int i = 0; i < job.operands_each; ++i) {
    prefetch_genes(job.store + std::ptrdiff_t{operands[i]} * job.space->genes, job.space->genes);
  }
}

/// Takes up to `kScratchPaths` individuals through each step in turn. The processor can then
/// overlap their chains of operations and their cache misses, and no load waits for a store just
/// before it.
PF_LANES void score_together(const Job& job, const PackedProblem& problem, std::ptrdiff_t first,
                             int paths, float* scratch) {
  const int pitch = problem.scratch.size;
  for (int i = 0; i < paths; ++i) lay_out(problem, genes_of(job, first + i), scratch + i * pitch);
  GroundSums sums[kScratchPaths];
  for (int i = 0; i < paths; ++i) {
    Path path = path_in(problem, scratch + i * pitch);
    read_ground(path);
    sums[i] = path.sums;
  }
  for (int i = 0; i < paths; ++i) {
    Path path = path_in(problem, scratch + i * pitch);
    path.sums = sums[i];
    score_path(path, job.scores, first + i, problem.limits.arcs);
  }
}

void run(const Job& job, std::ptrdiff_t begin, std::ptrdiff_t end, float* scratch) {
  if (job.problem == nullptr) {
    for (std::ptrdiff_t i = begin; i < end; ++i) make_individual(job, i);
    return;
  }
  constexpr int kAhead = 2 * kScratchPaths;
  const PackedProblem problem = *job.problem;  // A copy, which stores to scratch cannot alias.
  for (std::ptrdiff_t first = begin; first < end; first += kScratchPaths) {
    const int paths = end - first < kScratchPaths ? static_cast<int>(end - first) : kScratchPaths;
    for (std::ptrdiff_t i = first; i < first + paths && job.move != nullptr; ++i) {
      if (i + kAhead < end) prefetch_operands(job, i + kAhead);
      make_individual(job, i);
    }
    score_together(job, problem, first, paths, scratch);
  }
}

/// For `navigate`: up to `kLanes` consecutive shapes, one in each lane, which become genes in
/// place.
struct PathInEachLane {
  float* genes;
  int genes_each;
  int paths;

  PF_LANES Real3 point(int gene) const {
    const Real path = min(to_real(lane_numbers()), static_cast<float>(paths - 1));
    const Offsets offsets(to_int(path) * Int(genes_each));
    Real3 point;
    gather_pairs(genes + gene, offsets, point.x, point.y);
    gather_pairs(genes + gene + 1, offsets, point.y, point.z);
    return point;
  }
  PF_LANES void set_genes(int gene, Real3 values) const {
    const EachLane<Real> x(values.x);
    const EachLane<Real> y(values.y);
    const EachLane<Real> z(values.z);
    for (int i = 0; i < paths; ++i) {
      PointList{genes + i * genes_each + gene, 1}.set_one(0, {x[i], y[i], z[i]});
    }
  }
};

void breed(const ScreeningJob& job, std::ptrdiff_t begin, std::ptrdiff_t end) {
  const PackedSpace& space = *job.space;
  const bool again = job.winners != nullptr;
  for (std::ptrdiff_t i = begin; i < end; ++i) {
    const int child = again ? job.winners[i] : job.first + static_cast<int>(i);
    float* shape = job.genes + (again ? job.targets[i] : i) * space.genes;
    job.origins[child] = breed_shape(space, *job.screening, job.draw, child, job.store, shape);
  }
  if (again || !space.shapes->navigation) return;
  for (std::ptrdiff_t i = begin; i < end; i += kLanes) {
    const int paths = end - i < kLanes ? static_cast<int>(end - i) : kLanes;
    navigate(space, PathInEachLane{job.genes + i * space.genes, space.genes, paths});
  }
}

void claim(const ScreeningJob& job, std::ptrdiff_t begin, std::ptrdiff_t end) {
  const PackedScreening& screening = *job.screening;
  for (std::ptrdiff_t i = begin; i < end; ++i) {
    const int child = job.first + static_cast<int>(i);
    Claimant(screening, child, job.claims)
        .claim_all(job.origins[child].source, job.objectives + i * screening.front.objectives,
                   job.violation[i]);
  }
}

}  // namespace pathfront::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pathfront::cpu {

std::vector<Kernel> kernels() {
  std::vector<Kernel> usable;
  const auto offer = [&usable](std::int64_t target, Kernel kernel) {
    if (kernel.run != nullptr && (hwy::SupportedTargets() & target) != 0) usable.push_back(kernel);
  };
  offer(HWY_AVX3, {"avx512", HWY_CHOOSE_AVX3(run), HWY_CHOOSE_AVX3(breed), HWY_CHOOSE_AVX3(claim)});
  offer(HWY_AVX2, {"avx2", HWY_CHOOSE_AVX2(run), HWY_CHOOSE_AVX2(breed), HWY_CHOOSE_AVX2(claim)});
  offer(HWY_SSE4, {"sse4", HWY_CHOOSE_SSE4(run), HWY_CHOOSE_SSE4(breed), HWY_CHOOSE_SSE4(claim)});
  usable.push_back({"baseline", &HWY_STATIC_DISPATCH(run), &HWY_STATIC_DISPATCH(breed),
                    &HWY_STATIC_DISPATCH(claim)});
  return usable;
}

}  // namespace pathfront::cpu
#endif
