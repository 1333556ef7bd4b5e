#include "kernels/cuda/spread_store.h"

#include <algorithm>
#include <future>
#include <utility>

namespace pathfront::cuda {
namespace {

/// Calls `work(0)` here and each of the others on a thread, so that the devices run at once.
void at_once(Index devices, const std::function<void(Index)>& work) {
  std::vector<std::future<void>> others;
  others.reserve(devices);
  for (Index i = 1; i < devices; ++i)
    others.push_back(std::async(std::launch::async | std::launch::deferred, work, i));
  work(0);
  for (std::future<void>& other : others) other.get();
}

}  // namespace

SpreadGeneStore::SpreadGeneStore(std::shared_ptr<Executor> first,
                                 std::function<Executors()> open_others)
    : open_others_(std::move(open_others)) {
  stores_.push_back(std::make_unique<DeviceGeneStore>(std::move(first)));
}

void SpreadGeneStore::write(std::span<const Slot> slots, const Columns& genes) {
  mark_as_on_first_only(slots);
  first().write(slots, genes);
}

void SpreadGeneStore::run(const SlotBatch& batch) {
  mark_as_on_first_only(batch.targets);
  first().run(batch);
}

bool SpreadGeneStore::screen(const ScreeningBatch& batch) {
  if (const auto open_others = std::exchange(open_others_, nullptr)) {
    for (std::shared_ptr<Executor>& other : open_others()) {
      stores_.push_back(std::make_unique<DeviceGeneStore>(std::move(other)));
    }
  }
  mark_as_on_first_only(batch.targets);
  if (stores_.size() > 1 && batch.count >= std::ssize(stores_)) {
    if (replicate_parents(batch.screening) && screen_on_all(batch)) return true;
    stores_.resize(1);
  }
  return first().screen(batch);
}

void SpreadGeneStore::mark_as_on_first_only(std::span<const Slot> slots) {
  if (replicated_.empty()) return;
  for (const Slot slot : slots) {
    if (slot < std::ssize(replicated_)) replicated_[slot] = false;
  }
}

bool SpreadGeneStore::replicate_parents(const Screening& screening) {
  replicated_.resize(first().size());
  std::vector<Slot> missing;
  for (const Slots* parents :
       {&screening.subproblems->slots, &screening.front.slots, &screening.infeasible.slots}) {
    for (const Slot slot : *parents) {
      if (!replicated_[slot]) missing.push_back(slot);
      replicated_[slot] = true;
    }
  }
  Columns genes(first().executor().model().space.genes, std::ssize(missing));
  if (!missing.empty()) first().read(missing, genes);
  for (const auto& other : std::span(stores_).subspan(1)) {
    if (!other->reserve(first().size())) return false;
    if (!missing.empty()) other->write(missing, genes);
  }
  return true;
}

bool SpreadGeneStore::screen_on_all(const ScreeningBatch& batch) {
  const Index devices = std::ssize(stores_);
  std::vector<Winners> winners(devices);
  std::vector<EngineUsage> usages(devices);  // One for each thread.
  std::vector<Screener> screeners;
  screeners.reserve(devices);
  for (Index i = 0; i < devices; ++i) {
    Executor& executor = stores_[i]->executor();
    auto task = executor.task_for(batch, stores_[i]->all_genes(), winners[i]);
    if (!task) return false;
    task->usage = &usages[i];
    task->first = batch.count * i / devices;
    task->count = batch.count * (i + 1) / devices - task->first;
    screeners.emplace_back(executor.device(), std::vector{*task}, executor.chunk_limit());
    if (!screeners.back().fits()) return false;
  }

  std::vector<std::vector<Claim>> claims(devices);
  at_once(devices, [&](Index i) { claims[i] = screeners[i].claim(); });
  std::vector<Claim>& least = claims.front();
  for (Index i = 1; i < devices; ++i) {
    std::ranges::transform(least, claims[i], least.begin(), std::ranges::min);
  }
  at_once(devices, [&](Index i) { screeners[i].collect(least); });

  Winners all;
  EngineUsage& usage = first().executor().usage();
  for (Index i = 0; i < devices; ++i) {
    all.append(winners[i]);
    usage.launches += usages[i].launches;
    usage.bytes_to_device += usages[i].bytes_to_device;
    usage.bytes_from_device += usages[i].bytes_from_device;
  }
  for (const Winner& winner : all.children) replicated_[winner.slot] = true;
  all.deliver(first().executor().model().problem, batch.screened);
  return true;
}

}  // namespace pathfront::cuda
