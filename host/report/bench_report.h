#pragma once

#include <string>
#include <vector>

#include "host/report/page.h"

namespace pathfront {

/// What `bench` shows of one result or of several. Text is shown as it is.
struct BenchReport {
  /// Evaluations a second over the repeats, at a population or a thread count.
  struct Point {
    double x = 0;
    double median = 0;
    double least = 0;
    double greatest = 0;
  };

  struct Curve {
    std::string name;
    std::size_t colour = 0;     ///< Curves of one number share a colour.
    std::string backend;        ///< Chooses the dashes.
    std::vector<Point> points;  ///< At least one, by ascending `x`.
  };

  struct Chart {
    std::string title;
    bool by_threads = false;  ///< Otherwise by population.
    std::vector<Curve> curves = {};
  };

  /// The fraction of a search's time that the engine took.
  struct Share {
    std::string name;
    double engine = 0;
  };

  std::string title;
  std::string summary;
  std::vector<std::string> warnings;
  std::vector<ReportTable> tables;
  std::vector<Chart> charts = {};
  std::vector<Share> shares = {};
};

/// A page that needs no other file and no network.
std::string bench_report_html(const BenchReport& report);

}  // namespace pathfront
