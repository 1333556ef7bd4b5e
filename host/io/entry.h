#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/io/document.h"
#include "host/io/number.h"
#include "host/io/size_limits.h"
#include "kernels/error.h"
#include "kernels/model/problem.h"

// Reads the values of a TOML document, with errors that a user can act on.

namespace pathfront {

/// The values that a number may take.
struct Allowed {
  double low = -size_limits::kMagnitude;
  double high = size_limits::kMagnitude;
  bool low_excluded = false;
};
inline constexpr Allowed kNotNegative{.low = 0};
inline constexpr Allowed kPositive{.low = 0, .low_excluded = true};
inline constexpr Allowed kFraction{.low = 0, .high = 1};
/// For a parameter of an algorithm, which knows the range itself.
inline constexpr Allowed kAnyFinite{std::numeric_limits<double>::lowest(),
                                    std::numeric_limits<double>::max()};

/// The name that messages use for a key of a generated document, such as the flag that set it.
struct KeyAlias {
  std::string path;
  std::string_view name;
};

/// One key of a TOML document, which may be absent. Each accessor throws `InputError` if the value
/// is absent or invalid, naming the file, line, key and value. The document and its name must
/// outlive the entry.
class Entry {
 public:
  Entry(const TomlValue& document, std::string_view file, std::span<const KeyAlias> aliases = {})
      : value_(&document), file_(file), aliases_(aliases) {}

  explicit operator bool() const { return value_ != nullptr; }
  bool is_table() const { return value_ != nullptr && value_->kind == TomlValue::Kind::kTable; }
  bool is_list() const { return value_ != nullptr && value_->kind == TomlValue::Kind::kList; }
  bool is_text() const { return value_ != nullptr && value_->kind == TomlValue::Kind::kText; }
  std::string_view key() const { return value_->key; }
  /// Such as `flight[0].start`.
  const std::string& path() const { return path_; }

  /// A key, in lower case, of this table. Every key of an absent table is absent.
  Entry operator[](std::string_view key) const;
  /// The entries of this table; none if it is absent.
  std::vector<Entry> members() const;
  /// The items of this list; none if it is absent. A lone value is a list of one.
  std::vector<Entry> items(int most) const;
  /// Throws for any other key in this table, naming the nearest of these.
  void allow_keys(std::span<const std::string_view> known) const;
  void allow_keys(std::initializer_list<std::string_view> known) const {
    allow_keys(std::span(known.begin(), known.size()));
  }

  double number(const Allowed& allowed = {}) const;
  std::optional<double> optional_number(const Allowed& allowed = {}) const;
  /// A number in metres and seconds, or text with a unit, such as "400ft".
  double quantity(Quantity quantity, const Allowed& allowed = {}) const;
  std::optional<double> optional_quantity(Quantity quantity, const Allowed& allowed = {}) const;
  std::int64_t whole(std::int64_t low, std::int64_t high) const;
  /// A list of numbers shaped like `form`, such as "[x, y, z]".
  std::vector<double> numbers(std::string_view form, const Allowed& allowed = {}) const;
  /// `[x, y]`, or one number for both.
  std::array<double, 2> x_and_y(const Allowed& allowed) const;
  /// `[low, high]`, in that order.
  Interval interval(const Allowed& allowed = {}) const;
  bool flag() const;
  const std::string& text() const;
  /// The file that this names, relative to `folder`, even if it was written on Windows.
  std::filesystem::path file_in(const std::filesystem::path& folder) const;
  /// The index of this name, in any letter case, among `known`.
  std::size_t choice(std::span<const std::string_view> known) const;
  std::size_t choice(std::initializer_list<std::string_view> known) const {
    return choice(std::span(known.begin(), known.size()));
  }

  /// "file:line: key = value: remark", for a warning.
  std::string describe(std::string_view remark) const;
  [[noreturn]] void fail(std::string_view why) const;

 private:
  Entry child(const TomlValue* value, std::string path) const;
  const TomlValue& expect(TomlValue::Kind kind, std::string_view what) const;
  void check_range(double number, const Allowed& allowed) const;
  std::string place() const;
  const KeyAlias* alias() const;

  const TomlValue* value_;
  std::string_view file_;
  std::span<const KeyAlias> aliases_;
  std::string path_;
  int line_ = 0;  ///< Of the value, or of the table that lacks it; 0 if there is none.
};

/// Calls `work`. If that throws `InputError`, the message gains the file, line and key of `entry`.
template <class Work>
auto with_errors_at(const Entry& entry, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    entry.fail(error.what());
  }
}

/// Refuses a document in a newer format. Call it before checking keys, since a newer format may
/// have keys that this version does not know.
inline void require_format(const Entry& root, int known) {
  if (const Entry format = root["format"]; format && format.whole(1, 1'000'000) > known) {
    format.fail("needs a newer pathfront; this one reads format " + std::to_string(known));
  }
}

}  // namespace pathfront
