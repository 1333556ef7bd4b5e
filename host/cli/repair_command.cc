#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "host/cli/commands.h"
#include "host/cli/signals.h"
#include "host/cli/terminal.h"
#include "host/repair/repair.h"
#include "host/report/mission_report.h"
#include "kernels/error.h"

namespace pathfront::cli {
namespace {

void print_repair(const Scenario& scenario, const MissionRepair& repair, std::string_view output) {
  using Outcome = MissionRepair::Outcome;
  print_limits_checked(scenario);
  for (const std::string& note : repair.after.notes) fmt::print("{}\n", note);
  if (repair.outcome == Outcome::kPassedAlready) {
    return fmt::print("PASSED as it is, so nothing was changed.\nWrote a copy to {}\n", output);
  }
  if (repair.outcome == Outcome::kFailed) {
    for (const std::string& violation : describe_violations(scenario, repair.after)) {
      fmt::print("Still breaks {}\n", violation);
    }
    for (const Unmended& one : repair.unmended) fmt::print("Cannot mend {}\n", one.message);
    return fmt::print("NOT REPAIRED, so nothing was written.\n");
  }
  for (const std::string& violation : describe_violations(scenario, repair.before)) {
    fmt::print("Broke {}\n", violation);
  }
  fmt::print("Changes:\n");
  for (const MissionChange& change : repair.changes) fmt::print("  {}\n", change.message);
  fmt::print("REPAIRED: as written, the limits hold along all {:.0f} m (it was {:.0f} m).\n",
             repair.after.length, repair.before.length);
  fmt::print("Wrote {}\n", output);
}

}  // namespace

Exit run_command(const RepairCommand& command) {
  if (command.scenario.name.empty() && command.scenario.dems.empty()) {
    throw InputError("repair needs a map: give --scenario SCENARIO, or --dem FILE and the limits");
  }
  if (command.report) require_report_file(*command.report, {command.mission, command.output});
  MissionDocument document = open_for_repair(command.mission, command.output);
  const Scenario scenario = open_scenario(command.scenario, &document.mission());
  PlanOptions search = command.search;
  search.interrupt = &catch_interrupts();
  PhaseBar bar;
  const MissionRepair repair =
      repair_mission(std::move(document), scenario, command.output, search);
  if (repair.outcome == MissionRepair::Outcome::kInterrupted) {
    complain("interrupted; nothing was written");
    return Exit::kInterrupted;
  }
  for (const std::string& warning : repair.warnings) warn(warning);
  if (command.json) {
    fmt::print("{}\n", repair_json(scenario, repair));
  } else {
    print_repair(scenario, repair, command.output);
  }
  if (command.report)
    write_report(*command.report, repair_report_data(scenario, repair), command.json);
  return repair.passed() ? Exit::kDone : Exit::kNoRoute;
}

}  // namespace pathfront::cli
