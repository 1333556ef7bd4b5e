// GeoJSON, ED-318, which adds to its geometries, and ED-269, which shares its polygons. GDAL's
// reader will not do: it drops malformed parts without a word, and does not show ED-318's layers.

#include <fmt/core.h>

#include <set>
#include <utility>

#include "host/io/json_field.h"
#include "host/io/number.h"
#include "host/io/phase.h"
#include "host/zones/feature.h"
#include "host/zones/formats.h"
#include "host/zones/source_crs.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

using ZoneJson = nlohmann::json;

/// The length of the string at the front of `text`, with its quotes.
std::size_t json_string_length(std::string_view text) {
  std::size_t end = 1;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
  return std::min(end + 1, text.size());
}

/// One JSON text, or a sequence of them, as a strict JSON list. It allows Python's NaN and a comma
/// before a closing bracket, and refuses a repeated key, of which a parser would keep only the
/// last.
std::string as_json_list(std::string_view text) {
  std::string list = "[";
  std::vector<std::set<std::string_view>> keys;  // Of each open bracket.
  std::string_view last_string;
  std::ptrdiff_t reported = 0;
  Phase phase("reading the zones", std::ssize(text));
  while (!text.empty() && keys.size() <= size_limits::kNesting) {
    std::string_view token = text.substr(0, text[0] == '"' ? json_string_length(text) : 1);
    if (text.starts_with("NaN")) token = text.substr(0, 3);
    text.remove_prefix(token.size());
    if (token[0] == '"') {
      last_string = token;
    } else if (token == "{" || token == "[") {
      if (keys.empty() && !trimmed(std::string_view(list).substr(1)).empty()) list += ',';
      keys.emplace_back();
      if (token == "{") phase.advance(std::ssize(list) - std::exchange(reported, std::ssize(list)));
    } else if ((token == "}" || token == "]") && !keys.empty()) {
      keys.pop_back();
      const std::size_t last = list.find_last_not_of(" \t\n");
      if (list[last] == ',') list[last] = ' ';
    } else if (token == ":" && !keys.empty() && !keys.back().insert(last_string).second) {
      throw InputError(fmt::format("an object on line {} has the key {} twice",
                                   1 + std::ranges::count(list, '\n'), excerpt(last_string)));
    }
    list += token == "NaN" ? "\"NaN\"" : token;
  }
  return list + ']';
}

/// Null if it is absent, or `object` is none.
const ZoneJson& member_of(const ZoneJson& object, const char* key) {
  static const ZoneJson kAbsent;
  const auto found = object.find(key);
  return found == object.end() ? kAbsent : *found;
}

std::string json_text(const ZoneJson& value) {
  if (value.is_string()) return value.get<std::string>();
  return value.is_null() ? "" : value.dump();
}

bool is_permanent(const ZoneJson& period) {
  return lower_case(json_text(member_of(period, "permanent"))) == "yes";
}

Attributes json_attributes(const ZoneJson& object) {
  Attributes attributes;
  if (!object.is_object()) return attributes;
  for (const auto& [key, value] : object.items()) {
    if (key == "geometry") continue;
    if (value.is_array() && key.ends_with("pplicability") &&
        std::ranges::all_of(value, is_permanent)) {
      continue;
    }
    const bool by_language = key == "name" && value.is_array() && !value.empty();
    attributes.add(key, json_text(by_language ? member_of(value.front(), "text") : value));
  }
  return attributes;
}

/// Reads the geometry of one feature, and refuses any part that is not as its type requires.
class JsonGeometryReader {
 public:
  JsonGeometryReader(Feature feature, SourceCrs crs, Remarks& remarks)
      : feature_(std::move(feature)), crs_(std::move(crs)), remarks_(remarks) {}

  /// The system that an object names, or else `inherited`.
  static SourceCrs crs_of(const ZoneJson& object, const SourceCrs& inherited, Remarks& remarks) {
    const ZoneJson& crs = member_of(object, "crs");
    if (crs.is_null()) return inherited;
    const ZoneJson& properties = member_of(crs, "properties");
    std::string name =
        json_text(member_of(properties, "name")) + json_text(member_of(properties, "urn"));
    if (properties.contains("code")) name = "EPSG:" + json_text(properties["code"]);
    return SourceCrs::named(name.empty() ? json_text(crs) : name, remarks);
  }

  /// What a part says of itself holds only for it, so each is read by a copy.
  void read(const ZoneJson& geometry) const { JsonGeometryReader(*this).read_part(geometry); }

 private:
  void read_part(const ZoneJson& geometry) {
    if (geometry.is_null() || (geometry.is_array() && geometry.empty())) {
      return feature_.ignore(kWithoutShape);
    }
    if (geometry.is_array()) {
      for (const ZoneJson& volume : geometry) read(volume);
      return;
    }
    require(geometry.is_object(), geometry, "a geometry");
    crs_ = crs_of(geometry, crs_, remarks_);
    if (geometry.contains("horizontalProjection")) {
      feature_.add_layer(json_attributes(geometry));
      return read(geometry["horizontalProjection"]);
    }
    if (const ZoneJson& layer = member_of(geometry, "layer"); !layer.is_null()) {
      require(layer.is_object(), layer, "a layer");
      feature_.add_layer(json_attributes(layer));
    }
    const std::string type = lower_case(json_text(member_of(geometry, "type")));
    const bool group = type == "geometrycollection";
    require(!geometry.contains(group ? "coordinates" : "geometries"), geometry,
            "one geometry or a GeometryCollection");
    if (group) {
      const ZoneJson& parts = member_of(geometry, "geometries");
      require(parts.is_array(), geometry, "a GeometryCollection with geometries");
      return read(parts);
    }
    read_radius(geometry, type == "circle");
    const ZoneJson& body = member_of(
        geometry, geometry.contains("center") && type == "circle" ? "center" : "coordinates");
    require(body.is_array(), geometry, "a geometry with coordinates");
    if (body.empty()) return feature_.ignore(kWithoutShape);
    if (!type.starts_with("multi")) return read_shape(type, body);
    for (const ZoneJson& part : body) read_shape(std::string_view(type).substr(5), part);
  }

  void read_radius(const ZoneJson& geometry, bool circle) {
    const ZoneJson& extent = member_of(geometry, "extent");
    const std::string radius = json_text(member_of(extent.is_null() ? geometry : extent, "radius"));
    if (!radius.empty()) feature_.add_radius(radius);
    require(!radius.empty() || (!circle && !extent.is_object()), geometry,
            "a circle with a radius");
  }

  void read_shape(std::string_view type, const ZoneJson& coordinates) const {
    if (type == "point" || type == "circle") {
      feature_.add_point(crs_.place_of(position(coordinates), feature_.name()));
    } else if (type == "linestring") {
      feature_.add_line(outline(coordinates));
    } else {
      require(type == "polygon", type, "a type of geometry");
      require(coordinates.is_array(), coordinates, "a list of rings");
      std::vector<Outline> rings;
      for (const ZoneJson& ring : coordinates) rings.push_back(outline(ring));
      feature_.add_polygon(std::move(rings));
    }
  }

  Outline outline(const ZoneJson& positions) const {
    require(positions.is_array() && std::ranges::all_of(positions, &ZoneJson::is_array), positions,
            "a list of positions (a level of brackets may be missing)");
    std::vector<Vec3> points;
    for (const ZoneJson& one : positions) points.push_back(position(one));
    return crs_.outline_of(points, feature_.name());
  }

  Vec3 position(const ZoneJson& numbers) const {
    constexpr std::string_view kWanted = "a position such as [8.01, 47.02]";
    require(numbers.is_array() && numbers.size() >= 2 && numbers.size() <= 4 &&
                std::ranges::all_of(numbers, &ZoneJson::is_primitive),
            numbers, kWanted);
    const auto number = [&](const ZoneJson& value) {
      const auto read = value.is_number() ? value.get<double>() : parse_number(json_text(value));
      require(read.has_value(), numbers, kWanted);
      return read.value_or(0);
    };
    return {number(numbers[0]), number(numbers[1]), 0};
  }

  void require(bool holds, const ZoneJson& found, std::string_view wanted) const {
    if (holds) return;
    throw InputError(
        fmt::format("{} has {} in place of {}", feature_.name(), excerpt(found.dump()), wanted));
  }

  Feature feature_;
  SourceCrs crs_;
  Remarks& remarks_;
};

/// Finds the features in collections and lists.
class JsonZoneReader {
 public:
  JsonZoneReader(const AreaSink& sink, Remarks& remarks) : sink_(sink), remarks_(remarks) {}

  void read(const ZoneJson& json, const SourceCrs& inherited) {
    if (json.is_array()) {
      for (const ZoneJson& item : json) read(item, inherited);
      return;
    }
    const SourceCrs crs = JsonGeometryReader::crs_of(json, inherited, remarks_);
    bool collection = false;
    for (const char* key : {"features", "UASZoneList"}) {
      if (!json.contains(key)) continue;
      collection = true;
      read(json[key], crs);
    }
    const bool feature = json.contains("geometry") || member_of(json, "type") == "Feature";
    if (collection && !feature) return;

    Attributes attributes =
        json_attributes(json.contains("properties") ? json["properties"] : json);
    attributes.add("id", json_text(member_of(json, "id")));
    const bool bare = json.contains("coordinates") || json.contains("geometries");
    const Feature record(feature ? attributes : Attributes(), ++features_, sink_, remarks_);
    if (!feature && !bare) {
      throw InputError(fmt::format("{} is no GeoJSON feature and no ED-269 zone: {}", record.name(),
                                   excerpt(json.dump())));
    }
    JsonGeometryReader(record, crs, remarks_).read(feature ? member_of(json, "geometry") : json);
  }

 private:
  const AreaSink& sink_;
  Remarks& remarks_;
  int features_ = 0;
};

}  // namespace

void read_json_zones(std::string_view text, std::string_view name, const AreaSink& sink,
                     Remarks& remarks) {
  require_json_start(text, name);
  const ZoneJson texts = parse_json(as_json_list(text), name);
  if (texts.size() == 1 && (texts[0].contains("geoFence") || texts[0].contains("mission"))) {
    std::ranges::for_each(plan_fence(text, name), sink);
  } else {
    JsonZoneReader(sink, remarks).read(texts, {});
  }
}

}  // namespace pathfront
