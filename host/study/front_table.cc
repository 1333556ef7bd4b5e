#include "host/study/front_table.h"

#include <fmt/core.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>

#include "host/io/number.h"
#include "host/io/table.h"
#include "host/io/text_file.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

struct OptionalColumn {
  std::string_view title;
  std::optional<double> FrontRow::* value;
  bool whole;
};

constexpr auto kOptionalColumns = std::to_array<OptionalColumn>({
    {"seed", &FrontRow::seed, true},
    {"flight", &FrontRow::flight, true},
    {"evaluations", &FrontRow::evaluations, true},
    {"seconds", &FrontRow::seconds, false},
});

class FrontTableReader {
 public:
  FrontTableReader(std::string file, const FrontQuery& query)
      : file_(std::move(file)), query_(query), width_(query.names.front().size()) {}

  std::vector<FrontRow> read(const std::string& text) {
    NumberTable table = parse_chosen_columns(
        text, file_, [this](auto cells) { return choose(cells); },
        [this](auto cells) { return is_wanted(cells); });
    if (table.header.empty()) {
      titles_.clear();
      table = parse_number_table(text, file_);
      if (!table.header.empty()) refuse_header(table.header);
      if (!table.rows.empty()) refuse_column_numbers(table.rows.front());
    }
    std::vector<FrontRow> rows;
    rows.reserve(table.rows.size());
    for (NumberTable::Row& row : table.rows) rows.push_back(front_row(std::move(row)));
    return rows;
  }

 private:
  using Cells = std::span<const std::string_view>;
  using Places = std::vector<std::size_t>;

  std::optional<std::size_t> place_of(std::string_view title) const {
    const auto found = std::ranges::find(titles_, lower_case(title));
    if (found == titles_.end()) return std::nullopt;
    return found - titles_.begin();
  }

  /// The wanted columns and then the optional ones, or none if this is not a header that fits.
  Places choose(Cells cells) {
    titles_.clear();
    for (const std::string_view cell : cells) titles_.push_back(lower_case(cell));
    optional_.clear();
    Places places = wanted_places();
    for (const OptionalColumn& column : kOptionalColumns) {
      const std::optional<std::size_t> place = place_of(column.title);
      if (places.empty() || !place || std::ranges::count(places, *place) > 0) continue;
      places.push_back(*place);
      optional_.push_back(column);
    }
    return places;
  }

  Places wanted_places() {
    bool some_named = false;
    for (const std::vector<std::string>& names : query_.names) {
      Places places;
      for (const std::string& name : names) {
        if (const auto place = place_of(name)) places.push_back(*place);
      }
      if (places.size() == width_) {
        for (const std::string& name : query_.surplus)
          surplus_ = std::max(surplus_, place_of(name));
        return places;
      }
      some_named = some_named || !places.empty();
    }
    Places others;
    for (std::size_t i = 0; i < titles_.size(); ++i) {
      const std::string& title = titles_[i];
      if (title.empty() || parse_number(title)) return {};
      const bool known = title == "scenario" || title == "algorithm" ||
                         std::ranges::count(kOptionalColumns, title, &OptionalColumn::title) > 0;
      if (!known) others.push_back(i);
    }
    // Genes that are numbered from x1 upwards share a name with x1, y1, z1 by chance.
    const bool misnamed = some_named && !place_of(fmt::format("x{}", width_ - 1));
    return others.size() == width_ && !misnamed ? others : Places();
  }

  bool is_wanted(Cells cells) const {
    const auto names = [&](std::string_view title, std::string_view name) {
      const std::optional<std::size_t> place = place_of(title);
      return !place || *place >= cells.size() || lower_case(cells[*place]) == lower_case(name);
    };
    if (!names("scenario", query_.scenario) || !names("algorithm", query_.algorithm)) return false;
    if (surplus_ && *surplus_ < cells.size() && !cells[*surplus_].empty()) refuse_header(titles_);
    return true;
  }

  std::string wanted_columns() const {
    return fmt::format("{} ({})", width_,
                       excerpt(fmt::format("{}", fmt::join(query_.names.front(), ", "))));
  }

  [[noreturn]] void refuse_header(const std::vector<std::string>& header) const {
    throw InputError(fmt::format("{}: the columns are {}, but the scenario needs {}", file_,
                                 excerpt(fmt::format("{}", fmt::join(header, ", "))),
                                 wanted_columns()));
  }

  /// pandas titles unnamed columns 0, 1, 2, which as objectives would beat every real route.
  void refuse_column_numbers(const NumberTable::Row& first) const {
    for (std::size_t i = 0; i < first.values.size(); ++i) {
      if (first.values[i] != static_cast<double>(i)) return;
    }
    throw InputError(fmt::format(
        "{}:{}: this could be a route or the numbers of the columns; give the columns names", file_,
        first.line));
  }

  FrontRow front_row(NumberTable::Row row) const {
    if (row.values.size() != width_ + optional_.size()) {
      throw InputError(fmt::format("{}:{}: {} columns, but the scenario needs {}", file_, row.line,
                                   row.values.size(), wanted_columns()));
    }
    FrontRow result;
    result.names_scenario = place_of("scenario").has_value();
    for (std::size_t i = 0; i < optional_.size(); ++i) {
      const auto& [title, member, whole] = optional_[i];
      const double value = row.values[width_ + i];
      if (value < 0 || value > kLargestValue || (whole && value != std::floor(value))) {
        throw InputError(fmt::format("{}:{}: {} must be a {}number from 0 to {:g}; got {}", file_,
                                     row.line, title, whole ? "whole " : "", kLargestValue, value));
      }
      result.*member = value;
    }
    row.values.resize(width_);
    for (const double value : row.values) {
      if (std::abs(value) <= kLargestValue) continue;
      throw InputError(fmt::format("{}:{}: a value must be within {:g} of 0; got {}", file_,
                                   row.line, kLargestValue, value));
    }
    result.values = std::move(row.values);
    return result;
  }

  static constexpr double kLargestValue = 1e18;

  std::string file_;
  const FrontQuery& query_;
  std::size_t width_;
  std::vector<std::string> titles_;
  std::optional<std::size_t> surplus_;
  std::vector<OptionalColumn> optional_;  ///< Those that the header has.
};

}  // namespace

std::vector<FrontRow> read_front_table(const std::filesystem::path& file, const FrontQuery& query) {
  return FrontTableReader(file.string(), query).read(read_text(file));
}

}  // namespace pathfront
