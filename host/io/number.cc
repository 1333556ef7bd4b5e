#include "host/io/number.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>

#include "host/io/text_file.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

std::optional<std::uint64_t> parse_whole(std::string_view text) {
  std::uint64_t exact = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), exact);
  if (error == std::errc() && end == text.end()) return exact;
  const double number = parse_number(text).value_or(-1);
  if (number < 0 || number > 0x1p53 || number != std::floor(number)) return std::nullopt;
  return static_cast<std::uint64_t>(number);
}

std::string_view remark_on_comma(std::string_view text) {
  return text.find(',') < text.size() ? ", whose comma could be decimal or separate thousands" : "";
}

struct NamedUnit {
  Quantity quantity;
  std::string_view names;  ///< In lower case, the usual one first.
  double size;             ///< In metres and seconds.
};

constexpr double kMile = 1609.344;
constexpr double kHour = 3600;

constexpr auto kNamedUnits = std::to_array<NamedUnit>({
    {Quantity::kLength, "m metre metres meter meters", 1},
    {Quantity::kLength, "km", 1000},
    {Quantity::kLength, "ft foot feet", kMetresInFoot},
    {Quantity::kLength, "mi mile miles", kMile},
    {Quantity::kLength, "nm nmi", kNauticalMile},
    {Quantity::kSpeed, "m/s mps", 1},
    {Quantity::kSpeed, "km/h kmh kph", 1000 / kHour},
    {Quantity::kSpeed, "kt kts kn knot knots", kNauticalMile / kHour},
    {Quantity::kSpeed, "mph", kMile / kHour},
    {Quantity::kSpeed, "ft/s fps", kMetresInFoot},
    {Quantity::kSpeed, "ft/min fpm", kMetresInFoot / 60},
    {Quantity::kTime, "s sec second seconds", 1},
    {Quantity::kTime, "min minute minutes", 60},
    {Quantity::kTime, "h hour hours", kHour},
});

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  constexpr std::string_view kTypographicMinus = "\u2212";
  text = trimmed(text);
  const bool negative = text.starts_with('-') || text.starts_with(kTypographicMinus);
  if (text.starts_with(kTypographicMinus)) {
    text.remove_prefix(kTypographicMinus.size());
  } else if (negative || text.starts_with('+')) {
    text.remove_prefix(1);
  }
  if (text.empty() || text.front() == '-') return std::nullopt;

  double value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || stop != text.data() + text.size() || !std::isfinite(value))
    return std::nullopt;
  return negative ? -value : value;
}

std::vector<double> parse_numbers(std::string_view text, std::string_view marks) {
  std::vector<double> numbers;
  for (const std::string_view word : words_of(text, marks)) {
    const std::optional<double> number = parse_number(word);
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

std::optional<double> parse_quantity(std::string_view text, Quantity quantity) {
  const std::size_t digits = text.find_last_of("0123456789.") + 1;
  const std::optional<double> number = parse_number(text.substr(0, digits));
  const std::string name = lower_case(trimmed(text.substr(digits)));
  if (!number || name.empty()) return number;
  for (const NamedUnit& unit : kNamedUnits) {
    const std::vector<std::string_view> names = words_of(unit.names, " ");
    if (unit.quantity != quantity || std::ranges::count(names, name) == 0) continue;
    if (const double value = *number * unit.size; std::isfinite(value)) return value;
  }
  return std::nullopt;
}

std::string quantity_form(Quantity quantity) {
  std::vector<std::string_view> names;
  for (const NamedUnit& unit : kNamedUnits) {
    if (unit.quantity == quantity) names.push_back(words_of(unit.names, " ").front());
  }
  std::string form = fmt::format("must be a number, in {} or followed by {}", names[0], names[1]);
  for (std::size_t i = 2; i < names.size(); ++i) {
    form += fmt::format("{} {}", i + 1 < names.size() ? "," : " or", names[i]);
  }
  return form;
}

std::string grouped(std::int64_t number) {
  std::string digits = std::to_string(number);
  for (auto at = std::ssize(digits) - 3; at > (number < 0 ? 1 : 0); at -= 3) digits.insert(at, ",");
  return digits;
}

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", grouped(count), noun, count == 1 ? "" : "s");
}

std::uint64_t whole_value(std::string_view flag, std::string_view text, std::uint64_t low,
                          std::uint64_t high) {
  const std::optional<std::uint64_t> value = parse_whole(text);
  if (value && low <= *value && *value <= high) return *value;
  throw InputError(fmt::format("{} must be a whole number from {} to {}; got '{}'", flag, low, high,
                               excerpt(text)));
}

double number_value(std::string_view flag, std::string_view text) {
  if (const std::optional<double> value = parse_number(text)) return *value;
  throw InputError(
      fmt::format("{} must be a number; got '{}'{}", flag, excerpt(text), remark_on_comma(text)));
}

double positive_value(std::string_view flag, std::string_view text) {
  const double value = parse_number(text).value_or(0);
  if (value > 0) return value;
  throw InputError(fmt::format("{} must be a number above 0; got '{}'{}", flag, excerpt(text),
                               remark_on_comma(text)));
}

double quantity_value(std::string_view flag, std::string_view text, Quantity quantity) {
  if (const std::optional<double> value = parse_quantity(text, quantity)) return *value;
  throw InputError(fmt::format("{} {}; got '{}'{}", flag, quantity_form(quantity), excerpt(text),
                               remark_on_comma(text)));
}

std::optional<double> metres_in(std::string_view unit) {
  std::string name = lower_case(unit);
  std::erase_if(name, [](char letter) { return letter < 'a' || letter > 'z'; });
  const auto among = [&name](std::initializer_list<std::string_view> names) {
    return std::ranges::count(names, name) > 0;
  };
  if (among({"m", "metre", "metres", "meter", "meters"})) return 1;
  if (among({"ft", "foot", "feet", "internationalfoot"})) return kMetresInFoot;
  if (among({"usft", "ftus", "footus", "ussurveyfoot", "ussurveyfeet"})) return 1200.0 / 3937;
  if (among({"km", "kilometre", "kilometres", "kilometer", "kilometers"})) return 1000;
  if (among({"dm", "decimetre", "decimeter"})) return 0.1;
  if (among({"cm", "centimetre", "centimeter"})) return 0.01;
  if (among({"mm", "millimetre", "millimeter"})) return 0.001;
  return std::nullopt;
}

}  // namespace pathfront
