#include "host/cli/flag_values.h"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <optional>

#include "host/text/number.h"
#include "host/text/text_file.h"
#include "kernels/error.h"

namespace pathfront::cli {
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

}  // namespace

std::uint64_t whole_value(std::string_view flag, std::string_view text, std::uint64_t low,
                          std::uint64_t high) {
  const std::optional<std::uint64_t> value = parse_whole(text);
  if (value && low <= *value && *value <= high) return *value;
  throw InputError(fmt::format("{} must be a whole number from {} to {}; got '{}'", flag, low, high,
                               excerpt(text)));
}

MissionEnd coordinates_value(std::string_view flag, std::string_view text) {
  if (const std::optional<MissionEnd> end = parse_coordinates(text)) return *end;
  throw InputError(fmt::format("{} {}, in quotes if it has spaces; got '{}'", flag,
                               kCoordinatesForm, excerpt(text)));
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

}  // namespace pathfront::cli
