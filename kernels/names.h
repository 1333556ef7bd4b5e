#pragma once

#include <span>
#include <string>
#include <string_view>

namespace pathfront {

/// ASCII letters only, whatever the locale.
std::string lower_case(std::string_view text);

/// The one of `known` that takes the fewest edits to reach from `name`; empty if there is none.
std::string_view nearest_name(std::string_view name, std::span<const std::string_view> known);

}  // namespace pathfront
