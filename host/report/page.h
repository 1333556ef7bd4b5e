#pragma once

#include <cstdint>
#include <initializer_list>
#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/embedded_file.h"

namespace pathfront {

/// The files of assets/, and three.min.js.
std::span<const EmbeddedFile> embedded_report_assets();

std::string in_base64(std::span<const std::uint8_t> bytes);

/// One HTML file: the markup `body`, the shared styles and chart code, and then `scripts`, all of
/// them names of embedded files. Users' text reaches the page only through `data`, as JSON that no
/// HTML parser can take for markup; bytes that are not UTF-8 become U+FFFD.
std::string assemble_page(std::string_view body, std::initializer_list<std::string_view> scripts,
                          const nlohmann::json& data);

/// Numbers to draw, at 16 bits each: `low` + `step` times a code, with the `codes` little-endian in
/// base 64. The greatest code stands for a value that is not finite.
nlohmann::json packed_numbers(std::span<const double> values);

struct ReportTable {
  std::string title;
  std::string note;  ///< Shown under the title: how to read the table.
  std::vector<std::string> header;
  std::vector<std::vector<std::string>> rows = {};
  /// For each row, the columns to highlight, such as that of the best mean. May be empty.
  std::vector<std::vector<int>> highlighted = {};
  std::size_t text_columns = 1;  ///< So many are aligned to the left, and the others to the right.
};

/// The table as table_card.js takes it.
nlohmann::json table_json(const ReportTable& table);

/// Whether a page is the report of `command`, which is "plan", "study" or "bench".
inline bool is_report_of(const std::string& command, std::string_view page) {
  return page.find("<p class=\"brand\">pathfront " + command + "</p>") != std::string_view::npos;
}

}  // namespace pathfront
