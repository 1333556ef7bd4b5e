#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "host/io/phase.h"

namespace pathfront::cli {

/// Print one line on standard error. Control characters in users' text reach no terminal.
void complain(std::string_view message) noexcept;
void warn(std::string_view message);

/// "1 route", "2,000 routes".
std::string counted(std::int64_t count, std::string_view noun);

using TextRows = std::vector<std::vector<std::string>>;

/// Prints aligned columns: the first `text_columns` to the left, and the others to the right.
void print_table(const TextRows& rows, std::size_t text_columns);

/// A line on standard error that is redrawn in place and erased at the end. It shows nothing unless
/// that is a terminal.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { erase(); }

  /// Cheap to call often: it draws ten times a second.
  void show(double fraction, std::int64_t count, std::string_view noun);
  void show(double fraction, std::string_view text);
  void erase() noexcept;

 private:
  bool is_due() const;

  bool on_terminal_;
  bool drawn_ = false;
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

/// While it exists, long phases such as reading a map show their progress.
class PhaseBar final : public PhaseWatcher {
 public:
  void update(std::string_view phase, double fraction) override { bar_.show(fraction, phase); }
  void finish() noexcept override { bar_.erase(); }

 private:
  ProgressBar bar_;
};

}  // namespace pathfront::cli
