#include <fmt/core.h>

#include "host/io/json_field.h"
#include "host/io/size_limits.h"
#include "host/polyline.h"
#include "host/results/result_json.h"
#include "host/scenario/models.h"

namespace pathfront {
namespace {

ScenarioSource stored_source(const JsonField& field) {
  ScenarioSource source{.name = field["name"].text(),
                        .text = field["text"].text(),
                        .folder = field["folder"].text(),
                        .overrides = field["overrides"].texts()};
  if (field.has("dem")) source.dem = field["dem"].text();
  if (field.has("earlier_dems")) {
    for (const std::string& path : field["earlier_dems"].texts())
      source.earlier_dems.emplace_back(path);
  }
  if (field.has("tiles")) source.tiles = field["tiles"].texts();
  if (field.has("callbacks")) source.callbacks = field["callbacks"].texts();
  if (field.has("vehicle_file")) {
    source.vehicle_file = field["vehicle_file"].text();
    source.vehicle_text = field["vehicle_text"].text();
  }
  return source;
}

RunSettings stored_settings(const JsonField& result) {
  const JsonField field = result["settings"];
  RunSettings settings{.algorithm = result["algorithm"].text(),
                       .population = field["population"].whole<std::int64_t>(),
                       .parameters = field["parameters"].named_numbers(),
                       .seed = result["seed"].whole<std::uint64_t>(),
                       .routes = field["routes"].whole<int>(),
                       .threads = field["threads"].whole<int>()};
  if (field.has("evaluations")) settings.evaluations = field["evaluations"].whole<std::int64_t>();
  if (field.has("time_limit")) settings.time_limit = field["time_limit"].number();
  if (field.has("stall")) settings.stall = field["stall"].whole<std::int64_t>();
  if (field.has("warm_start")) settings.warm_start = field["warm_start"].text();
  return settings;
}

Route stored_route(const JsonField& field, std::size_t objectives) {
  Route route{.objectives = field["objectives"].numbers(objectives),
              .genes = field["genes"].numbers(),
              .verified = field["verified"].truth(),
              .least_clearance = field["least_clearance"].number()};
  field["genes"].require(!route.genes.empty() && route.genes.size() % 3 == 0, "3 numbers a point");
  if (field.has("greatest_height")) route.greatest_height = field["greatest_height"].number();
  if (field.has("length")) route.length = field["length"].number();
  if (field.has("time")) route.time = field["time"].number();
  if (field.has("energy")) route.energy = field["energy"].number();
  if (field.has("energy_left")) route.energy_left = field["energy_left"].number();
  if (!field.has("path")) return route;
  for (const JsonField& sample : field["path"].items()) {
    const std::vector<double> xyz = sample.numbers(3);
    route.path.push_back({xyz[0], xyz[1], xyz[2]});
  }
  if (!field.has("length")) route.length = length_along(route.path);
  return route;
}

/// Works out the objectives' roles from the scenario that the result stores. If that cannot be
/// read, as in a plan that a program put together, travel is the first objective and risk the
/// second, as in every model.
ObjectiveRoles stored_roles(const Plan& plan) {
  try {
    const std::vector<Objective> objectives = stated_objectives(plan.source);
    // Those of callbacks come last, and have no role.
    const bool fits = objectives.size() <= plan.objectives.size() &&
                      objectives.size() + plan.source.callbacks.size() >= plan.objectives.size();
    return fits ? roles_of(objectives) : ObjectiveRoles{};
  } catch (const InputError&) {
    return {};
  }
}

int stored_route_index(const JsonField& field, const FlightPlan& flight) {
  const int index = field.whole<int>();
  field.require(index < std::ssize(flight.routes), "the index of a route");
  return index;
}

std::optional<double> stored_heading(const JsonField& flight, const char* key) {
  if (!flight.has(key)) return std::nullopt;
  const double heading = flight[key].number();
  flight[key].require(heading >= 0 && heading <= 360, "a heading from 0 to 360");
  return heading;
}

FlightPlan stored_flight(const JsonField& field, std::size_t objectives) {
  FlightPlan flight{.evaluations = field["evaluations"].whole<std::int64_t>()};
  for (const JsonField& route : field["routes"].items()) {
    flight.routes.push_back(stored_route(route, objectives));
  }
  flight.stalled = field.has("stalled") && field["stalled"].truth();
  if (field.has("launch_delay")) {
    flight.launch_delay = field["launch_delay"].number();
    field["launch_delay"].require(
        flight.launch_delay >= 0 && flight.launch_delay <= size_limits::kMagnitude,
        "a time from 0 to 1e8 seconds");
  }
  flight.take_off_heading = stored_heading(field, "take_off_heading");
  flight.landing_heading = stored_heading(field, "landing_heading");
  if (!flight.routes.empty()) flight.knee = stored_route_index(field["knee"], flight);
  for (const JsonField& entry : field["history"].items()) {
    Snapshot snapshot{entry["evaluations"].whole<std::int64_t>(), entry["seconds"].number(),
                      entry["feasible_share"].number(), entry["best"].numbers()};
    entry["best"].require(snapshot.best.empty() || snapshot.best.size() == objectives,
                          "empty, or a number for each objective");
    flight.history.push_back(std::move(snapshot));
  }
  return flight;
}

}  // namespace

Plan parse_result(std::string_view text, std::string_view name) {
  const nlohmann::json json = parse_json(text, name);
  const JsonField result(json, fmt::format("{}:", name));
  result["format"].require(result["format"].number() == kResultFormat,
                           fmt::format("{}, which this version reads", kResultFormat));
  Plan plan{.version = result["version"].text(),
            .source = stored_source(result["scenario"]),
            .model = result["model"].text(),
            .encoding = result["encoding"].one_of<Encoding>(kResultEncodingNames),
            .settings = stored_settings(result),
            .backend = result["backend"].text(),
            .hardware = result["hardware"].text(),
            .outcome = result["outcome"].one_of<Outcome>(kOutcomeNames),
            .failure = result.has("failure") ? result["failure"].text() : "",
            .evaluations = result["evaluations"].whole<std::int64_t>(),
            .seconds = result["seconds"].number(),
            .objectives = result["objectives"].texts()};
  result["objectives"].require(!plan.objectives.empty(), "one or more names");
  if (result.has("profile")) {
    const JsonField profile = result["profile"];
    const auto count = [&profile](const char* key) { return profile[key].whole<std::int64_t>(); };
    plan.profile = {profile["engine_seconds"].number(), profile["host_seconds"].number(),
                    profile["serial_seconds"].number(), count("launches"),
                    count("bytes_to_device"),           count("bytes_from_device")};
  }
  if (result.has("gpu_passed_over")) plan.gpu_passed_over = result["gpu_passed_over"].text();
  if (result.has("warnings")) plan.warnings = result["warnings"].texts();
  const ObjectiveRoles roles = stored_roles(plan);
  for (const JsonField& flight : result["flights"].items()) {
    plan.flights.emplace_back(stored_flight(flight, plan.objectives.size())).roles = roles;
  }
  result["flights"].require(!plan.flights.empty(), "one or more flights");
  if (result.has("input_warnings")) plan.input_warnings = result["input_warnings"].texts();
  if (!result.has("fleet")) return plan;

  const std::vector<JsonField> fleet = result["fleet"].items();
  result["fleet"].require(fleet.size() == plan.flights.size(), "an index for each flight");
  for (std::size_t i = 0; i < fleet.size(); ++i) {
    plan.fleet.push_back(stored_route_index(fleet[i], plan.flights[i]));
  }
  plan.fleet_is_least = result["fleet_is_least"].truth();
  return plan;
}

}  // namespace pathfront
