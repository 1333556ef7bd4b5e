#include "host/text/number.h"

#include <charconv>
#include <cmath>

#include "host/text/text_file.h"

namespace pathfront {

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

std::string grouped(std::int64_t number) {
  std::string digits = std::to_string(number);
  for (auto at = std::ssize(digits) - 3; at > (number < 0 ? 1 : 0); at -= 3) digits.insert(at, ",");
  return digits;
}

}  // namespace pathfront
