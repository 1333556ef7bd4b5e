#include "kernels/cuda/kernels.h"

#include <cuda_runtime.h>
#include <curand_philox4x32_x.h>

#include <algorithm>

#include "kernels/cuda/runtime.h"

#define PF_LANES __device__ __forceinline__

namespace pathfront::cuda {

extern __shared__ __align__(16) float block_scratch[];

namespace {

#include "kernels/cuda/warp-inl.h"

#include "kernels/model/lanes/all-inl.h"

/// Warps never wait for each other, so small blocks lose nothing and pack a multiprocessor well.
constexpr int kMostWarps = 4;
constexpr int kMostThreads = kMostWarps * kLanes;
/// The blocks that must fit on one multiprocessor. Asking for only four leaves each thread 128
/// registers; without the hint, ptxas uses fewer and spills to memory.
constexpr int kResidentBlocks = 4;
/// A shared launch reads its problems from global memory, and needs registers to hold them.
constexpr int kResidentBlocksWhenShared = 2;
/// Blocks stay small enough for three to fit in Turing's 64 KiB, unless one warp needs more.
constexpr std::size_t kBlockBytes = std::size_t{21} << 10;

PF_LANES int warp_number() { return static_cast<int>(blockIdx.x * blockDim.y + threadIdx.y); }

PF_LANES std::ptrdiff_t index_of(const std::int32_t* indices, int individual) {
  return indices != nullptr ? indices[individual] : individual;
}

PF_LANES void vary(const PackedSpace& space, const Job& job) {
  const int child = warp_number();
  if (child >= job.count || job.source == Source::kGiven) return;
  float* made = job.to + index_of(job.targets, child) * space.genes;
  if (job.source == Source::kMoved) {
    make_genes(space, job.move, job.draw, job.first + child, job.from,
               job.operands + std::ptrdiff_t{child} * job.operands_each, job.table, made);
    return;
  }
  const float* original = job.from + index_of(job.operands, child) * space.genes;
  for (int gene = lane_numbers(); gene < space.genes; gene += kLanes) made[gene] = original[gene];
}

PF_LANES void score(const PackedProblem& problem, const Job& job, bool with_arcs) {
  const int path = warp_number();
  if (path >= job.count) return;
  float* scratch = block_scratch + threadIdx.y * problem.scratch.size;
  lay_out(problem, job.to + index_of(job.targets, path) * 3 * problem.free_points, scratch);
  Path laid_out = path_in(problem, scratch);
  read_ground(laid_out);
  score_path(laid_out, job.scores, path, with_arcs);
}

__global__ void __launch_bounds__(kMostThreads, kResidentBlocks)
    variation_kernel(const __grid_constant__ SingleLaunch launch) {
  vary(launch.model.space, launch.job);
}

/// Arcs take more registers, so problems without them get a kernel of their own.
template <bool kWithArcs>
__global__ void __launch_bounds__(kMostThreads, kResidentBlocks)
    scoring_kernel(const __grid_constant__ SingleLaunch launch) {
  score(launch.model.problem, launch.job, kWithArcs);
}

PF_LANES const SharedJob& own_job(const SharedLaunch& launch) {
  return launch.jobs != nullptr ? launch.jobs[blockIdx.y] : launch.only;
}

__global__ void __launch_bounds__(kMostThreads, kResidentBlocksWhenShared)
    shared_variation_kernel(const __grid_constant__ SharedLaunch launch) {
  const SharedJob& own = own_job(launch);
  vary(own.model->space, own.job);
}

__global__ void __launch_bounds__(kMostThreads, kResidentBlocksWhenShared)
    shared_scoring_kernel(const __grid_constant__ SharedLaunch launch) {
  const SharedJob& own = own_job(launch);
  if (own.job.scores.violation == nullptr) return;
  score(own.model->problem, own.job, own.model->problem.limits.arcs);
}

/// The warps of a launch: `rows` of `columns`, each with `scratch` floats of shared memory.
struct Warps {
  int columns;
  int rows = 1;
  int scratch = 0;
};

template <class Launch>
cudaError_t launch_warps(void (*kernel)(Launch), const Launch& launch, Warps warps,
                         cudaStream_t stream) {
  const std::size_t bytes_a_warp = warps.scratch * sizeof(float);
  const auto in_block = static_cast<unsigned>(
      std::clamp<std::size_t>(kBlockBytes / std::max<std::size_t>(bytes_a_warp, 1), 1, kMostWarps));
  cudaLaunchConfig_t config{};
  config.gridDim = dim3((warps.columns + in_block - 1) / in_block, warps.rows);
  config.blockDim = dim3(kLanes, in_block);
  config.dynamicSmemBytes = in_block * bytes_a_warp;
  config.stream = stream;
  return cudaLaunchKernelEx(&config, kernel, launch);
}

/// The limit on dynamic shared memory and the kernel's static arrays must together fit in a block.
template <class Launch>
std::size_t load_scoring(void (*kernel)(Launch), std::size_t block_bytes) {
  cudaFuncAttributes attributes{};
  check(cudaFuncGetAttributes(&attributes, kernel), "loading the scoring kernel");
  const std::size_t left = block_bytes - attributes.sharedSizeBytes;
  check(cudaFuncSetAttribute(kernel, cudaFuncAttributeMaxDynamicSharedMemorySize,
                             static_cast<int>(left)),
        "loading the scoring kernel");
  return left;
}

}  // namespace

std::size_t load_kernels(std::size_t block_bytes) {
  return std::min({load_scoring(scoring_kernel<false>, block_bytes),
                   load_scoring(scoring_kernel<true>, block_bytes),
                   load_scoring(shared_scoring_kernel, block_bytes)});
}

void launch_variation(const SingleLaunch& launch, cudaStream_t stream) {
  check(launch_warps(variation_kernel, launch, {launch.job.count}, stream),
        "launching the variation kernel");
}

void launch_scoring(const SingleLaunch& launch, cudaStream_t stream) {
  const PackedProblem& problem = launch.model.problem;
  const auto kernel = problem.limits.arcs ? scoring_kernel<true> : scoring_kernel<false>;
  check(launch_warps(kernel, launch, {launch.job.count, 1, problem.scratch.size}, stream),
        "launching the scoring kernel");
}

void launch_variation(const SharedLaunch& launch, cudaStream_t stream) {
  const Warps warps{launch.most_individuals, launch.count};
  check(launch_warps(shared_variation_kernel, launch, warps, stream),
        "launching the variation kernel");
}

void launch_scoring(const SharedLaunch& launch, cudaStream_t stream) {
  const Warps warps{launch.most_individuals, launch.count, launch.most_scratch};
  check(launch_warps(shared_scoring_kernel, launch, warps, stream), "launching the scoring kernel");
}

}  // namespace pathfront::cuda
