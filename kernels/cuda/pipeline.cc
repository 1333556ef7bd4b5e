#include "kernels/cuda/pipeline.h"

#include <algorithm>
#include <utility>

#include "kernels/parallel.h"

namespace pathfront::cuda {

Pipeline::Layout Pipeline::layout_for(Index count) const {
  Index end = 0;
  const auto take = [&](Index floats_each) {
    return std::exchange(end, end + floats_each * count);
  };
  return {.parents = take(kMostParents * space_.genes),
          .genes = take(space_.genes),
          .objectives = take(problem_.objective_count),
          .violations = take(problem_.limit_count),
          .violation = take(1),
          .failures = take(problem_.limit_count),
          .end = end};
}

bool Pipeline::reserve(Index individuals) {
  release();
  device_ = allocate_device(layout_for(individuals).end);
  if (device_) pinned_ = allocate_pinned(layout_for(individuals).end);
  if (!pinned_) release();
  return pinned_ != nullptr;
}

void Pipeline::release() {
  device_.reset();
  pinned_.reset();
}

/// Only the parents that a chunk uses go to the device, so a population of any size can breed.
void Pipeline::stage_parents(const Batch& batch, const Chunk& chunk, float* staged) const {
  constexpr Index kFloatsWorthAThread = 16384;
  const Index genes = space_.genes;
  const Member* chosen = &(*batch.matings)(0, chunk.first);
  const Index parents = chunk.count * batch.matings->rows();
  parallel_for(parents, 1 + kFloatsWorthAThread / genes, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      std::copy_n(&(*batch.parents)(0, chosen[i]), genes, staged + i * genes);
    }
  });
}

void Pipeline::copy(Index begin, Index end, cudaMemcpyKind direction) {
  float* to = device_.get() + begin;
  float* from = pinned_.get() + begin;
  if (direction == cudaMemcpyDeviceToHost) std::swap(to, from);
  check(cudaMemcpyAsync(to, from, (end - begin) * sizeof(float), direction, stream_.get()),
        "copying a chunk");
}

void Pipeline::start(const Batch& batch, Index first, Index count) {
  running_ = {first, count};
  const Layout at = layout_for(count);
  float* device = device_.get();
  const bool given = batch.origin == Batch::Origin::kGiven;
  const int parents_each =
      batch.origin == Batch::Origin::kBred ? parents_of(batch.variation.crossover) : 0;

  if (given) {
    std::copy_n(&batch.population->genes(0, first), count * space_.genes, pinned_.get() + at.genes);
    copy(at.genes, at.objectives, cudaMemcpyHostToDevice);
  } else {
    if (parents_each > 0) {
      stage_parents(batch, *running_, pinned_.get() + at.parents);
      copy(at.parents, at.parents + count * parents_each * space_.genes, cudaMemcpyHostToDevice);
    }
    launch(
        VariationJob{space_, batch.draw, batch.variation, static_cast<std::uint32_t>(first),
                     static_cast<int>(count), parents_each, device + at.parents, device + at.genes},
        stream_.get());
  }

  const bool counts = batch.failures != nullptr;
  const ScoreArrays scores{device + at.objectives, device + at.violations, device + at.violation,
                           counts ? device + at.failures : nullptr};
  launch(ScoringJob{problem_, static_cast<int>(count), device + at.genes, scores}, stream_.get());
  copy(given ? at.objectives : at.genes, counts ? at.end : at.failures, cudaMemcpyDeviceToHost);
}

void Pipeline::finish(const Batch& batch) {
  if (!running_) return;
  const Chunk chunk = *std::exchange(running_, std::nullopt);
  check(cudaStreamSynchronize(stream_.get()), "running the kernels");

  const Layout at = layout_for(chunk.count);
  const auto deliver = [&](Index from, float* array, Index floats_each) {
    std::copy_n(pinned_.get() + from, chunk.count * floats_each, array + chunk.first * floats_each);
  };
  Population& population = *batch.population;
  if (batch.origin != Batch::Origin::kGiven)
    deliver(at.genes, population.genes.data(), space_.genes);
  deliver(at.objectives, population.objectives.data(), problem_.objective_count);
  deliver(at.violations, population.violations.data(), problem_.limit_count);
  deliver(at.violation, population.violation.data(), 1);
  if (batch.failures != nullptr) deliver(at.failures, batch.failures->data(), problem_.limit_count);
}

void Pipeline::abandon() {
  running_.reset();
  cudaStreamSynchronize(stream_.get());  // Its error is the one that is being reported.
}

}  // namespace pathfront::cuda
