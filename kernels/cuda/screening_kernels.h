#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <cstdint>

#include "kernels/model/packed_screening.h"

// The kernels of a screening (see kernels/screening.h). All pointers are to device memory.

namespace pathfront::cuda {

/// What the host learns of a winner. Its objectives, its violations and their sum follow it.
struct Winner {
  std::int32_t child;
  std::int32_t slot;
  std::uint16_t job;
  ChildOrigin origin;
};

/// One device's part of one screening.
struct ScreeningJob {
  PackedSpace space;
  PackedScreening screening;
  Draw draw;
  int limits;
  float* store;
  Claim* claims;
  std::int32_t* first_niche_won;  ///< For every child of the screening.

  // The children that this device scores, with an entry for each.
  int first, count;
  ChildOrigin* origins;
  ScoreArrays scores;
  float* genes;  ///< Only of the chunk that is being scored.

  // An entry for every winner, whichever device scored it.
  std::int32_t* winner_count;
  std::int32_t* winners;
  const std::int32_t* targets;
};

/// A launch for the screenings of one or more engines. Each job gets a row of the grid.
struct ScreeningLaunch {
  const ScreeningJob* jobs;  ///< Null if there is only one, which then takes no copy.
  int count;
  int done, chunk;   ///< Each job's first `done` children are scored, and the next `chunk` are due.
  int most_winners;  ///< Of any job.
  /// The `Winner`s of all jobs, in any order, and the bytes that they take. That starts at 0.
  std::byte* report;
  std::uint32_t* report_bytes;
  ScreeningJob only;
};

/// Makes the chunk's genes.
void launch_breeding(const ScreeningLaunch& launch, cudaStream_t stream);
/// Enters the claims of the chunk, once it is scored.
void launch_claiming(const ScreeningLaunch& launch, cudaStream_t stream);
/// Two kernels: one lists the winners, each once, and reports those that were scored here. The
/// other makes the shapes of all of them again, in `targets`.
void launch_collecting(const ScreeningLaunch& launch, cudaStream_t stream);

}  // namespace pathfront::cuda
