#include "kernels/cuda/screening_kernels.h"

#include <cuda_runtime.h>
#include <curand_philox4x32_x.h>

#include <cmath>
#include <cub/block/block_scan.cuh>

#include "kernels/cuda/runtime.h"

#define PF_LANES __device__ __forceinline__

namespace pathfront::cuda {
namespace {

#include "kernels/cuda/warp-inl.h"

#include "kernels/model/lanes/all-inl.h"

/// Most claims lose, and a read is far cheaper than an atomic operation. A stale value is only ever
/// too high, so no winning claim is skipped.
PF_LANES void enter_claim(Claim* niche, Claim claim) {
  if (claim < *static_cast<volatile Claim*>(niche)) atomicMin(niche, claim);
}

#include "kernels/model/lanes/screening-inl.h"

constexpr int kWarps = 4;
constexpr int kListingThreads = 256;

PF_LANES int own_warp() { return static_cast<int>(blockIdx.x * kWarps + threadIdx.y); }

PF_LANES const ScreeningJob& own_job(const ScreeningLaunch& launch) {
  return launch.jobs != nullptr ? launch.jobs[blockIdx.y] : launch.only;
}

PF_LANES bool is_due(const ScreeningLaunch& launch, const ScreeningJob& job, int i) {
  return i < launch.chunk && launch.done + i < job.count;
}

/// One kernel makes a child both times, so that the two are the same to the last bit.
__global__ void __launch_bounds__(kWarps* kLanes, 4)
    breeding_kernel(const __grid_constant__ ScreeningLaunch launch, bool winners) {
  const ScreeningJob& job = own_job(launch);
  const int i = own_warp();
  if (winners ? i >= *job.winner_count : !is_due(launch, job, i)) return;
  const int child = winners ? job.winners[i] : job.first + launch.done + i;
  const std::ptrdiff_t genes = job.space.genes;
  float* shape = winners ? job.store + job.targets[i] * genes : job.genes + i * genes;
  const ChildOrigin origin =
      breed_shape(job.space, job.screening, job.draw, child, job.store, shape);
  if (winners) return;
  if (first_lane()) job.origins[child - job.first] = origin;
  sync_lanes();
  if (job.space.shapes->navigation) navigate(job.space, OnePath{shape, shape});
}

__global__ void __launch_bounds__(kWarps* kLanes, 4)
    claiming_kernel(const __grid_constant__ ScreeningLaunch launch) {
  const ScreeningJob& job = own_job(launch);
  if (!is_due(launch, job, own_warp())) return;
  const int i = launch.done + own_warp();
  const std::ptrdiff_t objectives = job.screening.front.objectives;
  Claimant(job.screening, job.first + i, job.claims)
      .claim_all(job.origins[i].source, job.scores.objectives + i * objectives,
                 job.scores.violation[i]);
}

PF_LANES void list_winner(const ScreeningLaunch& launch, const ScreeningJob& job, int child,
                          int place) {
  job.winners[place] = child;
  const int i = child - job.first;
  if (i < 0 || i >= job.count) return;
  const std::ptrdiff_t objectives = job.screening.front.objectives;
  const std::ptrdiff_t limits = job.limits;
  const auto bytes =
      static_cast<std::uint32_t>(sizeof(Winner) + (objectives + limits + 1) * sizeof(float));
  auto* winner = reinterpret_cast<Winner*>(launch.report + atomicAdd(launch.report_bytes, bytes));
  *winner = {child, job.targets[place], static_cast<std::uint16_t>(blockIdx.y), job.origins[i]};
  auto* to = reinterpret_cast<float*>(winner + 1);
  for (int k = 0; k < objectives; ++k) *to++ = job.scores.objectives[i * objectives + k];
  for (int k = 0; k < limits; ++k) *to++ = job.scores.violations[i * limits + k];
  *to = job.scores.violation[i];
}

/// Stream compaction of a job's niches. They are few, so one block does it. A child that has won
/// several is listed for the first.
__global__ void __launch_bounds__(kListingThreads)
    listing_kernel(const __grid_constant__ ScreeningLaunch launch) {
  using Scan = cub::BlockScan<int, kListingThreads, cub::BLOCK_SCAN_WARP_SCANS>;
  __shared__ Scan::TempStorage storage;
  const ScreeningJob& job = own_job(launch);
  const int niches = job.screening.niches;
  const auto thread = static_cast<int>(threadIdx.x);
  for (int niche = thread; niche < niches; niche += kListingThreads) {
    if (job.claims[niche] != kNoClaim) job.first_niche_won[claimant(job.claims[niche])] = niches;
  }
  __syncthreads();
  for (int niche = thread; niche < niches; niche += kListingThreads) {
    const Claim claim = job.claims[niche];
    if (claim != kNoClaim) atomicMin(job.first_niche_won + claimant(claim), niche);
  }
  int listed = 0;
  for (int first = 0; first < niches; first += kListingThreads) {
    __syncthreads();
    const int niche = first + thread;
    const Claim claim = niche < niches ? job.claims[niche] : kNoClaim;
    const bool lists = claim != kNoClaim && job.first_niche_won[claimant(claim)] == niche;
    int before = 0;
    int all = 0;
    Scan(storage).ExclusiveSum(lists ? 1 : 0, before, all);
    if (lists) list_winner(launch, job, claimant(claim), listed + before);
    listed += all;
  }
  if (thread == 0) *job.winner_count = listed;
}

/// A row of `blocks` for each job.
cudaLaunchConfig_t grid_of(const ScreeningLaunch& launch, int blocks, dim3 threads,
                           cudaStream_t stream) {
  cudaLaunchConfig_t config{};
  config.gridDim = dim3(blocks, launch.count);
  config.blockDim = threads;
  config.stream = stream;
  return config;
}

cudaLaunchConfig_t a_warp_each(const ScreeningLaunch& launch, int count, cudaStream_t stream) {
  return grid_of(launch, (count + kWarps - 1) / kWarps, {kLanes, kWarps}, stream);
}

}  // namespace

void launch_breeding(const ScreeningLaunch& launch, cudaStream_t stream) {
  const cudaLaunchConfig_t config = a_warp_each(launch, launch.chunk, stream);
  check(cudaLaunchKernelEx(&config, breeding_kernel, launch, false),
        "launching the breeding kernel");
}

void launch_claiming(const ScreeningLaunch& launch, cudaStream_t stream) {
  const cudaLaunchConfig_t config = a_warp_each(launch, launch.chunk, stream);
  check(cudaLaunchKernelEx(&config, claiming_kernel, launch), "launching the claiming kernel");
}

void launch_collecting(const ScreeningLaunch& launch, cudaStream_t stream) {
  const cudaLaunchConfig_t block = grid_of(launch, 1, kListingThreads, stream);
  check(cudaLaunchKernelEx(&block, listing_kernel, launch), "launching the listing kernel");
  const cudaLaunchConfig_t warps = a_warp_each(launch, launch.most_winners, stream);
  check(cudaLaunchKernelEx(&warps, breeding_kernel, launch, true), "launching the breeding kernel");
}

}  // namespace pathfront::cuda
