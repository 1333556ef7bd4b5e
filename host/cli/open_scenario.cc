#include <fmt/core.h>

#include <algorithm>

#include "host/cli/commands.h"
#include "host/cli/terminal.h"
#include "kernels/error.h"

namespace pathfront::cli {
namespace {

ScenarioSource source_of_mission(const ScenarioArguments& arguments) {
  if (!arguments.dem) throw InputError("without a scenario, --dem must name an elevation file");
  MissionRequest request = arguments.mission;
  request.dem = *arguments.dem;
  request.overrides = arguments.overrides;
  return mission_source(request);
}

ScenarioSource source_of_named(const ScenarioArguments& arguments) {
  if (const auto limits = limit_assignments(arguments.mission); !limits.empty()) {
    std::string flag = limits[0].substr(0, limits[0].find('='));
    std::ranges::replace(flag, '_', '-');
    throw InputError(fmt::format(
        "--{} does not apply to a scenario, which has its own limits; use --set 'limits.{}'", flag,
        limits[0]));
  }
  ScenarioSource source = find_scenario(arguments.name);
  source.overrides = arguments.overrides;
  if (arguments.dem) source.dem = std::filesystem::absolute(*arguments.dem);
  return source;
}

}  // namespace

Scenario open_scenario(const ScenarioArguments& arguments) {
  Scenario scenario = load_scenario(arguments.name.empty() ? source_of_mission(arguments)
                                                           : source_of_named(arguments));
  for (const std::string& warning : scenario.warnings) warn(warning);
  return scenario;
}

}  // namespace pathfront::cli
