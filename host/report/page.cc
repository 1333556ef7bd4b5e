#include "host/report/page.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <vector>

namespace pathfront {
namespace {

/// The content security policy makes the browser refuse every network request.
constexpr std::string_view kPageHead = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>pathfront</title>
<style>
)";

std::string_view report_asset(std::string_view name) {
  const std::span<const EmbeddedFile> files = embedded_report_assets();
  const auto file = std::ranges::find(files, name, &EmbeddedFile::name);
  if (file == files.end()) throw std::logic_error("no report asset " + std::string(name));
  return file->bytes;
}

/// Only a "<" can end a script element or change how it is parsed, and JSON has it only in strings.
void append_inert_json(const nlohmann::json& data, std::string& page) {
  for (const char byte : data.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)) {
    if (byte == '<') {
      page += "\\u003c";
    } else {
      page += byte;
    }
  }
}

}  // namespace

std::string in_base64(std::span<const std::uint8_t> bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  for (std::size_t first = 0; first < bytes.size(); first += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - first);
    std::uint32_t group = 0;
    for (std::size_t i = 0; i < count; ++i) group |= bytes[first + i] << (16 - 8 * i);
    for (std::size_t i = 0; i <= count; ++i) {
      text[first / 3 * 4 + i] = kDigits[(group >> (18 - 6 * i)) & 63];
    }
  }
  return text;
}

std::string assemble_page(std::string_view body, std::initializer_list<std::string_view> scripts,
                          const nlohmann::json& data) {
  std::string page(kPageHead);
  page += report_asset("report.css");
  page += "</style>\n</head>\n<body>\n<noscript>This report needs JavaScript.</noscript>\n";
  page += report_asset(body);
  page += R"(<script id="data" type="application/json">)";
  append_inert_json(data, page);
  page += "</script>\n";
  const auto append_script = [&page](std::string_view name) {
    page.append("<script>\n").append(report_asset(name)).append("</script>\n");
  };
  for (const char* name : {"dom.js", "chart.js", "front_chart.js"}) append_script(name);
  for (const std::string_view name : scripts) append_script(name);
  page += "</body>\n</html>\n";
  return page;
}

nlohmann::json table_json(const ReportTable& table) {
  return {{"title", table.title},
          {"note", table.note},
          {"header", table.header},
          {"rows", table.rows},
          {"highlighted", table.highlighted},
          {"text_columns", table.text_columns}};
}

nlohmann::json packed_numbers(std::span<const double> values) {
  constexpr int kNoValue = 0xffff;
  double low = std::numeric_limits<double>::max();
  double high = -low;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  const double step = high > low ? (high - low) / (kNoValue - 1) : 1;
  std::vector<std::uint8_t> bytes;
  bytes.reserve(2 * values.size());
  for (const double value : values) {
    const auto code = std::isfinite(value) ? std::lrint((value - low) / step) : kNoValue;
    bytes.push_back(static_cast<std::uint8_t>(code));
    bytes.push_back(static_cast<std::uint8_t>(code >> 8));
  }
  return {{"low", low}, {"step", step}, {"codes", in_base64(bytes)}};
}

}  // namespace pathfront
