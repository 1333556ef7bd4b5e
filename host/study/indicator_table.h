#pragma once

#include <array>
#include <limits>
#include <span>
#include <string_view>

namespace pathfront {

/// What a study measures of one run. With several flights, each is the mean over them, except
/// where it says otherwise. The defaults are those of a run without a route: the worst there is.
struct Measures {
  static constexpr double kWorst = std::numeric_limits<double>::infinity();
  /// For what a run's record does not say, because it is an old or an imported one.
  static constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

  double hypervolume = 0;
  double igd = kWorst;
  double pure_diversity = 0;
  double spacing = kWorst;
  double euclidean_spacing = kWorst;
  double solution_distribution = kWorst;
  double cost = kWorst;  ///< Summed over the flights.
  double feasible = 0;
  double feasible_share = 0;
  double igd_plus = kWorst;
  double verified_share = 0;
  double seconds = kWorst;  ///< Of all flights, as are the evaluations.
  double evaluations = 0;
};

struct IndicatorInfo {
  std::string_view name;
  double Measures::* value;
  bool higher_is_better;
  bool tabled_by_default;
  std::string_view meaning;
};

/// Every indicator but the time, which is not reproducible and so has tables of its own.
inline std::span<const IndicatorInfo> indicator_table() {
  static constexpr auto kTable = std::to_array<IndicatorInfo>({
      {"hypervolume", &Measures::hypervolume, true, true,
       "The fraction of the objective space that the front dominates"},
      {"igd", &Measures::igd, false, true,
       "The mean distance to this front from the true one, or else from the best of all runs"},
      {"pure_diversity", &Measures::pure_diversity, true, true,
       "How unlike one another the routes of the front are"},
      {"spacing", &Measures::spacing, false, true,
       "The deviation of the Manhattan distances to the nearest route"},
      {"euclidean_spacing", &Measures::euclidean_spacing, false, false,
       "The deviation of the Euclidean distances to the nearest route"},
      {"solution_distribution", &Measures::solution_distribution, false, true,
       "The routes for each occupied cell of a grid over the front"},
      {"cost", &Measures::cost, false, true,
       "The least first objective; for a fleet, the total of the chosen routes"},
      {"feasible", &Measures::feasible, true, true, "The fraction of the runs that found a route"},
      {"feasible_share", &Measures::feasible_share, true, true,
       "The fraction of the last population that is feasible"},
      {"igd_plus", &Measures::igd_plus, false, true,
       "The mean distance by which this front falls short of the true one, or else the best"},
      {"verified_share", &Measures::verified_share, true, true,
       "The fraction of the front that also holds the limits between the samples"},
  });
  return kTable;
}

inline constexpr IndicatorInfo kSecondsIndicator{"seconds", &Measures::seconds, false, false,
                                                 "The time of the search, on one thread"};

/// For a study at equal time.
inline constexpr IndicatorInfo kEvaluationsIndicator{"evaluations", &Measures::evaluations, true,
                                                     false, "The paths scored in the time"};

}  // namespace pathfront
