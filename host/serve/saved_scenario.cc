#include "host/serve/saved_scenario.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "host/io/document.h"
#include "host/io/zip_archive.h"
#include "host/scenario/sections.h"
#include "kernels/names.h"

namespace pathfront::serve {
namespace {

constexpr const char* kScenarioName = "scenario.toml";

/// Of a value that has no table in it.
std::string toml_text(const TomlValue& value) {
  if (value.kind == TomlValue::Kind::kText) return toml_string(value.text);
  if (value.kind == TomlValue::Kind::kNumber) return fmt::format("{}", value.number);
  if (value.kind == TomlValue::Kind::kFlag) return value.text;
  std::string items;
  for (const TomlValue& item : value.items) items += (items.empty() ? "" : ", ") + toml_text(item);
  return '[' + items + ']';
}

/// Of a document from `mission_source`: its model, and then tables and lists of tables.
std::string scenario_text(const TomlValue& document) {
  std::string text;
  const auto add_key = [&text](const TomlValue& value) {
    text += fmt::format("{} = {}\n", value.key, toml_text(value));
  };
  const auto add_table = [&](const std::string& heading, const TomlValue& table) {
    text += fmt::format("\n[{}]\n", heading);
    std::ranges::for_each(table.items, add_key);
  };
  for (const TomlValue& part : document.items) {
    if (part.kind == TomlValue::Kind::kTable) {
      add_table(part.key, part);
    } else if (part.kind == TomlValue::Kind::kList) {
      for (const TomlValue& table : part.items) add_table('[' + part.key + ']', table);
    } else {
      add_key(part);
    }
  }
  return text;
}

}  // namespace

OutputFile saved_scenario(const Work& work, std::optional<std::int64_t> evaluations) {
  std::map<std::string, std::string> files = {{kScenarioName, ""}};
  const auto add_file = [&files](const Upload& upload) {
    std::string name = upload.name();
    const auto is_taken = [&](const auto& file) {
      return lower_case(file.first) == lower_case(name);
    };
    for (int n = 2; std::ranges::any_of(files, is_taken); ++n) {
      name = fmt::format("{}-{}", n, upload.name());
    }
    files[name] = upload.bytes();
    return toml_string(name);
  };

  ScenarioSource source = mission_source(work.request());
  std::string maps;
  for (const auto& dem : source.earlier_dems) maps += toml_string(dem.string()) + ", ";
  source.overrides.push_back(
      fmt::format("terrain.file={}{}", maps, toml_string(source.dem->string())));
  std::string zones;
  for (const SharedUpload& file : work.zone_files()) zones += add_file(*file) + ", ";
  if (!zones.empty()) source.overrides.push_back(fmt::format("limits.no_fly=[{}]", zones));
  if (work.vehicle_file()) {
    source.overrides.push_back("vehicle.file=" + add_file(*work.vehicle_file()));
  }
  if (evaluations)
    source.overrides.push_back(fmt::format("algorithm.evaluations={}", *evaluations));

  const std::string& text = files[kScenarioName] = scenario_text(overridden_document(source));
  parse_toml(text, kScenarioName);  // Refuses a path that is not UTF-8, as `plan` would.
  if (files.size() == 1) return {kScenarioName, text};
  return {"scenario.zip", zip_bytes(files)};
}

}  // namespace pathfront::serve
