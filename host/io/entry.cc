#include "host/io/entry.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/io/text_file.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {

Entry Entry::child(const TomlValue* value, std::string path) const {
  Entry entry = *this;
  entry.value_ = value;
  entry.path_ = std::move(path);
  if (value != nullptr) entry.line_ = value->line;
  return entry;
}

Entry Entry::operator[](std::string_view key) const {
  const TomlValue* value = *this ? expect(TomlValue::Kind::kTable, "a table").find(key) : nullptr;
  return child(value, path_.empty() ? std::string(key) : fmt::format("{}.{}", path_, key));
}

std::vector<Entry> Entry::members() const {
  std::vector<Entry> members;
  if (!*this) return members;
  const std::string prefix = path_.empty() ? "" : path_ + ".";
  for (const TomlValue& item : expect(TomlValue::Kind::kTable, "a table").items) {
    members.push_back(child(&item, prefix + excerpt(item.key)));
  }
  return members;
}

std::vector<Entry> Entry::items(int most) const {
  if (!*this) return {};
  if (!is_list()) return {*this};
  if (std::ssize(value_->items) > most) {
    throw InputError(fmt::format("{}{} has {} items, more than the limit of {}", place(),
                                 alias() != nullptr ? alias()->name : path_, value_->items.size(),
                                 most));
  }
  std::vector<Entry> items;
  items.reserve(value_->items.size());
  for (const TomlValue& item : value_->items) {
    items.push_back(child(&item, fmt::format("{}[{}]", path_, items.size())));
  }
  return items;
}

void Entry::allow_keys(std::span<const std::string_view> known) const {
  for (const Entry& member : members()) {
    if (std::ranges::count(known, member.key()) > 0) continue;
    throw InputError(fmt::format("{}unknown key '{}'; the nearest known key is '{}'",
                                 member.place(), member.path_,
                                 (*this)[nearest_name(member.key(), known)].path_));
  }
}

const TomlValue& Entry::expect(TomlValue::Kind kind, std::string_view what) const {
  if (!*this || value_->kind != kind) fail(fmt::format("must be {}", what));
  return *value_;
}

void Entry::check_range(double number, const Allowed& allowed) const {
  if (!std::isfinite(number)) fail("must be finite");
  if (allowed.low_excluded && number <= allowed.low) {
    fail(fmt::format("must be greater than {}", allowed.low));
  }
  if (number < allowed.low) fail(fmt::format("must be at least {}", allowed.low));
  if (number > allowed.high) fail(fmt::format("is over the limit of {}", allowed.high));
}

double Entry::number(const Allowed& allowed) const {
  const double number = expect(TomlValue::Kind::kNumber, "a number").number;
  check_range(number, allowed);
  return number;
}

std::optional<double> Entry::optional_number(const Allowed& allowed) const {
  return *this ? std::optional(number(allowed)) : std::nullopt;
}

double Entry::quantity(Quantity quantity, const Allowed& allowed) const {
  if (!is_text()) return number(allowed);
  const std::optional<double> value = parse_quantity(text(), quantity);
  if (!value) fail(quantity_form(quantity));
  check_range(*value, allowed);
  return *value;
}

std::optional<double> Entry::optional_quantity(Quantity quantity, const Allowed& allowed) const {
  return *this ? std::optional(this->quantity(quantity, allowed)) : std::nullopt;
}

std::int64_t Entry::whole(std::int64_t low, std::int64_t high) const {
  const double value = number({static_cast<double>(low), static_cast<double>(high)});
  if (value != std::floor(value)) fail("must be a whole number");
  return static_cast<std::int64_t>(value);
}

std::vector<double> Entry::numbers(std::string_view form, const Allowed& allowed) const {
  const std::vector<TomlValue>& items = expect(TomlValue::Kind::kList, form).items;
  const std::ptrdiff_t count = std::ranges::count(form, ',') + 1;
  if (std::ssize(items) != count ||
      std::ranges::count(items, TomlValue::Kind::kNumber, &TomlValue::kind) != count) {
    fail(fmt::format("must be {} numbers, {}", count, form));
  }
  std::vector<double> numbers;
  for (const TomlValue& item : items) {
    check_range(item.number, allowed);
    numbers.push_back(item.number);
  }
  return numbers;
}

std::array<double, 2> Entry::x_and_y(const Allowed& allowed) const {
  if (*this && !is_list()) return {number(allowed), number(allowed)};
  const std::vector<double> pair = numbers("[x, y]", allowed);
  return {pair[0], pair[1]};
}

Interval Entry::interval(const Allowed& allowed) const {
  const std::vector<double> ends = numbers("[low, high]", allowed);
  if (ends[0] > ends[1]) fail("must be [low, high], the lower first");
  return {ends[0], ends[1]};
}

bool Entry::flag() const { return expect(TomlValue::Kind::kFlag, "true or false").text == "true"; }

const std::string& Entry::text() const {
  return expect(TomlValue::Kind::kText, "text in quotes").text;
}

std::filesystem::path Entry::file_in(const std::filesystem::path& folder) const {
  std::string spelling = text();
  if (spelling.empty()) fail("must name a file");
  if (std::error_code unknown; !std::filesystem::exists(folder / spelling, unknown)) {
    std::ranges::replace(spelling, '\\', '/');
  }
  return folder / spelling;
}

std::size_t Entry::choice(std::span<const std::string_view> known) const {
  const auto found =
      is_text() ? std::ranges::find(known, lower_case(trimmed(text()))) : known.end();
  if (found != known.end()) return found - known.begin();
  std::string why = "must be one of";
  for (const std::string_view& name : known) {
    why += fmt::format("{} {}", &name == known.data() ? "" : ",", name);
  }
  if (is_text()) why += fmt::format("; the nearest is '{}'", nearest_name(text(), known));
  fail(why);
}

std::string Entry::place() const {
  if (!aliases_.empty()) return "";
  if (line_ > 0) return fmt::format("{}:{}: ", file_, line_);
  return fmt::format("{}{}: ", file_, *this && !path_.empty() ? " (--set)" : "");
}

const KeyAlias* Entry::alias() const {
  const auto found = std::ranges::find(aliases_, path_, &KeyAlias::path);
  return found != aliases_.end() ? &*found : nullptr;
}

std::string Entry::describe(std::string_view remark) const {
  if (const KeyAlias* flag = alias()) {
    return fmt::format("{}{}: {}", flag->name, *this ? " " + value_->spelling() : "", remark);
  }
  if (!*this) return fmt::format("{}{} is missing: {}", place(), path_, remark);
  if (path_.empty()) return fmt::format("{}{}", place(), remark);
  return fmt::format("{}{} = {}: {}", place(), path_, value_->spelling(), remark);
}

void Entry::fail(std::string_view why) const { throw InputError(describe(why)); }

}  // namespace pathfront
