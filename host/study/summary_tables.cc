#include "host/study/summary_tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>
#include <vector>

#include "host/io/number.h"
#include "host/io/text_file.h"
#include "host/version.h"

namespace pathfront {
namespace {

constexpr const char* kNotMeasured = "n/a";

std::string average_text(const Comparison& standing, const Study& study) {
  const auto [count, mean, deviation] = standing.moments;
  if (count == 0) return "none";
  const auto [lower, median, upper] = standing.quartiles;
  std::string text = study.rules.by_median
                         ? fmt::format("{:.6g} [{:.6g}, {:.6g}]", median, lower, upper)
                         : fmt::format("{:.6g} ± {:.3g}", mean, deviation);
  if (count < study.runs) text += fmt::format(" in {} of {}", count, study.runs);
  return text;
}

std::string standing_text(const Comparison& standing, const Study& study) {
  constexpr std::array kSigns = {" +", " -", " =", "", ""};
  if (!standing.measured()) return kNotMeasured;
  return fmt::format("{} ({}){}", average_text(standing, study), standing.rank,
                     kSigns[static_cast<std::size_t>(standing.mark)]);
}

/// The columns with the least of these values, after a column of names. None if all are equal.
std::vector<int> leading_columns(const std::vector<double>& values) {
  double least = HUGE_VAL;
  for (const double value : values) least = std::fmin(least, value);
  std::vector<int> columns;
  if (std::ranges::none_of(values, [&](double value) { return value > least; })) return columns;
  for (int i = 0; i < std::ssize(values); ++i) {
    if (values[i] == least) columns.push_back(i + 1);
  }
  return columns;
}

void add_ranks(ReportTable& table, std::string_view name, const std::vector<double>& ranks,
               int digits) {
  std::vector<std::string>& row = table.rows.emplace_back(1, std::string(name));
  for (const double rank : ranks) {
    row.push_back(std::isnan(rank) ? kNotMeasured : fmt::format("{:.{}g}", rank, digits));
  }
  table.highlighted.resize(table.rows.size());
  table.highlighted.back() = leading_columns(ranks);
}

void add_rank_sums(ReportTable& table, std::string_view name, const IndicatorSummary& summary) {
  std::vector<double> sums(summary.standings.front().size());
  for (const std::vector<Comparison>& row : summary.standings) {
    for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += row[i].rank;
  }
  add_ranks(table, name, sums, 9);
}

void add_mark_counts(ReportTable& table, const IndicatorSummary& summary) {
  std::vector<std::string>& row = table.rows.emplace_back(1, "Better / worse / same");
  for (std::size_t i = 0; i + 1 < summary.standings.front().size(); ++i) {
    std::array<int, 3> counts{};
    for (const auto& standings : summary.standings) {
      if (standings[i].tested()) ++counts.at(static_cast<int>(standings[i].mark));
    }
    row.push_back(fmt::format("{} / {} / {}", counts[0], counts[1], counts[2]));
  }
  row.emplace_back();
  table.highlighted.emplace_back();
}

std::vector<std::string> header_of(const char* first, const Study& study) {
  std::vector<std::string> header = {first};
  for (const StudyAlgorithm& algorithm : study.algorithms) header.push_back(algorithm.label);
  return header;
}

const char* test_name(const Study& study) {
  return study.rules.paired ? "Wilcoxon signed-rank test" : "Wilcoxon rank-sum test";
}

/// One value, or "least to greatest".
std::string range_text(const std::set<std::int64_t>& values) {
  const std::string least = grouped(*values.begin());
  return values.size() == 1 ? least : least + " to " + grouped(*values.rbegin());
}

/// The first few, so that a caption stays short.
std::string few_of(const std::vector<std::string>& names) {
  constexpr std::size_t kMostListed = 6;
  const std::size_t listed = std::min(names.size(), kMostListed);
  return fmt::format(
      "{}{}", fmt::join(std::span(names).first(listed), ", "),
      listed < names.size() ? fmt::format(" and {} more", names.size() - listed) : std::string());
}

std::string budget_text(const ScenarioFacts& facts) {
  std::vector<std::string> limits;
  if (facts.evaluations > 0) {
    limits.push_back(fmt::format("{} evaluations{}", grouped(facts.evaluations),
                                 facts.flights > 1 ? " a flight" : ""));
  }
  if (facts.time_limit) limits.push_back(fmt::format("{} s", *facts.time_limit));
  return fmt::format("{}", fmt::join(limits, " or "));
}

/// Empty, or sentences that each begin with a space.
std::string import_note(const Study& study) {
  std::string note;
  for (const StudyAlgorithm& algorithm : study.algorithms) {
    if (!algorithm.imported) continue;
    note +=
        fmt::format(" The runs of {} are imported: their budget{} not checked.", algorithm.label,
                    algorithm.imported->genes ? " is" : ", objectives and limits are");
  }
  return note;
}

}  // namespace

std::string map_reading_note(const ScenarioCache& cache) {
  const Study& study = cache.study();
  std::vector<std::string> readers;
  for (std::size_t i = 0; i < study.algorithms.size(); ++i) {
    bool reads = false;
    for (int scenario = 0; scenario < std::ssize(study.scenarios); ++scenario) {
      reads = reads || cache.facts(scenario).algorithms[i].reads_map;
    }
    if (reads) readers.push_back(study.algorithms[i].label);
  }
  if (readers.empty()) return "";
  return fmt::format("{} also {} the map directly, which takes time but counts as no evaluation.",
                     few_of(readers), readers.size() == 1 ? "reads" : "read");
}

std::string conditions_of(const ScenarioCache& cache) {
  const Study& study = cache.study();
  std::set<std::string> budgets;
  std::set<std::int64_t> populations;
  for (int scenario = 0; scenario < std::ssize(study.scenarios); ++scenario) {
    budgets.insert(budget_text(cache.facts(scenario)));
    populations.insert(cache.facts(scenario).population);
  }
  std::vector<std::string> exceptions;
  for (const StudyAlgorithm& algorithm : study.algorithms) {
    if (!algorithm.population) continue;
    exceptions.push_back(fmt::format("{} for {}", grouped(*algorithm.population), algorithm.label));
  }
  std::string population = range_text(populations);
  if (exceptions.size() == study.algorithms.size()) {
    population = few_of(exceptions);
  } else if (!exceptions.empty()) {
    population += " (" + few_of(exceptions) + ')';
  }
  const std::string reading = map_reading_note(cache);
  return fmt::format("{} {} of {}, population {}.{}{}{}", grouped(study.runs),
                     study.runs == 1 ? "run" : "runs",
                     budgets.size() == 1 ? *budgets.begin() : "the budget in the settings table",
                     population, reading.empty() ? "" : " ", reading, import_note(study));
}

std::string versions_note(const RunRecords& records) {
  std::map<std::string, std::int64_t> runs;
  for (const std::optional<RunRecord>& record : records) {
    if (!record->version.empty()) ++runs[record->version];
  }
  if (runs.empty() || (runs.size() == 1 && runs.begin()->first == version())) return "";
  if (runs.size() == 1) {
    return fmt::format(
        "The runs come from pathfront {}, whose algorithms may differ from those of {}.",
        excerpt(runs.begin()->first), version());
  }
  std::vector<std::string> parts;
  parts.reserve(runs.size());
  for (const auto& [name, count] : runs) {
    parts.push_back(fmt::format("{} from {}", grouped(count), excerpt(name)));
  }
  return fmt::format(
      "The runs come from different versions of pathfront, whose algorithms may differ: {}.",
      few_of(parts));
}

ReportTable settings_table(const ScenarioCache& cache) {
  const Study& study = cache.study();
  ReportTable table{"Settings",
                    fmt::format("The seeds are {} to {}. A larger front is thinned to the number "
                                "of routes.",
                                study.first_seed, study.first_seed + study.runs - 1),
                    {"Scenario", "Runs", "Budget", "Population", "Routes"}};
  for (int scenario = 0; scenario < std::ssize(study.scenarios); ++scenario) {
    const ScenarioFacts& facts = cache.facts(scenario);
    std::set<std::int64_t> populations;
    for (const StudyAlgorithm& algorithm : study.algorithms) {
      populations.insert(algorithm.population.value_or(facts.population));
    }
    table.rows.push_back({study.scenarios[scenario].label, grouped(study.runs), budget_text(facts),
                          range_text(populations), grouped(facts.routes)});
  }
  table.highlighted.resize(table.rows.size());
  return table;
}

ReportTable comparison_table(const Study& study, const IndicatorSummary& summary) {
  const IndicatorInfo& indicator = summary.indicator;
  ReportTable table{std::string(indicator.name),
                    fmt::format("{}; {} is better. {} (rank).", indicator.meaning,
                                indicator.higher_is_better ? "higher" : "lower",
                                study.rules.by_median ? "Median [quartiles]" : "Mean ± deviation"),
                    header_of("Scenario", study)};
  for (std::size_t scenario = 0; scenario < study.scenarios.size(); ++scenario) {
    std::vector<std::string>& row = table.rows.emplace_back(1, study.scenarios[scenario].label);
    std::vector<double> ranks;
    for (const Comparison& standing : summary.standings[scenario]) {
      row.push_back(standing_text(standing, study));
      ranks.push_back(standing.rank);
    }
    table.highlighted.push_back(leading_columns(ranks));
  }
  add_rank_sums(table, "Rank sum", summary);
  if (study.algorithms.size() > 1) {
    add_mark_counts(table, summary);
    table.note += fmt::format(
        " The marks +, - and = say that an algorithm is better than {}, worse, or not "
        "significantly different ({} at 0.05{}).",
        study.algorithms.back().label, test_name(study),
        study.rules.holm ? ", with Holm's correction in each row" : "");
  }
  return table;
}

ReportTable tests_table(const Study& study, const IndicatorSummary& summary) {
  ReportTable table{
      fmt::format("Tests of {}", summary.indicator.name),
      fmt::format("Effect size (p). The effect size is Vargha and Delaney's A12: the chance that a "
                  "run is better than one of {}. The p-value is that of the {}, with Holm's "
                  "correction in each row.",
                  study.algorithms.back().label, test_name(study)),
      header_of("Scenario", study)};
  for (std::size_t scenario = 0; scenario < study.scenarios.size(); ++scenario) {
    std::vector<std::string>& row = table.rows.emplace_back(1, study.scenarios[scenario].label);
    for (const Comparison& standing : summary.standings[scenario]) {
      row.push_back(standing.tested()
                        ? fmt::format("{:.2f} ({:.2g})", standing.a12, standing.p_holm)
                        : kNotMeasured);
    }
    row.back() = "control";
  }
  if (summary.friedman) {
    table.note += fmt::format(
        " Friedman's test over the {} scenarios gives chi-squared = {:.4g} and p = {:.2g}; the "
        "last row tests each mean rank against the control's, with the same correction.",
        study.scenarios.size(), summary.friedman->statistic, summary.friedman->p);
    add_ranks(table, "Mean rank", summary.friedman->mean_ranks, 3);
    std::vector<std::string>& row = table.rows.emplace_back(1, "p");
    for (const double p : summary.friedman_p_holm) row.push_back(fmt::format("{:.2g}", p));
    row.emplace_back();
  }
  table.highlighted.resize(table.rows.size());
  return table;
}

ReportTable rank_sums_table(const Study& study, std::span<const IndicatorSummary> summaries) {
  ReportTable table{"Rank sums", "Each algorithm's ranks over all scenarios; lower is better.",
                    header_of("Indicator", study)};
  for (const IndicatorSummary& summary : summaries) {
    add_rank_sums(table, summary.indicator.name, summary);
  }
  return table;
}

}  // namespace pathfront
