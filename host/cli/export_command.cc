#include <fmt/core.h>

#include "host/cli/commands.h"
#include "host/cli/terminal.h"
#include "host/missions/endurance.h"
#include "host/results/result_folder.h"
#include "host/scenario/conditions.h"

namespace pathfront::cli {

Exit run_command(const ExportCommand& command) {
  ExportOptions options = command.options;
  options.vehicle = parse_vehicle(command.vehicle);
  PhaseBar bar;
  const Plan plan = read_result(command.result);
  const Scenario scenario = with_conditions(load_scenario(plan.source), command.vehicle);
  const ExportedRoute exported = export_route(plan, scenario, command.output, options);
  for (const std::string& warning : exported.warnings) warn(warning);
  fmt::print("Route {}: {}, {:.1f} m long, {}.\n", exported.route,
             counted(exported.waypoints, "waypoint"), exported.length,
             scenario.georeference ? fmt::format("altitudes {}", meaning_of(exported.frame))
                                   : "in the scenario's coordinates");
  fmt::print("{}", describe_cost(exported.verdict));
  if (exported.fenced_zones > 0) {
    fmt::print("Its fence holds {}.\n", counted(exported.fenced_zones, "zone"));
  }
  fmt::print("As written, it {}; the least clearance is {:.2f} m.\nWrote {}\n",
             exported.verdict.passed() ? "holds every limit" : "FAILS the check",
             exported.verdict.lowest.height, command.output);
  return Exit::kDone;
}

}  // namespace pathfront::cli
