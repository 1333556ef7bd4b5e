#include "kernels/cuda/device.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <map>

#include "kernels/cuda/discovery.h"
#include "kernels/error.h"

namespace pathfront::cuda {
namespace {

/// Pinned memory is taken from the whole machine, so a pipeline's buffer stays this small.
constexpr std::size_t kMostChunkBytes = std::size_t{64} << 20;
/// About as many warps as the largest devices hold at once. A batch is not split finer than this.
constexpr Index kFullLaunch = 8192;
/// Only between chunks can copies overlap kernels, so a large batch is cut into at least this many.
constexpr Index kChunksToOverlap = 4;

int attribute_of(int device, cudaDeviceAttr attribute) {
  int value = 0;
  check(cudaDeviceGetAttribute(&value, attribute, device), "asking for the device's properties");
  return value;
}

struct OpenDevices {
  std::mutex mutex;
  std::map<int, std::shared_ptr<Device>> by_number;
};

/// Never destroyed, since the CUDA runtime may be gone by the time that statics are.
OpenDevices& open_devices() {
  static auto* const devices = new OpenDevices;
  return *devices;
}

}  // namespace

std::shared_ptr<Device> Device::open(int number) {
  OpenDevices& devices = open_devices();
  const std::scoped_lock lock(devices.mutex);
  std::shared_ptr<Device>& device = devices.by_number[number];
  if (!device) {
    std::string description = describe_device(number);
    check(cudaSetDevice(number), "making a context");  // Since CUDA 12 this makes it at once.
    device = std::make_shared<Device>(number, std::move(description));
  }
  return device;
}

void Device::close_all() {
  const std::scoped_lock lock(open_devices().mutex);
  open_devices().by_number.clear();
}

Device::Device(int number, std::string description)
    : number_(number),
      description_(std::move(description)),
      scratch_bytes_(load_kernels(attribute_of(number, cudaDevAttrMaxSharedMemoryPerBlockOptin))),
      has_watchdog_(attribute_of(number, cudaDevAttrKernelExecTimeout) != 0),
      shared_limit_(2 * kFullLaunch, has_watchdog_) {}

Device::~Device() { cudaSetDevice(number_); }  // The members are freed on this device.

std::unique_lock<std::mutex> Device::select() {
  std::unique_lock lock(mutex_);
  check(cudaSetDevice(number_), "selecting the device");  // It is a setting of the thread.
  return lock;
}

void Device::expect_many_runs() {
  constexpr std::size_t kSharedLaunchBytes = std::size_t{4} << 20;
  const auto lock = select();
  if (pipelines_[0].reserve(kSharedLaunchBytes)) pool_.use_slabs();
}

Buffer Device::allocate(std::size_t bytes) {
  const auto lock = select();
  drop_unused_tables();
  return pool_.take(bytes);
}

void Device::drop_unused_tables() {
  std::erase_if(tables_, [](const auto& entry) { return entry.second.original.expired(); });
}

Table Device::place(const std::shared_ptr<const void>& table, std::size_t bytes) {
  // A large table gets an entry of its own, so that its contents are compared only once.
  constexpr std::size_t kQuickToCompare = std::size_t{64} << 10;
  const auto lock = select();
  const auto [first, last] = tables_.equal_range(bytes);
  for (auto entry = first; entry != last; ++entry) {
    const CachedTable& cached = entry->second;
    if (cached.original.lock() == table) return {cached.copy->get(), table};
  }
  std::shared_ptr<Buffer> copy;
  for (auto entry = first; entry != last; ++entry) {
    const CachedTable& cached = entry->second;
    std::shared_ptr<const void> original = cached.original.lock();
    if (!original || std::memcmp(original.get(), table.get(), bytes) != 0) continue;
    if (bytes <= kQuickToCompare) return {cached.copy->get(), std::move(original)};
    copy = cached.copy;
    break;
  }
  drop_unused_tables();
  if (!copy) copy = std::make_shared<Buffer>(upload(table.get(), bytes));
  tables_.emplace(bytes, CachedTable{table, copy});
  return {copy->get(), table};
}

Buffer Device::upload(const void* table, std::size_t bytes) {
  Buffer copy = pool_.take(bytes);
  if (!copy) {
    throw EngineError(fmt::format("the device has no room for {} bytes of the problem", bytes));
  }
  const Stream& stream = pipelines_[0].stream();
  check(cudaMemcpyAsync(copy.get(), table, bytes, cudaMemcpyHostToDevice, stream.get()),
        "uploading the problem");
  stream.wait("uploading the problem");
  return copy;
}

void Device::with_stream(const std::function<void(const Stream&)>& work) {
  const auto lock = select();
  try {
    work(pipelines_[0].stream());
    pipelines_[0].stream().wait("running the kernels");
  } catch (...) {
    pipelines_[0].abandon();
    throw;
  }
}

Index Device::reserve_chunks(const Task& task, Index wanted) {
  const auto fits = [&](Index count) {
    const std::size_t bytes = Pipeline::bytes_for({&task, 0, count});
    return pipelines_[0].reserve(bytes) && (count == task.count || pipelines_[1].reserve(bytes));
  };
  Index count = wanted;
  while (!fits(count)) {
    if (count == 1) throw EngineError("the device is out of memory, even for one path at a time");
    for (Pipeline& pipeline : pipelines_) pipeline.release();
    drop_unused_tables();
    if (!pool_.trim()) count /= 2;
  }
  return count;
}

void Device::run(const Task& task, ChunkLimit& limit) {
  const auto lock = select();
  const Index overlapping = std::max((task.count - 1) / kChunksToOverlap + 1, kFullLaunch);
  const std::size_t each = Pipeline::bytes_for({&task, 0, 1}) - Pipeline::bytes_for({&task, 0, 0});
  const auto buffered = static_cast<Index>(kMostChunkBytes / each);
  const Index wanted = std::min({task.count, overlapping, buffered, limit.by_memory()});
  const Index most = reserve_chunks(task, wanted);
  if (most < wanted) limit.fit_memory(most);

  const auto finish = [&](Pipeline& pipeline) {
    const Pipeline::Finished finished = pipeline.finish();
    if (task.scored()) limit.observe(finished.individuals, finished.seconds);
  };
  try {
    std::size_t turn = 0;
    for (Index first = 0; first < task.count; turn ^= 1) {
      finish(pipelines_[turn]);
      const Index count = std::min({most, limit.by_time(), task.count - first});
      // Only the first pipeline has a buffer if the task was to go in one chunk.
      if (turn == 1 && most == task.count) finish(pipelines_[turn ^= 1]);
      const Chunk chunk{&task, first, count};
      pipelines_[turn].start({&chunk, 1});
      first += count;
    }
    finish(pipelines_[turn]);
    finish(pipelines_[turn ^ 1]);
  } catch (...) {
    for (Pipeline& pipeline : pipelines_) pipeline.abandon();
    throw;
  }
}

Index Device::most_in_shared_launch() {
  const std::scoped_lock lock(mutex_);
  return std::min(shared_limit_.by_memory(), shared_limit_.by_time());
}

void Device::observe_shared_launch(Index paths, double seconds) {
  const std::scoped_lock lock(mutex_);
  shared_limit_.observe(paths, seconds);
}

LaunchGroup::Counts Device::run_together(std::span<const void* const> tasks) {
  LaunchGroup::Counts counts;
  std::vector<Chunk> chunks;
  while (!tasks.empty()) {
    const Index most = most_in_shared_launch();
    auto lock = select();
    Index individuals = 0;
    Index paths = 0;
    std::size_t bytes = 0;
    for (chunks.clear(); !tasks.empty(); tasks = tasks.subspan(1)) {
      const auto* task = static_cast<const Task*>(tasks.front());
      const Chunk chunk{task, 0, task->count};
      const std::size_t more = Pipeline::bytes_for(chunk);
      if (!chunks.empty() && (individuals + chunk.count > most || bytes + more > kMostChunkBytes)) {
        break;
      }
      chunks.push_back(chunk);
      individuals += chunk.count;
      paths += task->scored() ? chunk.count : 0;
      bytes += more;
    }
    counts.paths += paths;

    if (individuals > most || bytes > kMostChunkBytes || !pipelines_[0].reserve(bytes)) {
      lock.unlock();  // They go one by one, each in as many chunks as it takes.
      for (const Chunk& chunk : chunks) {
        ChunkLimit limit(most, has_watchdog_);
        run(*chunk.task, limit);
        counts.launches += chunk.task->scored() ? 1 : 0;
      }
      continue;
    }
    try {
      pipelines_[0].start(chunks);
      shared_limit_.observe(paths, pipelines_[0].finish().seconds);
    } catch (...) {
      pipelines_[0].abandon();
      throw;
    }
    counts.launches += paths > 0 ? 1 : 0;
  }
  return counts;
}

}  // namespace pathfront::cuda
