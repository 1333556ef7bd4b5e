#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "kernels/model/packed.h"
#include "kernels/model/packed_screening.h"

namespace pathfront::cpu {

/// A thread's scratch memory holds this many paths.
inline constexpr int kScratchPaths = 8;

/// A batch as raw arrays.
struct Job {
  const PackedProblem* problem;  ///< Null to make the genes and not score them.
  const PackedSpace* space;
  float* genes;
  const std::int32_t* targets;  ///< Each individual's column in `genes`; null if they are in order.
  ScoreArrays scores;
  const Move* move;  ///< Null if the genes are given.
  Draw draw;
  const float* store;            ///< The columns that `operands` refer to.
  const std::int32_t* operands;  ///< `operands_each` for each individual.
  int operands_each;
  const void* table;  ///< The move's.
};

/// Some children of a screening: those from number `first` on, or else the `winners`.
struct ScreeningJob {
  const PackedSpace* space;
  const PackedScreening* screening;
  Draw draw;
  const float* store;
  ChildOrigin* origins;  ///< Of all children.
  Claim* claims;
  int first = 0;
  float* genes = nullptr;
  const float* objectives = nullptr;
  const float* violation = nullptr;
  /// If set, `breed` makes their shapes again, in the columns `targets` of `genes`.
  const std::int32_t* winners = nullptr;
  const std::int32_t* targets = nullptr;
};

/// The lane code compiled for one instruction set.
struct Kernel {
  std::string_view instruction_set;
  /// Makes and scores the individuals from `begin` to `end`. `scratch` is the calling thread's.
  void (*run)(const Job& job, std::ptrdiff_t begin, std::ptrdiff_t end, float* scratch);
  /// Makes the genes of these children, and once they are scored, enters their claims.
  void (*breed)(const ScreeningJob& job, std::ptrdiff_t begin, std::ptrdiff_t end);
  void (*claim)(const ScreeningJob& job, std::ptrdiff_t begin, std::ptrdiff_t end);
};

/// The kernels that this processor can run, best first.
std::vector<Kernel> kernels();

}  // namespace pathfront::cpu
