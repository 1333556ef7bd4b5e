#include "host/results/result_json.h"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace pathfront {
namespace {

using WrittenJson = nlohmann::ordered_json;

/// A string, or its bytes if it is not UTF-8, as a file's name need not be.
WrittenJson lossless_text(const std::string& text) {
  WrittenJson string = text;
  const auto dumped = [&](auto handling) { return string.dump(-1, ' ', false, handling); };
  using Handling = WrittenJson::error_handler_t;
  if (dumped(Handling::ignore) == dumped(Handling::replace)) return string;
  return std::vector<unsigned char>(text.begin(), text.end());
}

template <class Value>
WrittenJson or_null(const std::optional<Value>& value) {
  return value ? WrittenJson(*value) : WrittenJson();
}

WrittenJson source_json(const ScenarioSource& source) {
  WrittenJson json;
  json["name"] = lossless_text(source.name);
  json["folder"] = lossless_text(source.folder.string());
  json["dem"] = source.dem ? lossless_text(source.dem->string()) : WrittenJson();
  for (const auto& path : source.earlier_dems)
    json["earlier_dems"].push_back(lossless_text(path.string()));
  for (const std::string& tile : source.tiles) json["tiles"].push_back(lossless_text(tile));
  for (const std::string& name : source.callbacks) json["callbacks"].push_back(lossless_text(name));
  if (!source.vehicle_file.empty()) {
    json["vehicle_file"] = lossless_text(source.vehicle_file);
    json["vehicle_text"] = source.vehicle_text;
  }
  json["overrides"] = WrittenJson::array();
  for (const std::string& text : source.overrides) json["overrides"].push_back(lossless_text(text));
  json["text"] = source.text;
  return json;
}

WrittenJson settings_json(const RunSettings& settings) {
  WrittenJson json;
  json["population"] = settings.population;
  json["evaluations"] = or_null(settings.evaluations);
  json["time_limit"] = or_null(settings.time_limit);
  if (settings.stall) json["stall"] = *settings.stall;
  if (!settings.warm_start.empty()) json["warm_start"] = lossless_text(settings.warm_start);
  json["routes"] = settings.routes;
  json["threads"] = settings.threads;
  json["parameters"] = WrittenJson::object();
  for (const auto& [name, value] : settings.parameters) json["parameters"][name] = value;
  return json;
}

WrittenJson flight_json(const FlightPlan& flight, bool with_paths) {
  WrittenJson json;
  json["knee"] = flight.routes.empty() ? WrittenJson() : WrittenJson(flight.knee);
  json["shortest"] = flight.routes.empty() ? WrittenJson() : WrittenJson(flight.shortest());
  json["safest"] = flight.routes.empty() ? WrittenJson() : WrittenJson(flight.safest());
  json["evaluations"] = flight.evaluations;
  if (flight.stalled) json["stalled"] = true;
  json["launch_delay"] = flight.launch_delay;
  if (flight.take_off_heading) json["take_off_heading"] = *flight.take_off_heading;
  if (flight.landing_heading) json["landing_heading"] = *flight.landing_heading;
  json["routes"] = WrittenJson::array();
  json["history"] = WrittenJson::array();  // Now, since an object copies its members as it grows.
  for (const Route& route : flight.routes) {
    WrittenJson& entry = json["routes"].emplace_back();
    entry["objectives"] = route.objectives;
    entry["genes"] = route.genes;
    entry["verified"] = route.verified;
    entry["least_clearance"] = route.least_clearance;
    entry["greatest_height"] = or_null(route.greatest_height);
    entry["length"] = route.length;
    if (route.time) entry["time"] = *route.time;
    if (route.energy) entry["energy"] = *route.energy;
    if (route.energy_left) entry["energy_left"] = *route.energy_left;
    if (!with_paths) continue;
    for (const auto& [x, y, z] : route.path) entry["path"].push_back(std::array{x, y, z});
  }
  for (const Snapshot& snapshot : flight.history) {
    WrittenJson& entry = json["history"].emplace_back();
    entry["evaluations"] = snapshot.evaluations;
    entry["seconds"] = snapshot.seconds;
    entry["feasible_share"] = snapshot.feasible_share;
    entry["best"] = snapshot.best;
  }
  return json;
}

WrittenJson stop_json(const Scenario& scenario, const Stop& stop) {
  const auto [x, y, z] = stop.at + scenario.origin;
  WrittenJson json;
  json["sample"] = stop.sample;
  json["at"] = std::array{x, y, z};
  if (scenario.georeference) {
    const LatLon place = scenario.georeference->to_lat_lon(stop.at);
    json["latitude"] = place.latitude;
    json["longitude"] = place.longitude;
  }
  json["hold"] = stop.hold;
  json["land"] = stop.lands;
  return json;
}

std::size_t samples_in(const Plan& plan) {
  std::size_t samples = 0;
  for (const FlightPlan& flight : plan.flights) {
    for (const Route& route : flight.routes) samples += route.path.size();
  }
  return samples;
}

/// Gives each member of an object a line, and keeps a list of numbers on one.
void lay_out(const WrittenJson& json, const std::string& indent, std::string& text) {
  if (json.empty() || !(json.is_object() || (json.is_array() && json.front().is_object()))) {
    text += json.dump(-1, ' ', false, WrittenJson::error_handler_t::replace);
    return;
  }
  const std::string inner = indent + "  ";
  text += json.is_object() ? '{' : '[';
  for (auto item = json.begin(); item != json.end(); ++item) {
    text += item == json.begin() ? "\n" : ",\n";
    text += inner;
    if (json.is_object()) text += WrittenJson(item.key()).dump() + ": ";
    lay_out(*item, inner, text);
  }
  text += '\n' + indent + (json.is_object() ? '}' : ']');
}

}  // namespace

std::string flights_json(const Plan& plan, const Scenario* scenario) {
  const bool with_paths = samples_in(plan) <= kMostStoredSamples;
  WrittenJson json = WrittenJson::array();
  for (const FlightPlan& flight : plan.flights) json.push_back(flight_json(flight, with_paths));
  for (std::size_t i = 0; scenario != nullptr && i < plan.flights.size(); ++i) {
    for (const Stop& stop : scenario->flights.at(i).stops) {
      json[i]["stops"].push_back(stop_json(*scenario, stop));
    }
  }
  std::string text;
  lay_out(json, "  ", text);
  return text;
}

std::string result_json(const Plan& plan, const std::map<std::string, std::string>& files) {
  return result_json(plan, files, flights_json(plan));
}

std::string result_json(const Plan& plan, const std::map<std::string, std::string>& files,
                        std::string_view flights) {
  WrittenJson json;
  json["format"] = kResultFormat;
  json["version"] = plan.version;
  json["algorithm"] = plan.settings.algorithm;
  json["seed"] = plan.settings.seed;
  json["backend"] = plan.backend;
  json["hardware"] = plan.hardware;
  if (!plan.gpu_passed_over.empty()) json["gpu_passed_over"] = plan.gpu_passed_over;
  json["evaluations"] = plan.evaluations;
  json["seconds"] = plan.seconds;
  json["profile"] = {{"engine_seconds", plan.profile.engine_seconds},
                     {"host_seconds", plan.profile.host_seconds},
                     {"serial_seconds", plan.profile.serial_seconds},
                     {"launches", plan.profile.launches},
                     {"bytes_to_device", plan.profile.bytes_to_device},
                     {"bytes_from_device", plan.profile.bytes_from_device}};
  json["outcome"] = kOutcomeNames.at(static_cast<std::size_t>(plan.outcome));
  if (!plan.failure.empty()) json["failure"] = plan.failure;
  for (const std::string& text : plan.input_warnings) {
    json["input_warnings"].push_back(lossless_text(text));
  }
  json["model"] = plan.model;
  json["encoding"] = kResultEncodingNames.at(static_cast<std::size_t>(plan.encoding));
  json["settings"] = settings_json(plan.settings);
  json["scenario"] = source_json(plan.source);
  if (!files.empty()) json["files"] = files;
  json["objectives"] = plan.objectives;
  json["warnings"] = plan.warnings;
  if (!plan.fleet.empty()) {
    json["fleet"] = plan.fleet;
    json["fleet_is_least"] = plan.fleet_is_least;
  }
  std::string text;
  lay_out(json, "", text);
  constexpr std::string_view kEnd = "\n}";
  text.resize(text.size() - kEnd.size());
  text.append(",\n  \"flights\": ").append(flights).append(kEnd).append("\n");
  return text;
}

}  // namespace pathfront
