#pragma once

#include <array>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "kernels/cuda/chunk_limit.h"
#include "kernels/cuda/memory_pool.h"
#include "kernels/cuda/pipeline.h"
#include "kernels/launch_group.h"

namespace pathfront::cuda {

/// A table on a device. It stays there for as long as its original exists on the host.
struct Table {
  const void* address;
  std::shared_ptr<const void> original;
};

/// A GPU, with all that its engines share: streams, buffers, and the tables of their problems. It
/// stays open after the last engine has gone, so a further run on the same map allocates nothing
/// and does not upload the terrain again. Any thread may call it, and calls take turns.
class Device {
 public:
  /// Makes a context and loads the kernels, the first time. Throws `EngineError` with the reason if
  /// the device cannot be used.
  static std::shared_ptr<Device> open(int number);
  /// Lets every device close when its last engine has gone.
  static void close_all();

  /// For `open`. The device must be the current one.
  Device(int number, std::string description);
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  ~Device();

  int number() const { return number_; }
  const std::string& description() const { return description_; }
  /// The most shared memory that a path can have.
  std::size_t scratch_bytes() const { return scratch_bytes_; }
  /// Whether the system ends kernels that run long, as it does on a GPU that drives a display.
  bool has_watchdog() const { return has_watchdog_; }

  /// Sets aside, if it can, the memory that a `LaunchGroup` of small runs will need.
  void expect_many_runs();
  /// Null if the device has no room. The buffer must not outlive the device.
  Buffer allocate(std::size_t bytes);
  /// Uploads a table, unless the device has one with the same contents.
  Table place(const std::shared_ptr<const void>& table, std::size_t bytes);

  /// Carries out a task, in as many chunks as it takes.
  void run(const Task& task, ChunkLimit& limit);
  /// Carries out `Task`s that have a `shared_model`, in as few launches as it can.
  LaunchGroup::Counts run_together(std::span<const void* const> tasks);
  /// The most individuals that a shared launch may have. Under a watchdog it follows their pace.
  Index most_in_shared_launch();
  void observe_shared_launch(Index paths, double seconds);
  /// For other work than tasks: lets `work` queue kernels and copies, and waits for them.
  void with_stream(const std::function<void(const Stream&)>& work);

 private:
  struct CachedTable {
    std::weak_ptr<const void> original;
    std::shared_ptr<Buffer> copy;  ///< Originals with the same contents share it.
  };

  /// Waits for this thread's turn, and makes the device its current one.
  std::unique_lock<std::mutex> select();
  void drop_unused_tables();
  Buffer upload(const void* table, std::size_t bytes);
  /// Makes room for chunks of `wanted` individuals, or of fewer if memory is short; says how many.
  Index reserve_chunks(const Task& task, Index wanted);

  int number_;
  std::string description_;
  std::size_t scratch_bytes_;
  bool has_watchdog_;
  ChunkLimit shared_limit_;
  std::mutex mutex_;
  MemoryPool pool_;
  std::multimap<std::size_t, CachedTable> tables_;  ///< By size.
  std::array<Pipeline, 2> pipelines_;
};

}  // namespace pathfront::cuda
