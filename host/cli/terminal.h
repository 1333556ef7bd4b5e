#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/io/number.h"
#include "host/io/phase.h"

namespace pathfront::cli {

/// Print one line on standard error. Control characters in users' text reach no terminal.
void complain(std::string_view message) noexcept;
void warn(std::string_view message);

using TextRows = std::vector<std::vector<std::string>>;

/// Prints aligned columns: the first `text_columns` to the left, and the others to the right.
void print_table(const TextRows& rows, std::size_t text_columns);

/// A line on standard error that is redrawn in place and erased at the end, if that is a terminal.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { erase(); }

  /// For a long job: adds the time left. Where there is no terminal it logs a line now and then,
  /// first after ten seconds. Cheap to call often.
  void show(double fraction, std::int64_t count, std::string_view noun);
  /// Only on a terminal, and at most ten times a second.
  void show(double fraction, std::string_view text);
  void erase() noexcept;

 private:
  using Clock = std::chrono::steady_clock;

  bool is_due() const;

  bool on_terminal_;
  bool drawn_ = false;
  Clock::time_point last_ = Clock::now();
  /// The first report. A resumed job does not begin at 0.
  std::optional<double> first_fraction_;
  Clock::time_point first_time_;
  double next_log_ = 10;  ///< In seconds after that.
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
