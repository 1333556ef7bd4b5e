#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace pathfront {

/// The finite number that all of `text` spells, with a decimal point whatever the locale. Allows
/// white space around it, a plus sign, a typographic minus and an exponent.
std::optional<double> parse_number(std::string_view text);

/// With commas between the thousands.
std::string grouped(std::int64_t number);

}  // namespace pathfront
