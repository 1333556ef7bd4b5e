#include "host/scenario/mission.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "host/scenario/sections.h"

namespace pathfront {
namespace {

constexpr std::string_view kMissionName = "command line";

/// The flags that stand for a key, besides those of the limits.
constexpr auto kMissionFlags = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"flight[0].via", "--via"},
    {"flight[0].return", "--return"},
    {"vehicle.kind", "--vehicle"},
    {"vehicle.file", "--vehicle"},
    {"vehicle.speed", "--speed"},
    {"wind.from", "--wind from"},
    {"wind.speed", "--wind at"},
    {"wind.file", "--wind"},
    {"vehicle.autopilot", "--autopilot"},
    {"vehicle.return_height", "--return-height"},
    {"flight[0].take_off_heading", "--take-off-heading"},
    {"flight[0].landing_heading", "--landing-heading"},
    {"terrain.cell_size", "--cell-size"},
    {"terrain.crs", "--crs"},
    {"terrain.extent", "--extent"},
    {"terrain.height_unit", "--height-unit"},
    {"terrain.nodata", "--nodata"},
});

std::string itinerary_text(const MissionRequest& request) {
  std::string text = fmt::format("start = \"{}\"\n", coordinates_text(request.from));
  if (!request.via.empty()) {
    text += "via = [\n";
    for (const std::string& stop : request.via) text += fmt::format("  {},\n", toml_string(stop));
    text += "]\n";
  }
  if (request.has_goal) text += fmt::format("goal = \"{}\"\n", coordinates_text(request.to));
  if (request.returns) text += "return = true\n";
  if (request.lands) text += "land = true\n";
  return text;
}

}  // namespace

std::string toml_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    const bool special = code < 0x20 || code == 0x7f || letter == '"' || letter == '\\';
    quoted += special ? fmt::format("\\u{:04x}", code) : std::string(1, letter);
  }
  return quoted + '"';
}

double limit_value(std::string_view key, std::string_view flag, std::string_view text) {
  const bool length = std::ranges::any_of(limit_catalog(), [key](const LimitInfo& info) {
    return info.setting.key == key && info.unit == Unit::kMetres;
  });
  return length ? quantity_value(flag, text, Quantity::kLength) : number_value(flag, text);
}

std::vector<std::string> limit_assignments(const MissionRequest& request) {
  auto bounds = request.limits;
  for (const auto& [key, value] : {std::pair{"clearance", request.clearance},
                                   {"max_height", request.max_height},
                                   {"ceiling", request.ceiling},
                                   {"max_climb", request.max_climb},
                                   {"min_turn_radius", request.min_turn_radius},
                                   {"margin", request.margin}}) {
    if (value) bounds.emplace(key, *value);
  }
  std::vector<std::string> assignments;
  assignments.reserve(bounds.size() + 1);
  for (const auto& [key, value] : bounds) assignments.push_back(fmt::format("{}={}", key, value));
  std::string files;
  for (const std::filesystem::path& file : request.no_fly) {
    files += (files.empty() ? "" : ", ") + toml_string(std::filesystem::absolute(file).string());
  }
  if (!files.empty()) assignments.push_back(fmt::format("no_fly=[{}]", files));
  if (!request.radio.empty()) {
    std::string stations;
    for (const MissionEnd& station : request.radio) {
      stations += (stations.empty() ? "" : ", ") + toml_string(coordinates_text(station));
    }
    assignments.push_back(fmt::format("radio=[{}]", stations));
  }
  return assignments;
}

void set_goal(MissionRequest& request, const std::optional<MissionEnd>& goal) {
  if (!goal && (request.via.empty() || !request.returns)) {
    throw InputError("--from needs --to, or else --via and --return");
  }
  request.to = goal.value_or(request.from);
  request.has_goal = goal.has_value();
}

ScenarioSource mission_source(const MissionRequest& request) {
  std::string text = "model = \"route\"\n\n[[flight]]\n" + itinerary_text(request);
  if (!request.check_ends) {
    // `terrain_risk` would refuse a clearance of 0, against which a route may well be judged.
    text +=
        "check_ends = false\n\n[[objective]]\nterms = { length = 1 }\n"
        "[[objective]]\nterms = { total_climb = 1 }\n";
  }
  text += "\n[limits]\n";
  for (const std::string& assignment : limit_assignments(request)) text += assignment + '\n';
  for (const std::filesystem::path& file : request.costs) {
    text += fmt::format("\n[[layer]]\nfile = {}\nobjective = true\n",
                        toml_string(std::filesystem::absolute(file).string()));
  }
  if (!request.cover.empty()) {
    text += "\n[terrain]\ncover = [\n";
    for (const LatLon& place : request.cover) {
      text += fmt::format("  \"{}\",\n", coordinates_text({place}));
    }
    text += "]\n";
  }
  ScenarioSource source{std::string(request.check_ends ? kMissionName : kGivenRouteName), text,
                        std::filesystem::current_path(), request.overrides};
  std::vector<std::filesystem::path> dems = request.earlier_dems;
  dems.push_back(request.dem);
  source.set_dems(dems);
  return source;
}

std::vector<KeyAlias> flags_behind(const ScenarioSource& source) {
  const bool given = source.name == kGivenRouteName;
  if (!given && source.name != kMissionName) return {};
  std::vector<KeyAlias> aliases;
  aliases.reserve(kMissionFlags.size() + limit_catalog().size() + kMostLayers +
                  size_limits::kStops + 2);
  for (const auto& [path, flag] : kMissionFlags) aliases.push_back({std::string(path), flag});
  for (const LimitInfo& info : limit_catalog()) {
    if (info.setting.flag.empty()) continue;
    aliases.push_back({fmt::format("limits.{}", info.setting.key), info.setting.flag});
  }
  for (int i = 0; i < kMostLayers; ++i) {
    aliases.push_back({fmt::format("layer[{}].file", i), "--cost"});
  }
  for (int i = 0; i < size_limits::kStops; ++i) {
    aliases.push_back({fmt::format("flight[0].via[{}]", i), "--via"});
  }
  for (int i = 0; i < kMostRadioStations; ++i) {
    aliases.push_back({fmt::format("limits.radio[{}]", i), "--radio"});
  }
  aliases.push_back({"flight[0].start", given ? "the mission's waypoint" : "--from"});
  aliases.push_back({"flight[0].goal", given ? "the mission's waypoint" : "--to"});
  return aliases;
}

}  // namespace pathfront
