#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pathfront {

/// The finite number that all of `text` spells, with a decimal point whatever the locale. Allows
/// white space around it, a plus sign, a typographic minus and an exponent.
std::optional<double> parse_number(std::string_view text);

/// The numbers in `text`, which any of `marks` separate. Empty if a word is not a number.
std::vector<double> parse_numbers(std::string_view text, std::string_view marks);

inline constexpr double kMetresInFoot = 0.3048;
inline constexpr double kNauticalMile = 1852;  ///< In metres.

enum class Quantity : std::uint8_t { kLength, kSpeed, kTime };

/// A number with an optional unit, such as "400ft", "25 kt" or "2min". The result is in metres,
/// metres a second or seconds, as is a number without a unit.
std::optional<double> parse_quantity(std::string_view text, Quantity quantity);
/// What a message says of text that `parse_quantity` refuses.
std::string quantity_form(Quantity quantity);

/// Writes a number with commas between the thousands.
std::string grouped(std::int64_t number);
/// "1 route", "2,000 routes".
std::string counted(std::int64_t count, std::string_view noun);

// The values of command-line flags and Python arguments. Each function throws `InputError`, naming
// the flag and the text.

/// Decimal digits, or a form such as 1e6 whose value is whole.
std::uint64_t whole_value(std::string_view flag, std::string_view text, std::uint64_t low,
                          std::uint64_t high);
double number_value(std::string_view flag, std::string_view text);
double positive_value(std::string_view flag, std::string_view text);
double quantity_value(std::string_view flag, std::string_view text, Quantity quantity);

/// The metres in a unit of length, by any of its usual names.
std::optional<double> metres_in(std::string_view unit);

}  // namespace pathfront
