#include "host/report/svg_chart.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/io/hash.h"
#include "host/io/text_file.h"

namespace pathfront {
namespace {

constexpr double kLetterWidth = 6.6;
constexpr double kRowHeight = 18;

/// Those of the pages. Beyond them, each colour comes again with another dash and marker.
constexpr std::array kSeriesColours = {"#1f56e0", "#e8710a", "#0b9a8d", "#c026a9",
                                       "#7a5a00", "#0e9bd8", "#6d3fd6", "#4d8a12"};

const char* series_colour(int series) { return kSeriesColours[series % kSeriesColours.size()]; }

std::string stroke_of(int series, double width) {
  constexpr std::array kDashes = {"none", "6 3", "2 2", "8 3 2 3"};
  return fmt::format(R"(fill="none" stroke="{}" stroke-width="{}" stroke-dasharray="{}")",
                     series_colour(series), width,
                     kDashes[series / kSeriesColours.size() % kDashes.size()]);
}

std::string marker_element(SvgChart::Point pixel, int series) {
  constexpr std::array kShapes = {"m-3,0a3,3 0 1 0 6,0a3,3 0 1 0-6,0", "m-2.7,-2.7h5.4v5.4h-5.4z",
                                  "m0,-3.6l3.4,6h-6.8z", "m0,-3.7l3.7,3.7l-3.7,3.7l-3.7,-3.7z"};
  return fmt::format("<path d=\"M{:.1f},{:.1f}{}\" fill=\"{}\" fill-opacity=\"0.85\"/>\n", pixel[0],
                     pixel[1], kShapes[(series + series / kSeriesColours.size()) % kShapes.size()],
                     series_colour(series));
}

std::string text_element(SvgChart::Point pixel, std::string_view words, const char* anchor,
                         std::string_view attributes = "") {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\"{}>{}</text>\n", pixel[0],
                     pixel[1], anchor, attributes, markup_text(words));
}

double widest(std::span<const std::string> names) {
  std::size_t letters = 0;
  for (const std::string& name : names) letters = std::max(letters, name.size());
  return kLetterWidth * static_cast<double>(letters);
}

struct AxisTicks {
  double low = 0;
  double high = 1;
  std::vector<double> values = {};
  std::vector<std::string> names = {};
};

/// A range with some room at both ends, and about five round values within it.
AxisTicks ticks_of(const SvgChart::Axis& axis) {
  if (!axis.names.empty()) {
    AxisTicks ticks{-0.5, static_cast<double>(axis.names.size()) - 0.5, {}, axis.names};
    for (int i = 0; i < std::ssize(axis.names); ++i) ticks.values.push_back(i);
    return ticks;
  }
  std::vector<double> finite = axis.values;
  std::erase_if(finite, [](double value) { return !std::isfinite(value); });
  if (finite.empty()) finite = {0, 1};
  const auto [low, high] = std::ranges::minmax(finite);
  const double size = std::max(std::abs(low), std::abs(high));
  const double room = high - low > 1e-9 * size ? 0.04 * (high - low) : size > 0 ? 0.01 * size : 1;
  AxisTicks ticks{low - room, high + room};
  const double least_step = (ticks.high - ticks.low) / 6;
  double step = std::pow(10, std::floor(std::log10(least_step)));
  for (const double factor : {2.0, 2.5, 2.0}) step *= step < least_step ? factor : 1;
  for (auto i = std::llround(std::ceil(ticks.low / step));
       static_cast<double>(i) * step <= ticks.high; ++i) {
    ticks.values.push_back(static_cast<double>(i) * step);
    ticks.names.push_back(fmt::format("{:.11g}", ticks.values.back()));
  }
  return ticks;
}

std::string chart_seal(std::string_view drawing) {
  return fmt::format("<!-- pathfront {} -->\n", Hash().add(drawing).hex());
}

}  // namespace

SvgChart::SvgChart(std::string_view title, const Axis& across, const Axis& up,
                   std::span<const std::string> legend) {
  const AxisTicks columns = ticks_of(across);
  const AxisTicks rows = ticks_of(up);
  const auto count = [](const auto& list) { return static_cast<double>(list.size()); };
  const double left = (up.label.empty() ? 14 : 34) + widest(rows.names);
  const double right = left + std::max(360.0, count(columns.names) * (widest(columns.names) + 8));
  const double top = 28;
  const double bottom = top + (up.names.empty() ? std::max(250.0, kRowHeight * count(legend))
                                                : kRowHeight * count(up.names) + 30);
  x_ = {columns.low, columns.high, left, right};
  y_ = up.names.empty() ? Scale{rows.low, rows.high, bottom, top}
                        : Scale{rows.low, rows.high, top, bottom};
  size_ = {std::max(right + (legend.empty() ? 30 : 56 + widest(legend)),
                    left + kLetterWidth * count(title)),
           bottom + 44};

  body_ = text_element({left, 16}, title, "start", R"( font-weight="bold")");
  std::string grid;
  for (std::size_t i = 0; i < columns.values.size(); ++i) {
    grid += fmt::format("M{:.1f},{}V{}", x_(columns.values[i]), top, bottom);
    body_ += text_element({x_(columns.values[i]), bottom + 15}, columns.names[i], "middle");
  }
  for (std::size_t i = 0; i < rows.values.size(); ++i) {
    grid += fmt::format("M{:.1f},{:.1f}H{:.1f}", left, y_(rows.values[i]), right);
    body_ += text_element({left - 6, y_(rows.values[i]) + 4}, rows.names[i], "end");
  }
  body_ += fmt::format("<path d=\"{}\" stroke=\"#e3e7ed\"/>\n", grid);
  body_ += fmt::format("<path d=\"M{:.1f},{}V{}H{:.1f}\" fill=\"none\" stroke=\"#5d6878\"/>\n",
                       left, top, bottom, right);
  body_ += text_element({(left + right) / 2, bottom + 34}, across.label, "middle");
  body_ +=
      text_element({-(top + bottom) / 2, 15}, up.label, "middle", " transform=\"rotate(-90)\"");
  for (int series = 0; series < std::ssize(legend); ++series) {
    const double y = top + kRowHeight * (series + 0.5);
    body_ += fmt::format("<path d=\"M{:.1f},{}h28\" {}/>\n", right + 12, y, stroke_of(series, 1.6));
    body_ += marker_element({right + 26, y}, series);
    body_ += text_element({right + 46, y + 4}, legend[series], "start");
  }
}

void SvgChart::line(std::span<const Point> points, int series, double width, double opacity) {
  body_ += fmt::format("<path d=\"{}\" {} opacity=\"{}\"/>\n", path_through(points),
                       stroke_of(series, width), opacity);
}

void SvgChart::area(std::span<const Point> outline, int series, double opacity) {
  body_ += fmt::format("<path d=\"{}Z\" fill=\"{}\" opacity=\"{}\"/>\n", path_through(outline),
                       series_colour(series), opacity);
}

void SvgChart::marker(Point point, int series) { body_ += marker_element(pixel_of(point), series); }

void SvgChart::caption(Point point, std::string_view words) {
  body_ += text_element({x_(point[0]), y_(point[1]) + 4}, words, "middle");
}

std::string SvgChart::path_through(std::span<const Point> points) const {
  std::string path;
  for (const Point& point : points) {
    path += fmt::format("{}{:.1f},{:.1f}", path.empty() ? 'M' : 'L', x_(point[0]), y_(point[1]));
  }
  return path;
}

std::string SvgChart::text() const {
  const std::string drawing = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" )"
      R"(viewBox="0 0 {0:.0f} {1:.0f}" font-family="Helvetica, Arial, sans-serif" font-size="12">)"
      "\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{2}</svg>\n",
      size_[0], size_[1], body_);
  return drawing + chart_seal(drawing);
}

bool is_unedited_chart(std::string_view bytes) {
  const std::size_t seal = bytes.rfind("<!--");
  return seal != std::string_view::npos && bytes.substr(seal) == chart_seal(bytes.substr(0, seal));
}

}  // namespace pathfront
