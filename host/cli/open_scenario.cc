#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/cli/commands.h"
#include "host/cli/terminal.h"
#include "host/missions/mission_check.h"
#include "kernels/error.h"

namespace pathfront::cli {
namespace {

ScenarioSource source_of_named(const ScenarioArguments& arguments) {
  // Stations depend on the day, so they may be given for any scenario.
  MissionRequest others = arguments.mission;
  const MissionRequest stations{.radio = std::exchange(others.radio, {})};
  if (const auto limits = limit_assignments(others); !limits.empty()) {
    std::string flag = limits[0].substr(0, limits[0].find('='));
    std::ranges::replace(flag, '_', '-');
    throw InputError(fmt::format(
        "--{} does not apply to a scenario, which has its own limits; use --set 'limits.{}'", flag,
        limits[0]));
  }
  if (!arguments.mission.costs.empty()) {
    throw InputError(
        "--cost does not apply to a scenario, which has its own objectives; use "
        "--set 'layer.0={file=\"FILE\", objective=true}'");
  }
  ScenarioSource source = find_scenario(arguments.name);
  source.overrides = arguments.overrides;
  for (const std::string& radio : limit_assignments(stations)) {
    source.overrides.push_back("limits." + radio);
  }
  source.set_dems(arguments.dems);
  return source;
}

Scenario with_warnings_shown(Scenario scenario) {
  for (const std::string& warning : scenario.warnings) warn(warning);
  return scenario;
}

}  // namespace

MissionRequest mission_request(const ScenarioArguments& arguments) {
  if (arguments.dems.empty())
    throw InputError("without a scenario, --dem must name an elevation file");
  MissionRequest request = arguments.mission;
  request.dem = arguments.dems.back();
  request.earlier_dems.assign(arguments.dems.begin(), arguments.dems.end() - 1);
  request.overrides = arguments.overrides;
  return request;
}

ScenarioSource scenario_source(const ScenarioArguments& arguments) {
  return arguments.name.empty() ? mission_source(mission_request(arguments))
                                : source_of_named(arguments);
}

Scenario open_scenario(const ScenarioSource& source) {
  PhaseBar bar;
  return with_warnings_shown(load_scenario(source));
}

Scenario open_scenario(const ScenarioArguments& arguments, const MissionFile* given) {
  if (given == nullptr) return open_scenario(scenario_source(arguments));
  PhaseBar bar;
  return with_warnings_shown(
      arguments.name.empty()
          ? scenario_around(*given, mission_request(arguments))
          : scenario_covering(*given, load_scenario(source_of_named(arguments))));
}

}  // namespace pathfront::cli
