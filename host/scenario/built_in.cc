#include <fmt/core.h>

#include "host/embedded_file.h"
#include "host/scenario/scenario.h"
#include "host/text/entry.h"
#include "host/text/text_file.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {

/// The files of scenarios/.
std::span<const EmbeddedFile> embedded_scenarios();

std::vector<BuiltInScenario> built_in_scenarios() {
  std::vector<BuiltInScenario> scenarios;
  for (const EmbeddedFile& file : embedded_scenarios()) {
    const TomlValue document = parse_toml(file.bytes, file.name);
    scenarios.push_back({file.stem(), Entry(document, file.name)["title"].text()});
  }
  return scenarios;
}

ScenarioSource find_scenario(const std::string& name_or_path) {
  namespace fs = std::filesystem;
  const fs::path path = name_or_path;
  std::error_code unknown;
  // A folder of results may well be named after the built-in scenario that made it.
  if (!fs::exists(path, unknown) || fs::is_directory(path, unknown)) {
    const std::string wanted = lower_case(name_or_path);
    std::vector<std::string_view> names;
    for (const EmbeddedFile& file : embedded_scenarios()) {
      // The cases of Xiao et al. also go by their names in the paper, C1 to C24.
      if (file.stem() == wanted ||
          (file.stem().starts_with("aawa-c") && file.stem() == "aawa-" + wanted)) {
        return {std::string(file.stem()), std::string(file.bytes), fs::current_path()};
      }
      names.push_back(file.stem());
    }
    if (!fs::exists(path, unknown) && !path.has_parent_path()) {
      throw InputError(
          fmt::format("{}: no such file or built-in scenario; the nearest built-in is "
                      "'{}', and `pathfront list scenarios` shows them all",
                      excerpt(name_or_path), nearest_name(path.stem().string(), names)));
    }
  }
  return {name_or_path, read_text(path, size_limits::kScenarioBytes),
          fs::absolute(path).parent_path()};
}

}  // namespace pathfront
