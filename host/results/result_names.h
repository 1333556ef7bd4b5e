#pragma once

#include <array>
#include <string_view>

// How result.json spells the values of `Outcome` and `Encoding`, in their order.

namespace pathfront {

inline constexpr auto kOutcomeNames =
    std::to_array<std::string_view>({"complete", "interrupted", "engine_failed"});
inline constexpr auto kResultEncodingNames =
    std::to_array<std::string_view>({"cartesian", "navigation"});

}  // namespace pathfront
