#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>
#include <span>
#include <stdexcept>

#include "host/results/result_json.h"
#include "host/results/result_names.h"
#include "host/size_limits.h"
#include "host/text/text_file.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

/// A value of a result and the way to it, so that a complaint can name the place.
class ResultField {
 public:
  ResultField(const nlohmann::json& json, std::string place)
      : json_(json), place_(std::move(place)) {}

  void require(bool holds, std::string_view what) const {
    if (holds) return;
    throw InputError(fmt::format("{} must be {}; got {}", place_, what, excerpt(json_.dump())));
  }

  bool has(const char* key) const { return json_.contains(key) && !json_.at(key).is_null(); }
  ResultField operator[](const std::string& key) const {
    require(json_.is_object(), "an object");
    const std::string place = place_ + (place_.ends_with(':') ? " " : ".") + key;
    if (!json_.contains(key)) throw InputError(place + " is missing");
    return {json_.at(key), place};
  }

  std::vector<ResultField> items() const {
    require(json_.is_array(), "a list");
    std::vector<ResultField> fields;
    fields.reserve(json_.size());
    for (const nlohmann::json& item : json_) {
      fields.emplace_back(item, fmt::format("{}[{}]", place_, fields.size()));
    }
    return fields;
  }

  double number() const {
    require(json_.is_number(), "a number");
    return json_.get<double>();
  }
  template <class Whole>
  Whole whole(Whole most = std::numeric_limits<Whole>::max()) const {
    require(json_.is_number_unsigned() && json_.get<std::uint64_t>() <= std::uint64_t(most),
            fmt::format("a whole number from 0 to {}", most));
    return json_.get<Whole>();
  }
  bool truth() const {
    require(json_.is_boolean(), "true or false");
    return json_.get<bool>();
  }

  /// A string, or the bytes of one.
  std::string text() const {
    if (json_.is_string()) return json_.get<std::string>();
    require(json_.is_array(), "text");
    std::string bytes;
    for (const ResultField& byte : items()) bytes += static_cast<char>(byte.whole(255));
    return bytes;
  }
  std::vector<std::string> texts() const {
    std::vector<std::string> all;
    for (const ResultField& item : items()) all.push_back(item.text());
    return all;
  }
  template <class Enum>
  Enum one_of(std::span<const std::string_view> names) const {
    const auto found = std::ranges::find(names, text());
    require(found != names.end(), fmt::format("a name such as \"{}\"", names.front()));
    return static_cast<Enum>(found - names.begin());
  }

  std::vector<double> numbers(std::optional<std::size_t> count = std::nullopt) const {
    require(json_.is_array() && std::ranges::all_of(json_, &nlohmann::json::is_number),
            "a list of numbers");
    if (count && json_.size() != *count) require(false, fmt::format("{} numbers", *count));
    return json_.get<std::vector<double>>();
  }
  std::map<std::string, double, std::less<>> named_numbers() const {
    require(json_.is_object(), "an object");
    std::map<std::string, double, std::less<>> named;
    for (const auto& item : json_.items()) named[item.key()] = (*this)[item.key()].number();
    return named;
  }

 private:
  const nlohmann::json& json_;
  std::string place_;
};

ScenarioSource stored_source(const ResultField& field) {
  ScenarioSource source{.name = field["name"].text(),
                        .text = field["text"].text(),
                        .folder = field["folder"].text(),
                        .overrides = field["overrides"].texts()};
  if (field.has("dem")) source.dem = field["dem"].text();
  return source;
}

RunSettings stored_settings(const ResultField& result) {
  const ResultField field = result["settings"];
  RunSettings settings{.algorithm = result["algorithm"].text(),
                       .population = field["population"].whole<std::int64_t>(),
                       .parameters = field["parameters"].named_numbers(),
                       .seed = result["seed"].whole<std::uint64_t>(),
                       .routes = field["routes"].whole<int>(),
                       .threads = field["threads"].whole<int>()};
  if (field.has("evaluations")) settings.evaluations = field["evaluations"].whole<std::int64_t>();
  if (field.has("time_limit")) settings.time_limit = field["time_limit"].number();
  return settings;
}

Route stored_route(const ResultField& field, std::size_t objectives) {
  Route route{.objectives = field["objectives"].numbers(objectives),
              .genes = field["genes"].numbers(),
              .verified = field["verified"].truth(),
              .least_clearance = field["least_clearance"].number()};
  field["genes"].require(!route.genes.empty() && route.genes.size() % 3 == 0, "3 numbers a point");
  if (!field.has("path")) return route;
  for (const ResultField& sample : field["path"].items()) {
    const std::vector<double> xyz = sample.numbers(3);
    route.path.push_back({xyz[0], xyz[1], xyz[2]});
  }
  return route;
}

int stored_route_index(const ResultField& field, const FlightPlan& flight) {
  const int index = field.whole<int>();
  field.require(index < std::ssize(flight.routes), "the index of a route");
  return index;
}

FlightPlan stored_flight(const ResultField& field, std::size_t objectives) {
  FlightPlan flight{.evaluations = field["evaluations"].whole<std::int64_t>()};
  for (const ResultField& route : field["routes"].items()) {
    flight.routes.push_back(stored_route(route, objectives));
  }
  if (!flight.routes.empty()) flight.knee = stored_route_index(field["knee"], flight);
  for (const ResultField& entry : field["history"].items()) {
    Snapshot snapshot{entry["evaluations"].whole<std::int64_t>(), entry["seconds"].number(),
                      entry["feasible_share"].number(), entry["best"].numbers()};
    entry["best"].require(snapshot.best.empty() || snapshot.best.size() == objectives,
                          "empty, or a number for each objective");
    flight.history.push_back(std::move(snapshot));
  }
  return flight;
}

nlohmann::json parse_result_text(std::string_view text, std::string_view name) {
  const auto limit_depth = [name](int depth, nlohmann::json::parse_event_t, nlohmann::json&) {
    if (depth <= size_limits::kNesting) return true;
    throw InputError(fmt::format("{}: nested more than {} deep", name, size_limits::kNesting));
  };
  try {
    return nlohmann::json::parse(text, limit_depth);
  } catch (const nlohmann::json::exception& error) {
    const std::string_view reason = error.what();
    throw InputError(
        fmt::format("{} is not JSON:{}", name, reason.substr(reason.find(']') + 1, 200)));
  }
}

}  // namespace

Plan parse_result(std::string_view text, std::string_view name) {
  const nlohmann::json json = parse_result_text(text, name);
  const ResultField result(json, fmt::format("{}:", name));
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
  for (const ResultField& flight : result["flights"].items()) {
    plan.flights.push_back(stored_flight(flight, plan.objectives.size()));
  }
  result["flights"].require(!plan.flights.empty(), "one or more flights");
  if (!result.has("fleet")) return plan;

  const std::vector<ResultField> fleet = result["fleet"].items();
  result["fleet"].require(fleet.size() == plan.flights.size(), "an index for each flight");
  for (std::size_t i = 0; i < fleet.size(); ++i) {
    plan.fleet.push_back(stored_route_index(fleet[i], plan.flights[i]));
  }
  plan.fleet_is_least = result["fleet_is_least"].truth();
  return plan;
}

}  // namespace pathfront
