#include "host/study/communicator.h"

#include <fmt/core.h>

#include <cstdlib>

#include "host/io/module.h"
#include "host/io/number.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

/// The size of the job, from the environment that Open MPI, MPICH or Slurm with PMIx sets.
int launched_processes() {
  const char* count = std::getenv("OMPI_COMM_WORLD_SIZE");
  if (count == nullptr) count = std::getenv("PMI_SIZE");
  if (count == nullptr && std::getenv("PMIX_RANK") != nullptr) {
    count = std::getenv("SLURM_STEP_NUM_TASKS");
  }
  return count == nullptr ? 1 : static_cast<int>(parse_number(count).value_or(1));
}

}  // namespace

std::unique_ptr<Communicator> join_mpi_job() {
  const int launched = launched_processes();
  if (launched <= 1) return nullptr;
  auto* join = reinterpret_cast<decltype(&pathfront_mpi_communicator)>(
      module_entry("libpathfront_mpi.so", "pathfront_mpi_communicator"));
  if (join == nullptr) {
    throw InputError(
        "this pathfront was built without MPI, or its libpathfront_mpi.so is missing; run it as "
        "one "
        "process");
  }
  std::unique_ptr<Communicator> communicator(join());
  if (communicator->size != launched) {
    throw InputError(fmt::format(
        "{} processes were started, but MPI sees {}; use the launcher of the MPI that pathfront "
        "was built with",
        launched, communicator->size));
  }
  return communicator;
}

}  // namespace pathfront
