#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "host/cli/commands.h"
#include "host/cli/terminal.h"
#include "host/missions/endurance.h"
#include "host/missions/mission_check.h"
#include "host/report/mission_report.h"
#include "host/verification/radio_coverage.h"
#include "kernels/error.h"

namespace pathfront::cli {
namespace {

void print_mission_verdict(const Scenario& scenario, const MissionVerdict& verdict) {
  print_limits_checked(scenario);
  for (const std::string& note : verdict.notes) fmt::print("{}\n", note);
  if (std::isfinite(verdict.lowest.height)) {
    fmt::print("Least clearance: {:.2f} m, on the way to item {}, at {}\n", verdict.lowest.height,
               verdict.lowest.leg, describe_position(scenario, verdict.lowest.position));
  }
  if (std::isfinite(verdict.highest.height)) {
    fmt::print("Greatest height: {:.2f} m, on the way to item {}, at {}\n", verdict.highest.height,
               verdict.highest.leg, describe_position(scenario, verdict.highest.position));
  }
  fmt::print("{}", describe_cost(verdict));
  const std::vector<std::string> violations = describe_violations(scenario, verdict);
  for (const std::string& violation : violations) fmt::print("Breaks {}\n", violation);
  for (const Unjudged& items : verdict.unjudged) {
    fmt::print("Cannot judge {}\n", describe_unjudged(items));
  }
  if (verdict.passed()) {
    fmt::print("PASSED: the limits hold along all {:.0f} m.\n", verdict.length);
  } else if (violations.empty()) {
    fmt::print("NOT VERIFIED: part of the mission cannot be judged. The other {:.0f} m hold.\n",
               verdict.length);
  } else {
    if (verdict.unjudged.empty() && !verdict.breaches.empty() && scenario.georeference) {
      fmt::print("To mend it, run 'pathfront repair' with the same arguments and --output FILE.\n");
    }
    fmt::print("FAILED in {}.\n", counted(std::ssize(violations), "place"));
  }
}

}  // namespace

void print_limits_checked(const Scenario& scenario) {
  std::string line = "Limits:";
  for (const LimitInfo& info : limit_catalog()) {
    if (const std::optional<double> bound = info.bound(scenario.stated_limits)) {
      line += fmt::format(" {} {:g} {},", info.setting.label, *bound, name_of(info.unit));
    }
  }
  const Problem& problem = scenario.flights.front().problem;
  if (problem.radio) {
    line += fmt::format(" {},", counted(std::ssize(problem.radio->stations()), "radio station"));
  }
  std::set<std::string_view> names;  // One zone may be laid on the map as many polygons.
  if (problem.polygons) {
    for (const Polygon& polygon : *problem.polygons) names.insert(polygon.name());
  }
  fmt::print("{} {}\n", line, counted(std::ssize(problem.zones) + std::ssize(names), "zone"));
}

void write_report(const std::string& file, const nlohmann::json& data, bool quietly) {
  for (const std::string& warning : write_mission_report(file, data)) warn(warning);
  if (!quietly) fmt::print("Wrote the report {}\n", file);
}

Exit run_command(const VerifyCommand& command) {
  if (command.scenario.name.empty() && command.scenario.dems.empty()) {
    throw InputError("verify needs a map: give --scenario SCENARIO, or --dem FILE and the limits");
  }
  if (command.report) require_report_file(*command.report, {command.mission});
  const MissionFile mission = read_mission(command.mission);
  const Scenario scenario = open_scenario(command.scenario, &mission);
  PhaseBar bar;
  const MissionVerdict verdict = check_mission(mission, scenario);
  for (const std::string& warning : verdict.warnings) warn(warning);
  if (command.json) {
    fmt::print("{}\n", verdict_json(scenario, verdict));
  } else {
    print_mission_verdict(scenario, verdict);
  }
  if (command.report) {
    write_report(*command.report, verify_report_data(scenario, mission, verdict), command.json);
  }
  return verdict.passed() ? Exit::kDone : Exit::kNoRoute;
}

}  // namespace pathfront::cli
