#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace pathfront {

struct NumberTable {
  struct Row {
    int line = 0;  ///< In the file, from 1.
    std::vector<double> values;
  };

  std::vector<std::string> header;  ///< Empty if the file has none.
  std::vector<Row> rows;  ///< May be empty or differ in length: the caller knows what is right.
  /// Where columns were chosen: the place of each, and the names of all.
  std::vector<std::size_t> columns = {};
  std::vector<std::string> names = {};
  std::string separators = {};  ///< The one that each row has.
};

/// The cells of a line, as views into it without quotes or padding. Empty cells at the end are
/// dropped, since spreadsheets pad short lines.
std::vector<std::string_view> table_cells(std::string_view line, char separator);

/// Reads finite numbers separated by commas, semicolons, tabs or spaces, in text from `read_text`.
/// Allows a header with a title above it, blank lines, `#` comments, quotes, and decimal commas
/// where a comma cannot be a separator. Throws `InputError` with `name`, the line, column and
/// value.
NumberTable parse_number_table(std::string_view text, std::string_view name);

/// Given the cells of a line, the places of the wanted columns if it is the header, or else none.
using ColumnChoice = std::function<std::vector<std::size_t>(std::span<const std::string_view>)>;

/// Given the cells of a line below the header, whether to read it.
using RowChoice = std::function<bool(std::span<const std::string_view>)>;

/// The chosen columns, in that order, of a table whose other columns may hold anything. The header
/// decides the separator. Without a header the table is empty.
NumberTable parse_chosen_columns(std::string_view text, std::string_view name,
                                 const ColumnChoice& choose, const RowChoice& keep = nullptr);

}  // namespace pathfront
