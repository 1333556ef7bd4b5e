#pragma once

#include <array>
#include <map>
#include <string>
#include <string_view>

#include "host/planning/plan.h"

// How result.json spells the values of `Outcome` and `Encoding`, in their order.

namespace pathfront {

inline constexpr auto kOutcomeNames =
    std::to_array<std::string_view>({"complete", "interrupted", "engine_failed", "stopped"});
inline constexpr auto kResultEncodingNames =
    std::to_array<std::string_view>({"cartesian", "navigation"});

inline constexpr int kResultFormat = 1;
/// A result stores the routes' paths only if they have no more samples than this in all.
inline constexpr std::size_t kMostStoredSamples = 100'000;

/// The text of result.json. Every number reads back as the same double. `files` has the hashes of
/// the files that are written beside it, by their names.
std::string result_json(const Plan& plan, const std::map<std::string, std::string>& files = {});
/// The same in two parts. The flights are most of the text, and need not wait for the hashes.
/// With the plan's `scenario` they list their stops, which are for other programs to read.
std::string flights_json(const Plan& plan, const Scenario* scenario = nullptr);
std::string result_json(const Plan& plan, const std::map<std::string, std::string>& files,
                        std::string_view flights);

/// The reverse. Throws `InputError`, calling the text `name`, if it is not a sound result.
Plan parse_result(std::string_view text, std::string_view name);

}  // namespace pathfront
