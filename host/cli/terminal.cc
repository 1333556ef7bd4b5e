#include "host/cli/terminal.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "host/io/number.h"

namespace pathfront::cli {
namespace {

char printable(char byte) { return static_cast<unsigned char>(byte) < ' ' ? ' ' : byte; }

/// In characters of UTF-8, not bytes.
std::size_t shown_width(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

void complain(std::string_view message) noexcept {
  std::fflush(stdout);
  std::fputs("pathfront: ", stderr);
  for (const char byte : message) std::fputc(printable(byte), stderr);
  std::fputc('\n', stderr);
}

void warn(std::string_view message) { complain(fmt::format("warning: {}", message)); }

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", grouped(count), noun, count == 1 ? "" : "s");
}

void print_table(const TextRows& rows, std::size_t text_columns) {
  std::vector<std::size_t> widths;
  for (const std::vector<std::string>& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i)
      widths[i] = std::max(widths[i], shown_width(row[i]));
  }
  for (const std::vector<std::string>& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - shown_width(row[i]), ' ');
      line += i < text_columns ? row[i] + padding : padding + row[i];
      line += "  ";
    }
    line.erase(line.find_last_not_of(' ') + 1);
    std::ranges::transform(line, line.begin(), printable);
    fmt::print("{}\n", line);
  }
}

ProgressBar::ProgressBar() : on_terminal_(isatty(STDERR_FILENO) != 0) {}

void ProgressBar::erase() noexcept {
  if (drawn_) std::fputs("\r\033[K", stderr);
  drawn_ = false;
}

bool ProgressBar::is_due() const {
  return on_terminal_ && std::chrono::steady_clock::now() - last_ >= std::chrono::milliseconds(100);
}

void ProgressBar::show(double fraction, std::int64_t count, std::string_view noun) {
  if (is_due()) show(fraction, counted(count, noun));
}

void ProgressBar::show(double fraction, std::string_view text) {
  constexpr int kWidth = 30;
  if (!is_due()) return;
  last_ = std::chrono::steady_clock::now();
  drawn_ = true;
  const std::string done(static_cast<std::size_t>(std::clamp(fraction, 0.0, 1.0) * kWidth), '#');
  const std::string line =
      fmt::format("\r[{:.<{}}] {:3.0f}%  {}\033[K", done, kWidth, 100 * fraction, text);
  std::fputs(line.c_str(), stderr);
}

}  // namespace pathfront::cli
