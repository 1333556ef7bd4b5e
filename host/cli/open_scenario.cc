#include "host/cli/commands.h"
#include "host/cli/terminal.h"

namespace pathfront::cli {

Scenario open_scenario(const ScenarioArguments& arguments) {
  ScenarioSource source = find_scenario(arguments.name);
  source.overrides = arguments.overrides;
  if (arguments.dem) source.dem = std::filesystem::absolute(*arguments.dem);
  Scenario scenario = load_scenario(source);
  for (const std::string& warning : scenario.warnings) warn(warning);
  return scenario;
}

}  // namespace pathfront::cli
