#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <cstdint>

#include "kernels/model/packed.h"

// The two kernels. Each gives a warp to an individual. All pointers are to device memory.

namespace pathfront::cuda {

struct VariationJob {
  PackedSpace space;
  Draw draw;
  Variation variation;
  std::uint32_t first;  ///< The number, within its batch, of the chunk's first individual.
  int count;
  int parents_each;      ///< 0 to draw and not breed.
  const float* parents;  ///< Those of the first child, then those of the second, and so on.
  float* genes;
};

struct ScoringJob {
  PackedProblem problem;
  int count;
  const float* genes;
  ScoreArrays scores;
};

/// Lets the scoring kernel have up to `bytes` of shared memory a block on the current device.
void allow_shared_memory(int bytes);

void launch(const VariationJob& job, cudaStream_t stream);
void launch(const ScoringJob& job, cudaStream_t stream);

}  // namespace pathfront::cuda
