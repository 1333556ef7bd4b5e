#pragma once

#include <cstdint>
#include <string_view>

#include "host/scenario/coordinates.h"

// The values of flags. Each function throws `InputError`, naming the flag and the text.

namespace pathfront::cli {

/// Decimal digits, or a form such as 1e6 whose value is whole.
std::uint64_t whole_value(std::string_view flag, std::string_view text, std::uint64_t low,
                          std::uint64_t high);

MissionEnd coordinates_value(std::string_view flag, std::string_view text);

double number_value(std::string_view flag, std::string_view text);
double positive_value(std::string_view flag, std::string_view text);

}  // namespace pathfront::cli
