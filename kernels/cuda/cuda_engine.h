#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "kernels/backends.h"

namespace pathfront {

/// A run whose batches are no larger than this cannot fill a GPU. It always runs on the kernels for
/// shared launches, so that its scores have the same bits whether or not it has company.
inline constexpr std::ptrdiff_t kMostSharedBatch = 2048;

constexpr bool is_shared_batch(std::ptrdiff_t batch) {
  return batch > 0 && batch <= kMostSharedBatch;
}

bool has_cuda_driver();
/// Why the driver cannot serve this program; empty if it can. It starts no device, and so is quick.
std::string cuda_driver_fault();
/// The newest CUDA that the driver supports, and the one that this program was built with, as in
/// "12.4". Each is empty if there is none.
std::string cuda_driver_version();
std::string cuda_toolkit_version();
/// The devices that are new enough. It makes no context, so one may still prove unusable.
std::vector<int> cuda_devices();

/// Whether a context can be made on this device and the kernels loaded, and its name or the reason.
BackendStatus cuda_status(int device);

/// Throws `InputError`, with the reason, if the device cannot be used or cannot hold the problem.
std::unique_ptr<Engine> make_cuda_engine(const Problem& problem, const EngineOptions& options);

/// A device keeps its memory and its terrains for later engines. This gives them back, as soon as
/// the engines that exist have gone.
void close_cuda_devices();

}  // namespace pathfront
