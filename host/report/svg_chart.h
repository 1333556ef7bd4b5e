#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace pathfront {

/// A chart as an SVG file, for print. It has no script or style sheet, so any editor or converter
/// takes it. Marks are placed in the units of the axes; `series` chooses their colour and shape.
class SvgChart {
 public:
  using Point = std::array<double, 2>;

  struct Axis {
    std::string label;
    /// The axis spans the finite ones among these.
    std::vector<double> values = {};
    /// If given, these take the place of numbers, at 0, 1 and so on, from the left or the top.
    std::vector<std::string> names = {};
  };

  /// `legend` names the series, and may be empty.
  SvgChart(std::string_view title, const Axis& across, const Axis& up,
           std::span<const std::string> legend = {});

  void line(std::span<const Point> points, int series, double width = 1.6, double opacity = 1);
  void area(std::span<const Point> outline, int series, double opacity);
  void marker(Point point, int series);
  void caption(Point point, std::string_view words);

  /// The whole file.
  std::string text() const;

 private:
  struct Scale {
    double low = 0;
    double high = 1;
    double first_pixel = 0;
    double last_pixel = 1;

    double operator()(double value) const {
      return first_pixel + (value - low) / (high - low) * (last_pixel - first_pixel);
    }
  };

  Point pixel_of(Point point) const { return {x_(point[0]), y_(point[1])}; }
  std::string path_through(std::span<const Point> points) const;

  Scale x_;
  Scale y_;
  Point size_{};
  std::string body_;
};

/// Whether these bytes are a chart as `SvgChart` wrote it, with no edit since.
bool is_unedited_chart(std::string_view bytes);

}  // namespace pathfront
