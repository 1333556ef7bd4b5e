#pragma once

#include <optional>
#include <string_view>

namespace pathfront {

/// The metres in a unit of length, by any of its usual names.
std::optional<double> metres_in(std::string_view unit);

}  // namespace pathfront
