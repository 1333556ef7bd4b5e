#include <fmt/core.h>

#include <algorithm>

#include "host/cli/commands.h"
#include "host/cli/terminal.h"
#include "host/missions/mission_check.h"
#include "kernels/error.h"

namespace pathfront::cli {
namespace {

Scenario load_mission(const ScenarioArguments& arguments, const MissionFile* given) {
  if (arguments.dems.empty())
    throw InputError("without a scenario, --dem must name an elevation file");
  MissionRequest request = arguments.mission;
  request.dem = arguments.dems.back();
  request.earlier_dems.assign(arguments.dems.begin(), arguments.dems.end() - 1);
  request.overrides = arguments.overrides;
  return given != nullptr ? scenario_around(*given, request)
                          : load_scenario(mission_source(request));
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
  source.set_dems(arguments.dems);
  return source;
}

}  // namespace

Scenario open_scenario(const ScenarioArguments& arguments, const MissionFile* given) {
  PhaseBar bar;
  Scenario scenario = arguments.name.empty() ? load_mission(arguments, given)
                                             : load_scenario(source_of_named(arguments));
  if (given != nullptr && !arguments.name.empty()) {
    scenario = scenario_covering(*given, std::move(scenario));
  }
  for (const std::string& warning : scenario.warnings) warn(warning);
  return scenario;
}

}  // namespace pathfront::cli
