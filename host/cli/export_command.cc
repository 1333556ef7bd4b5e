#include <fmt/core.h>

#include "host/cli/commands.h"
#include "host/cli/terminal.h"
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
  fmt::print("{}Wrote {}\n", describe_export(scenario, exported), command.output);
  return Exit::kDone;
}

}  // namespace pathfront::cli
