#include "host/cli/terminal.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdio>

#include "host/io/number.h"

namespace pathfront::cli {
namespace {

char printable(char byte) { return static_cast<unsigned char>(byte) < ' ' ? ' ' : byte; }

/// In characters of UTF-8, not bytes.
std::size_t shown_width(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

/// To two units: "45 s", "3 min 20 s", "2 h 5 min".
std::string rough_duration(double seconds) {
  const auto whole = static_cast<std::int64_t>(std::ceil(std::min(seconds, 1e12)));
  const std::int64_t minutes = whole / 60;
  const std::int64_t hours = minutes / 60;
  if (minutes == 0) return fmt::format("{} s", whole);
  if (hours == 0) return fmt::format("{} min {} s", minutes, whole % 60);
  if (hours < 24) return fmt::format("{} h {} min", hours, minutes % 60);
  return fmt::format("{} d {} h", grouped(hours / 24), hours % 24);
}

}  // namespace

void complain(std::string_view message) noexcept {
  std::fflush(stdout);
  std::fputs("pathfront: ", stderr);
  for (const char byte : message) std::fputc(printable(byte), stderr);
  std::fputc('\n', stderr);
}

void warn(std::string_view message) { complain(fmt::format("warning: {}", message)); }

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
  if (!first_fraction_) {
    first_fraction_ = fraction;
    first_time_ = Clock::now();
  }
  const double seconds = std::chrono::duration<double>(Clock::now() - first_time_).count();
  if (on_terminal_ ? !is_due() : seconds < next_log_) return;
  std::string text = counted(count, noun);
  if (const double done = fraction - *first_fraction_; done > 0 && seconds >= 1) {
    text += fmt::format(", {} left", rough_duration(seconds * std::max(1 - fraction, 0.0) / done));
  }
  if (on_terminal_) return show(fraction, text);

  // The lines thin out, so that the log of a long job stays short.
  next_log_ = seconds + std::clamp(seconds / 4, 10.0, 600.0);
  const auto on_broken_pipe = std::signal(SIGPIPE, SIG_IGN);  // A lost log must not end the job.
  complain(fmt::format("{:.0f}% after {}: {}", 100 * fraction, rough_duration(std::floor(seconds)),
                       text));
  std::signal(SIGPIPE, on_broken_pipe);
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
