#include "host/study/table_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "host/io/text_file.h"
#include "host/study/latex_text.h"

namespace pathfront {
namespace {

std::string markdown_text(std::string_view text) {
  std::string escaped;
  for (const char letter : markup_text(text)) {  // Not every renderer takes "\<".
    if (std::string_view("\\`*_[]|~$#").find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

struct RowSyntax {
  std::string (*escape)(std::string_view);
  const char* start;
  const char* between;
  const char* end;
  const char* bold_start;
  const char* bold_end;
};

constexpr RowSyntax kMarkdownRow{markdown_text, "| ", " | ", " |\n", "**", "**"};
constexpr RowSyntax kLatexRow{latex_text, "", " & ", " \\\\\n", "\\textbf{", "}"};

using TextRow = std::vector<std::string>;

bool is_highlighted(const ReportTable& table, std::size_t row, std::size_t column) {
  return row < table.highlighted.size() &&
         std::ranges::count(table.highlighted[row], static_cast<int>(column)) > 0;
}

template <class IsBold>
std::string row_text(const RowSyntax& syntax, const TextRow& cells, const IsBold& is_bold) {
  std::string line = syntax.start;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const bool bold = is_bold(i) && !cells[i].empty();
    line += fmt::format("{}{}{}{}", i > 0 ? syntax.between : "", bold ? syntax.bold_start : "",
                        syntax.escape(cells[i]), bold ? syntax.bold_end : "");
  }
  return line + syntax.end;
}

// What fits a page of LaTeX's article class in \footnotesize. Widths are in points.
constexpr double kPageWidth = 345;
constexpr double kColumnGap = 8;
constexpr std::array kCellWidths = {HUGE_VAL, 70.0, 56.0};  ///< The first of the best is taken.
constexpr std::ptrdiff_t kPageLines = 38;

/// An estimate, for Computer Modern at 8 points.
double printed_width(std::string_view text, bool bold) {
  double width = 0;
  for (const char letter : text) {
    const bool narrow = std::string_view(" .,()[]-fijlrst").find(letter) != std::string_view::npos;
    const bool wide = letter == '+' || letter == '=' || letter == 'm' || letter == 'w' ||
                      (letter >= 'A' && letter <= 'Z');
    width += narrow ? 3 : wide ? 6.6 : 4.3;
  }
  return bold ? 1.15 * width : width;
}

/// The pieces between which a cell may be broken: the words of a name, or the parts of a result,
/// such as "0.5", "± 0.1", "in 3 of 6" and "(2) +".
TextRow unbreakable_parts(std::string_view cell, bool is_name) {
  TextRow parts;
  for (const std::string_view word : words_of(cell, " ")) {
    if (is_name || parts.empty() || parts.back().ends_with(',') || word == "±" || word == "in" ||
        word.starts_with('(') || word.starts_with('[')) {
      parts.emplace_back(word);
    } else {
      parts.back().append(" ").append(word == "-" ? "−" : word);  // A hyphen is easily missed.
    }
  }
  return parts;
}

/// A part that is too wide stays whole.
TextRow wrapped_cell(std::string_view cell, bool is_name, double width) {
  const bool whole = printed_width(cell, false) <= width;
  TextRow lines;
  for (const std::string& part : unbreakable_parts(cell, is_name)) {
    if (lines.empty() || (!whole && (part.starts_with("±") || part.starts_with('[') ||
                                     printed_width(lines.back() + ' ' + part, false) > width))) {
      lines.push_back(part);
    } else {
      lines.back() += ' ' + part;
    }
  }
  return lines;
}

/// Lays a table out for pages. If it is too wide, its cells are wrapped; if it is still too wide
/// or too long, it goes on in further floats, which repeat the header and the first column.
class LatexLayout {
 public:
  explicit LatexLayout(const ReportTable& table) : table_(table) {
    const auto parts_across = [this](double width) {
      wrap(width);
      const bool overfull =
          widths_[0] + std::ranges::max(std::span(widths_).subspan(1)) > kPageWidth;
      return std::pair(overfull, column_groups().size());
    };
    wrap(std::ranges::min(kCellWidths, {}, parts_across));
  }

  /// The `tabular` environment of each float.
  std::vector<std::string> parts() const {
    std::vector<std::string> parts;
    for (const std::vector<std::size_t>& columns : column_groups()) {
      const std::string header = lines_of(0, columns);
      for (std::size_t row = 1; row < cells_.size();) {
        std::string body;
        do {
          body += lines_of(row++, columns);
        } while (row < cells_.size() && std::ranges::count(body, '\n') < kPageLines);
        parts.push_back(fmt::format(
            "\\begin{{tabular}}{{l{}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n",
            std::string(columns.size() - 1, 'c'), header, body));
      }
    }
    return parts;
  }

 private:
  void wrap(double width) {
    cells_.assign(table_.rows.size() + 1, {});
    widths_.assign(table_.header.size(), 0);
    for (std::size_t row = 0; row < cells_.size(); ++row) {
      const TextRow& cells = row == 0 ? table_.header : table_.rows[row - 1];
      for (std::size_t column = 0; column < cells.size(); ++column) {
        // The names of the rows are wrapped more tightly, since every part repeats them.
        const TextRow lines =
            wrapped_cell(cells[column], row == 0 || column == 0, column == 0 ? 0.7 * width : width);
        for (const std::string& line : lines) {
          widths_[column] =
              std::max(widths_[column], printed_width(line, is_bold(row, column)) + kColumnGap);
        }
        cells_[row].push_back(lines);
      }
    }
  }

  bool is_bold(std::size_t row, std::size_t column) const {
    return row > 0 && is_highlighted(table_, row - 1, column);
  }

  /// Each starts with column 0.
  std::vector<std::vector<std::size_t>> column_groups() const {
    std::vector<std::vector<std::size_t>> groups;
    double width = kPageWidth;
    for (std::size_t column = 1; column < widths_.size(); ++column) {
      if (width + widths_[column] > kPageWidth) {
        groups.push_back({0});
        width = widths_[0];
      }
      groups.back().push_back(column);
      width += widths_[column];
    }
    return groups;
  }

  std::string lines_of(std::size_t row, const std::vector<std::size_t>& columns) const {
    std::size_t count = 0;
    for (const std::size_t column : columns) count = std::max(count, cells_[row][column].size());
    std::string text;
    for (std::size_t line = 0; line < count; ++line) {
      TextRow parts;
      for (const std::size_t column : columns) {
        parts.push_back(line < cells_[row][column].size() ? cells_[row][column][line] : "");
      }
      text += row_text(kLatexRow, parts, [&](std::size_t i) { return is_bold(row, columns[i]); });
    }
    if (count > 1) text.insert(text.size() - 1, "[2pt]");
    return text;
  }

  const ReportTable& table_;
  std::vector<std::vector<TextRow>> cells_;  ///< The lines of each cell. Row 0 is the header.
  std::vector<double> widths_;               ///< With the space between columns.
};

}  // namespace

std::string markdown_tables(std::string_view title, std::span<const ReportTable> tables) {
  const auto plain = [](std::size_t /*column*/) { return false; };
  std::string text = fmt::format("# {}\n", markdown_text(title));
  for (const ReportTable& table : tables) {
    text += fmt::format("\n## {}\n\n{}\n\n", markdown_text(table.title), markdown_text(table.note));
    text += row_text(kMarkdownRow, table.header, plain);
    text += row_text(kMarkdownRow, TextRow(table.header.size(), "---"), plain);
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
      text += row_text(kMarkdownRow, table.rows[row],
                       [&](std::size_t column) { return is_highlighted(table, row, column); });
    }
  }
  return text;
}

std::string latex_tables(std::span<const ReportTable> tables) {
  constexpr int kMostWaitingFloats = 16;  // Older versions of LaTeX fail at 19.
  std::string text;
  int floats = 0;
  for (const ReportTable& table : tables) {
    const std::string title = latex_text(table.title);
    std::string caption = fmt::format("{}. {}", title, latex_text(table.note));
    for (const std::string& part : LatexLayout(table).parts()) {
      text += fmt::format(
          "\\begin{{table}}[htbp]\n\\centering\n\\caption[{{{}}}]{{{}}}\n"
          "\\smallskip\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\n{}\\end{{table}}\n\n",
          title, std::exchange(caption, title + ", continued."), part);
      if (++floats % kMostWaitingFloats == 0) text += "\\clearpage\n\n";
    }
  }
  return text;
}

}  // namespace pathfront
