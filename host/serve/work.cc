#include "host/serve/work.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "host/io/number.h"
#include "host/scenario/conditions.h"
#include "host/scenario/positions.h"
#include "host/scenario/sections.h"
#include "host/zones/outline.h"

namespace pathfront::serve {
namespace {

using nlohmann::json;

std::string as_typed(const json& value) {
  if (value.is_null()) return "";
  if (value.is_structured()) throw InputError("must be text; got " + excerpt(value.dump()));
  return value.is_string() ? std::string(trimmed(value.get_ref<const std::string&>()))
                           : value.dump();
}

/// Calls `take` with the text under `key`, unless that is empty.
template <class Take>
void if_given(const json& work, const std::string& key, const Take& take) {
  in_field({key}, [&] {
    if (const std::string text = text_in(work, key); !text.empty()) take(text);
  });
}

/// Calls `take(item, field)` for each item of the list under `key`.
template <class Take>
void for_each_item(const json& work, const std::string& key, const Take& take) {
  if (!work.contains(key) || work[key].is_null()) return;
  in_field({key}, [&] { JsonField(work[key], key).require(work[key].is_array(), "a list"); });
  for (int i = 0; i < std::ssize(work[key]); ++i) {
    const Field field{key, i};
    in_field(field, [&] { take(work[key][i], field); });
  }
}

/// From [latitude, longitude] to GeoJSON's order.
json drawn_position(const json& place, const std::string& zone) {
  JsonField(place, "a place of " + zone)
      .require(
          place.is_array() && place.size() == 2 && place[0].is_number() && place[1].is_number(),
          "[latitude, longitude]");
  check_place({place[0].get<double>(), place[1].get<double>()}, zone);
  return {place[1], place[0]};
}

/// A drawn zone as a GeoJSON feature.
json drawn_feature(const json& zone, int index) {
  std::string name = text_in(zone, "name");
  if (name.empty()) name = fmt::format("zone {}", index + 1);
  const std::string called = fmt::format("'{}'", excerpt(name));
  const auto length = [&](const char* key) {
    return quantity_value(fmt::format("the {} of {}", key, called), text_in(zone, key),
                          Quantity::kLength);
  };
  json properties = {{"name", name}};
  if (!text_in(zone, "height").empty()) properties["top_agl"] = length("height");
  if (!text_in(zone, "floor").empty()) properties["floor_agl"] = length("floor");
  json geometry;
  if (zone.contains("center")) {
    check_size(length("radius"), called);
    properties["radius"] = length("radius");
    geometry = {{"type", "Point"}, {"coordinates", drawn_position(zone["center"], called)}};
  } else {
    if (!zone.contains("ring") || !zone["ring"].is_array() || zone["ring"].size() < 3) {
      throw InputError(called + " needs three corners or more");
    }
    json ring = json::array();
    for (const json& corner : zone["ring"]) ring.push_back(drawn_position(corner, called));
    if (ring.front() != ring.back()) ring.push_back(json(ring.front()));
    geometry = {{"type", "Polygon"}, {"coordinates", json::array({ring})}};
  }
  return {{"type", "Feature"}, {"properties", properties}, {"geometry", geometry}};
}

json place_typed(const json& text) {
  const std::optional<MissionEnd> end =
      text.is_string() ? parse_coordinates(position_in(as_typed(text))) : std::nullopt;
  if (!end) return {};
  json place = {end->place.latitude, end->place.longitude};
  if (end->height) place.push_back(*end->height);
  return place;
}

}  // namespace

std::string text_in(const json& object, const std::string& key) {
  return object.contains(key) ? as_typed(object[key]) : "";
}

Work::Work(const json& work, Purpose purpose, MissionRequest map, const Uploads& uploads)
    : request_(std::move(map)) {
  if (purpose == Purpose::kPlan) {
    read_itinerary(work);
  } else {
    mission_ = in_field({"mission"}, [&] {
      const std::string id = text_in(work, "mission");
      if (id.empty()) throw InputError("a mission is needed");
      return named_in_messages(uploads.find(id), {"mission"});
    });
    message_starts_.emplace_back("the mission's waypoint", Field{"mission"});
  }
  read_limits(work);
  read_conditions(work, purpose, uploads);
  read_zones(work, uploads);
}

void Work::read_itinerary(const json& work) {
  request_.from =
      in_field({"from"}, [&] { return coordinates_value("--from", text_in(work, "from")); });
  for_each_item(work, "via", [&](const json& stop, const Field& field) {
    request_.via.push_back(as_typed(stop));
    message_starts_.emplace_back(fmt::format("--via \"{}\"", excerpt(as_typed(stop))), field);
  });
  if_given(work, "return", [&](const std::string& text) { request_.returns = text == "true"; });
  if_given(work, "land", [&](const std::string& text) { request_.lands = text == "true"; });
  std::optional<MissionEnd> to;
  if_given(work, "to", [&](const std::string& text) { to = coordinates_value("--to", text); });
  in_field({"to"}, [&] { set_goal(request_, to); });
  for (const std::string key : {"from", "to", "via", "return", "land"}) {
    message_starts_.emplace_back("--" + key, Field{key});
  }
}

void Work::read_limits(const json& work) {
  for_each_item(work, "radio", [&](const json& station, const Field& field) {
    request_.radio.push_back(coordinates_value("--radio", as_typed(station)));
    message_starts_.emplace_back(
        fmt::format("--radio \"{}\"", excerpt(coordinates_text(request_.radio.back()))), field);
  });
  for (const LimitInfo& info : limit_catalog()) {
    const LimitSetting& setting = info.setting;
    if (setting.flag.empty()) continue;
    const std::string key(setting.key);
    message_starts_.emplace_back(setting.flag, Field{key});
    if (setting.form != LimitSetting::Form::kNumber) continue;
    if_given(work, key, [&](const std::string& text) {
      request_.limits[key] = limit_value(key, setting.flag, text);
    });
  }
}

void Work::read_conditions(const json& work, Purpose purpose, const Uploads& uploads) {
  std::vector<std::string>& overrides = request_.overrides;
  const auto assign = [&](const std::string& key, const char* flag, const char* scenario_key) {
    message_starts_.emplace_back(flag, Field{key});
    if_given(work, key, [&](const std::string& text) {
      overrides.push_back(fmt::format("vehicle.{}={}", scenario_key, toml_string(text)));
    });
  };
  if_given(work, "vehicle_file", [&](const std::string& id) {
    vehicle_file_ = named_in_messages(uploads.find(id), {"vehicle_file"});
    overrides.push_back(vehicle_assignment(vehicle_file_->path().string()));
    message_starts_.emplace_back("--vehicle", Field{"vehicle_file"});
  });
  if (!vehicle_file_) assign("vehicle", "--vehicle", "kind");
  assign("autopilot", "--autopilot", "autopilot");
  if (purpose == Purpose::kCheck) assign("return_height", "--return-height", "return_height");
  if_given(work, "speed",
           [&](const std::string& text) { overrides.push_back(speed_assignment(text)); });
  if_given(work, "wind", [&](const std::string& text) {
    const std::vector<std::string> wind = uniform_wind_assignments(text);
    if (wind.empty()) {
      throw InputError(fmt::format("--wind {}; got '{}'", kUniformWindForm, excerpt(text)));
    }
    std::ranges::copy(wind, std::back_inserter(overrides));
  });
  for (const std::string key : {"speed", "wind"})
    message_starts_.emplace_back("--" + key, Field{key});
}

void Work::read_zones(const json& work, const Uploads& uploads) {
  for_each_item(work, "no_fly", [&](const json& id, const Field& field) {
    zone_files_.push_back(named_in_messages(uploads.find(as_typed(id)), field));
  });
  json features = json::array();
  for_each_item(work, "zones", [&](const json& zone, const Field& field) {
    features.push_back(drawn_feature(zone, *field.index));
  });
  if (!features.empty()) {
    const json drawn = {{"type", "FeatureCollection"}, {"features", features}};
    zone_files_.push_back(
        named_in_messages(uploads.write("drawn.geojson", drawn.dump() + '\n'), {"zones"}));
  }
  for (const SharedUpload& file : zone_files_) request_.no_fly.push_back(file->path());
}

SharedUpload Work::named_in_messages(SharedUpload upload, const Field& field) {
  message_starts_.emplace_back(upload->path().string(), field);
  return upload;
}

/// The longest start that fits counts, since "--via" also starts `--via "46,7"`.
std::optional<Field> Work::field_of(std::string_view message) const {
  std::optional<Field> found;
  std::size_t longest = 0;
  for (const auto& [start, field] : message_starts_) {
    if (start.size() <= longest || !message.starts_with(start)) continue;
    found = field;
    longest = start.size();
  }
  return found;
}

json places_in(const json& work) {
  json places;
  for (const char* key : {"from", "to"}) {
    places[key] = work.contains(key) ? place_typed(work[key]) : json();
  }
  for (const char* key : {"via", "radio"}) {
    places[key] = json::array();
    for_each_item(work, key, [&](const json& text, const Field&) {
      places[key].push_back(place_typed(text));
    });
  }
  places["radii"] = json::array();
  for_each_item(work, "zones", [&](const json& zone, const Field&) {
    places["radii"].push_back(
        parse_quantity(text_in(zone, "radius"), Quantity::kLength).value_or(NAN));
  });
  return places;
}

}  // namespace pathfront::serve
