#pragma once

#include <string>
#include <vector>

#include "algorithms/indicators/statistics.h"
#include "host/report/page.h"

namespace pathfront {

/// What a study's report shows. Text is shown as it is; a number that is not finite is left out.
struct StudyReport {
  using Table = ReportTable;

  struct Indicator {
    std::string name;
    bool higher_is_better = false;
  };

  /// One algorithm's runs on one scenario.
  struct Runs {
    std::vector<std::vector<double>> front;   ///< The median run's objectives, a row a route.
    std::vector<std::vector<double>> values;  ///< For each of `indicators`, a value a run.
    std::vector<Quartiles> hypervolume;       ///< Over the runs, at each of the case's `budget`.
  };

  struct Case {
    std::string name;
    std::vector<std::string> objectives;
    std::vector<Runs> runs;  ///< For each of `algorithms`; left empty for one that did not run.
    std::string budget_unit = "evaluations";
    std::vector<double> budget = {};  ///< What was spent at each point of the convergence.
  };

  std::string title;
  std::string summary;  ///< A line under the title, such as the runs and the budget.
  std::vector<std::string> algorithms;
  std::vector<Indicator> indicators;
  std::vector<Table> tables;
  std::vector<Case> scenarios;
};

/// A page that needs no other file and no network.
std::string study_report_html(const StudyReport& study);

}  // namespace pathfront
