#pragma once

#include <optional>
#include <string_view>

namespace pathfront {

/// The finite number that all of `text` spells, with a decimal point whatever the locale. Allows
/// white space around it, a plus sign, a typographic minus and an exponent.
std::optional<double> parse_number(std::string_view text);

}  // namespace pathfront
