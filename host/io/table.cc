#include "host/io/table.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

#include "host/io/number.h"
#include "host/io/size_limits.h"
#include "host/io/text_file.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

using Cells = std::vector<std::string_view>;

bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

/// Whether `text` starts with what a spreadsheet writes for a failed formula.
bool is_formula_error(std::string_view text) {
  constexpr std::array kErrors = {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"};
  return std::ranges::any_of(kErrors, [text](auto error) { return text.starts_with(error); });
}

std::size_t find_unquoted(std::string_view line, char wanted) {
  bool in_quotes = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '"') in_quotes = !in_quotes;
    if (line[i] == wanted && !in_quotes) return i;
  }
  return std::string_view::npos;
}

std::string_view without_comment(std::string_view line) {
  const std::size_t mark = find_unquoted(line, '#');
  if (mark == std::string_view::npos || is_formula_error(line.substr(mark))) return line;
  return line.substr(0, mark);
}

char separator_of(std::string_view line) {
  const auto has = [line](char mark) { return find_unquoted(line, mark) < line.size(); };
  if (has(';')) return ';';
  if (has('\t') && !contains(line, ",\t")) return '\t';
  return has(',') ? ',' : ' ';
}

/// Whether a cell is a number or a failed attempt at one, as opposed to a name.
bool meant_as_number(std::string_view cell) {
  constexpr auto kNoValue = std::to_array<std::string_view>(
      {"nan", "nan(ind)", "inf", "infinity", "na", "n/a", "null", "none", "?"});
  if (cell.empty()) return false;
  if (parse_number(cell) || is_formula_error(cell)) return true;
  cell.remove_prefix(std::min(cell.find_first_not_of("+-.,[("), cell.size()));
  return cell.empty() || (cell.front() >= '0' && cell.front() <= '9') ||
         std::ranges::count(kNoValue, lower_case(cell)) > 0;
}

/// Whether a comma could separate thousands, as in "12,345" but not in "0,345" or "12,34".
bool could_group_thousands(std::string_view number) {
  if (number.starts_with('-')) number.remove_prefix(1);
  const std::size_t comma = number.find(',');
  return comma >= 1 && comma <= 3 && number.size() == comma + 4 && number.front() != '0';
}

class NumberTableReader {
 public:
  NumberTableReader(std::string_view name, const ColumnChoice& choose, const RowChoice& keep)
      : name_(name), choose_(choose), keep_(keep) {}

  void read_line(int line, std::string_view text) {
    const auto [cells, separator] = split(text);
    if (cells.empty()) return;
    separator_ = separator;
    if (chosen_.empty()) header_separator_ = separator;
    if (cells.size() > size_limits::kTableColumns) {
      throw InputError(fmt::format("{}:{}: more than the limit of {} columns", name_, line,
                                   size_limits::kTableColumns));
    }
    if (choose_) return read_chosen(line, cells);
    if (table_.rows.empty()) {
      if (2 * std::ranges::count_if(cells, meant_as_number) <= std::ssize(cells)) {
        return preamble_.push_back({line, cells});
      }
      settle_preamble(cells.size());
    }
    add_row(line, cells);
  }

  NumberTable finish() && {
    if (comma_line_ > 0 && !commas_are_decimal_) {
      throw InputError(
          fmt::format("{}:{}: the comma in a quoted number could be decimal or separate thousands; "
                      "write plain numbers with a decimal point",
                      name_, comma_line_));
    }
    if (table_.rows.empty() && !preamble_.empty()) settle_preamble(preamble_.back().cells.size());
    return std::move(table_);
  }

 private:
  static constexpr std::size_t kWidestTitle = 3;

  struct Line {
    int number;
    Cells cells;
  };

  struct Split {
    Cells cells;
    char separator;
  };

  /// Splits a line at the separator that it contains. A table with text columns may contain any
  /// punctuation, so there the separator is the one that makes the first line a header.
  Split split(std::string_view text) const {
    const std::string_view line = without_comment(text);
    const auto by = [](std::string_view part, char mark) {
      return Split{table_cells(part, mark), mark};
    };
    Split own = by(line, separator_of(trimmed(line)));
    if (!choose_ || own.cells.empty()) return own;
    if (chosen_.empty()) {
      for (const char mark : {own.separator, '\t', ','}) {
        if (Split header = by(line, mark); !choose_(header.cells).empty()) return header;
      }
      return own;
    }
    Split row = by(line, header_separator_);
    if (is_row(row.cells)) return row;
    if (Split whole = by(text, header_separator_); is_row(whole.cells)) return whole;  // "WP #1"
    return is_row(own.cells) || row.cells.size() == 1 ? own : row;
  }

  bool is_row(const Cells& cells) const {
    return cells.size() <= table_.names.size() &&
           std::ranges::all_of(chosen_, [&](std::size_t column) {
             return column < cells.size() && parse_number(with_point(cells[column]));
           });
  }

  static std::string with_point(std::string_view number) {
    std::string respelled(number);
    std::ranges::replace(respelled, ',', '.');
    return respelled;
  }

  /// Classifies the lines of text above the first row of numbers. Those with as many cells as that
  /// row are the header or malformed rows; the others are titles.
  void settle_preamble(std::size_t width) {
    for (const auto& [line, cells] : preamble_) {
      if (cells.size() != width) continue;
      // A short title can happen to be as wide as the header below it.
      const bool below_header = !table_.header.empty() && width > kWidestTitle;
      if (below_header || std::ranges::any_of(cells, meant_as_number)) add_row(line, cells);
      table_.header.assign(cells.begin(), cells.end());
    }
  }

  void read_chosen(int line, const Cells& cells) {
    if (chosen_.empty()) {
      chosen_ = choose_(cells);
      for (const std::size_t column : chosen_) table_.header.emplace_back(cells[column]);
      table_.columns = chosen_;
      table_.names.assign(cells.begin(), cells.end());
      return;
    }
    if (keep_ && !keep_(cells)) return;
    if (cells.size() > table_.names.size()) {
      throw InputError(fmt::format("{}:{}: {} columns, but the header names {}", name_, line,
                                   cells.size(), table_.names.size()));
    }
    table_.separators += separator_;
    NumberTable::Row& row = table_.rows.emplace_back(NumberTable::Row{.line = line});
    for (const std::size_t column : chosen_) {
      row.values.push_back(number_in(column < cells.size() ? cells[column] : "", line, column + 1));
    }
  }

  void add_row(int line, const Cells& cells) {
    NumberTable::Row row{.line = line};
    row.values.reserve(cells.size());
    for (const std::string_view cell : cells) {
      row.values.push_back(number_in(cell, line, row.values.size() + 1));
    }
    table_.rows.push_back(std::move(row));
    table_.separators += separator_;
  }

  double number_in(std::string_view cell, int line, std::size_t column) {
    const auto fail = [&](std::string_view why) {
      throw InputError(
          fmt::format("{}:{}: column {}: '{}' {}", name_, line, column, excerpt(cell), why));
    };
    const bool comma = contains(cell, ",");
    const std::optional<double> value = comma ? parse_number(with_point(cell)) : parse_number(cell);
    if (!value) fail(fault_of(cell));

    if (comma) comma_line_ = line;
    if (comma && !(separator_ == ',' && could_group_thousands(cell))) commas_are_decimal_ = true;
    if (contains(cell, ".")) point_line_ = line;
    if (comma_line_ > 0 && point_line_ > 0) {
      fail(
          fmt::format("is ambiguous: line {} has a comma in a number and line {} a point, so one "
                      "of them may separate thousands",
                      comma_line_, point_line_));
    }
    return *value;
  }

  static std::string_view fault_of(std::string_view cell) {
    if (cell.empty()) return "is empty; every column needs a number";
    if (contains(cell, "\u00A0") || contains(cell, "\u202F")) {
      return "has a no-break space in it; leave out thousands separators";
    }
    if (cell.find_first_not_of("0123456789+-.,' ") == std::string_view::npos) {
      if (contains(cell, " ")) {
        return "has a space in it; if the commas are decimal, separate the columns with "
               "semicolons or tabs, and leave out thousands separators";
      }
      if (std::ranges::count_if(cell, [](char c) { return c == '.' || c == ','; }) > 1) {
        return "has more than one point or comma; leave out thousands separators";
      }
    }
    return "is not a finite number";
  }

  std::string_view name_;
  const ColumnChoice& choose_;
  const RowChoice& keep_;
  std::vector<std::size_t> chosen_;
  char header_separator_ = ',';
  NumberTable table_;
  std::vector<Line> preamble_;
  char separator_ = ',';  ///< Of the last line.
  bool commas_are_decimal_ = false;
  int comma_line_ = 0;
  int point_line_ = 0;
};

}  // namespace

std::vector<std::string_view> table_cells(std::string_view line, char separator) {
  Cells cells;  // Stops one past the limit on columns.
  while (!line.empty() && cells.size() <= size_limits::kTableColumns) {
    const std::size_t end = std::min(find_unquoted(line, separator), line.size());
    std::string_view cell = trimmed(line.substr(0, end));
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') {
      cell = trimmed(cell.substr(1, cell.size() - 2));
    }
    if (!cell.empty() || separator != ' ') cells.push_back(cell);
    line.remove_prefix(std::min(end + 1, line.size()));
  }
  while (line.empty() && !cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

NumberTable parse_number_table(std::string_view text, std::string_view name) {
  return parse_chosen_columns(text, name, nullptr);
}

NumberTable parse_chosen_columns(std::string_view text, std::string_view name,
                                 const ColumnChoice& choose, const RowChoice& keep) {
  NumberTableReader reader(name, choose, keep);
  for (int line = 1; !text.empty(); ++line) reader.read_line(line, take_line(text));
  return std::move(reader).finish();
}

}  // namespace pathfront
