#include "host/report/study_charts.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "algorithms/indicators/statistics.h"
#include "host/report/svg_chart.h"

namespace pathfront {
namespace {

using ChartPoints = std::vector<SvgChart::Point>;

std::string convergence_chart(const StudyReport& study, const StudyReport::Case& scenario) {
  SvgChart::Axis across{scenario.budget_unit, scenario.budget};
  SvgChart::Axis up{"hypervolume: median and quartiles"};
  for (const StudyReport::Runs& runs : scenario.runs) {
    for (const Quartiles& at : runs.hypervolume) {
      up.values.insert(up.values.end(), {at.lower, at.upper});
    }
  }
  SvgChart chart(scenario.name, across, up, study.algorithms);
  const int count = static_cast<int>(scenario.runs.size());
  for (int series = 0; series < count; ++series) {
    ChartPoints median;
    ChartPoints band;
    for (std::size_t i = 0; const Quartiles& at : scenario.runs[series].hypervolume) {
      const double spent = scenario.budget[i++];
      if (std::isnan(at.median)) continue;
      median.push_back({spent, at.median});
      band.push_back({spent, at.lower});
      band.insert(band.begin(), {spent, at.upper});
    }
    if (median.empty()) continue;
    chart.area(band, series, count > 8 ? 0.06 : 0.15);
    chart.line(median, series);
    for (const SvgChart::Point& point : median) chart.marker(point, series);
  }
  return chart.text();
}

/// An axis for each objective, with its values on all the fronts.
std::vector<SvgChart::Axis> objective_axes(const StudyReport::Case& scenario) {
  std::vector<SvgChart::Axis> axes(scenario.objectives.size());
  for (std::size_t k = 0; k < axes.size(); ++k) {
    axes[k].label = scenario.objectives[k];
    for (const StudyReport::Runs& runs : scenario.runs) {
      for (const std::vector<double>& route : runs.front) axes[k].values.push_back(route[k]);
    }
  }
  return axes;
}

/// Of the first two objectives.
std::string front_chart(const StudyReport& study, const StudyReport::Case& scenario) {
  const std::vector<SvgChart::Axis> axes = objective_axes(scenario);
  const std::size_t up = axes.size() > 1 ? 1 : 0;
  SvgChart chart(scenario.name, axes[0], axes[up], study.algorithms);
  for (int series = 0; const StudyReport::Runs& runs : scenario.runs) {
    for (const std::vector<double>& route : runs.front) chart.marker({route[0], route[up]}, series);
    ++series;
  }
  return chart.text();
}

std::string parallel_chart(const StudyReport& study, const StudyReport::Case& scenario) {
  SvgChart chart(scenario.name, {.names = scenario.objectives},
                 {"each objective, from least to greatest", {-0.06, 1.06}}, study.algorithms);
  std::vector<std::ranges::minmax_result<double>> ranges;
  for (const SvgChart::Axis& axis : objective_axes(scenario)) {
    if (axis.values.empty()) return chart.text();
    const auto place = static_cast<double>(ranges.size());
    ranges.push_back(std::ranges::minmax(axis.values));
    chart.caption({place, -0.05}, fmt::format("{:.6g}", ranges.back().min));
    chart.caption({place, 1.05}, fmt::format("{:.6g}", ranges.back().max));
  }
  for (int series = 0; const StudyReport::Runs& runs : scenario.runs) {
    for (const std::vector<double>& route : runs.front) {
      ChartPoints line;
      for (int k = 0; const auto [low, high] : ranges) {
        line.push_back({static_cast<double>(k), high > low ? (route[k] - low) / (high - low) : 0});
        ++k;
      }
      chart.line(line, series, 0.8, 0.3);
    }
    ++series;
  }
  return chart.text();
}

/// Tukey's box: the quartiles, whiskers to the values within 1.5 times its length, and the others.
void draw_box(SvgChart& chart, int series, const std::vector<double>& values) {
  const auto row = static_cast<double>(series);
  const auto [lower, median, upper] = quartiles_of(values);
  const double reach = 1.5 * (upper - lower);
  ChartPoints whiskers = {{lower, row}, {upper, row}};
  for (const double value : values) {
    if (value < lower - reach || value > upper + reach) {
      chart.marker({value, row}, series);
    } else {
      whiskers = {{std::min(whiskers[0][0], value), row}, {std::max(whiskers[1][0], value), row}};
    }
  }
  chart.line(whiskers, series, 1);
  const double top = row - 0.3;
  const double bottom = row + 0.3;
  chart.area(ChartPoints{{lower, top}, {upper, top}, {upper, bottom}, {lower, bottom}}, series,
             0.4);
  chart.line(ChartPoints{{median, top}, {median, bottom}}, series, 2);
}

std::string box_chart(const StudyReport& study, const StudyReport::Case& scenario,
                      std::size_t indicator) {
  const auto& [name, higher_is_better] = study.indicators[indicator];
  SvgChart::Axis across{
      fmt::format("{} ({} is better)", name, higher_is_better ? "higher" : "lower")};
  SvgChart::Axis rows{.names = study.algorithms};
  std::vector<std::vector<double>> samples;
  for (const StudyReport::Runs& runs : scenario.runs) {
    std::vector<double> finite = runs.values[indicator];
    if (std::erase_if(finite, [](double value) { return !std::isfinite(value); }) > 0) {
      rows.names[samples.size()] +=
          fmt::format(" ({} of {} runs)", finite.size(), runs.values[indicator].size());
    }
    across.values.insert(across.values.end(), finite.begin(), finite.end());
    samples.push_back(std::move(finite));
  }
  SvgChart chart(scenario.name, across, rows);
  for (int series = 0; series < std::ssize(samples); ++series) {
    if (!samples[series].empty()) draw_box(chart, series, samples[series]);
  }
  return chart.text();
}

}  // namespace

std::vector<OutputFile> study_charts(const StudyReport& study, const StudyReport::Case& scenario) {
  std::vector<OutputFile> files = {{"convergence.svg", convergence_chart(study, scenario)},
                                   {"front.svg", front_chart(study, scenario)}};
  if (scenario.objectives.size() > 2) {
    files.push_back({"parallel.svg", parallel_chart(study, scenario)});
  }
  for (std::size_t i = 0; i < study.indicators.size(); ++i) {
    files.push_back({study.indicators[i].name + ".svg", box_chart(study, scenario, i)});
  }
  return files;
}

}  // namespace pathfront
