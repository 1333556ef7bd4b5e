#pragma once

#include <atomic>
#include <optional>
#include <string>

#include "kernels/model/problem.h"

namespace pathfront {

/// Tries to prove that no route exists: that every way crosses ground too high for the ceiling,
/// missing data or a no-fly area. Returns the reason in an operator's terms. No result means only
/// that there is no such proof, as for a problem whose limits hold only at the samples. At worst it
/// visits each cell once, and it gives up when `interrupt` is set.
std::optional<std::string> proof_of_no_route(const Problem& problem,
                                             const std::atomic<bool>* interrupt = nullptr);

/// Whether there is such a proof, although neither end is enclosed within `metres` of itself. More
/// of the map might then hold a way.
bool is_cut_off_beyond(const Problem& problem, double metres);

}  // namespace pathfront
