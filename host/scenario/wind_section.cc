#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/io/text_file.h"
#include "host/scenario/sections.h"
#include "host/terrain/layer_file.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

/// In m/s. A band with more holds something else, such as directions in degrees.
constexpr double kStrongestWind = 120;

/// Refuses a band whose description says that it is not the component that it is taken for.
void require_component(int band, const std::string& description) {
  const std::string lower = lower_case(description);
  for (const std::string_view word : words_of(lower, " _-.,:()[]")) {
    const auto is_one_of = [word](std::initializer_list<std::string_view> names) {
      return std::ranges::count(names, word) > 0;
    };
    const bool polar = is_one_of({"speed", "wspd", "magnitude", "direction", "dir", "wdir"});
    const bool east = is_one_of({"u", "u10", "ugrd", "east", "eastward"});
    const bool north = is_one_of({"v", "v10", "vgrd", "north", "northward"});
    if (band == 1 ? east : north) return;
    if (!polar && !east && !north) continue;
    throw InputError(
        fmt::format("band {} is called '{}', but must be the wind's component towards the {}", band,
                    excerpt(description), band == 1 ? "east" : "north"));
  }
}

/// The m/s in a band's unit. netCDF and GRIB files spell it in ways of their own.
double speed_in(const std::string& unit) {
  for (const std::string_view si : {"", "m s-1", "m s**-1", "m s^-1", "ms-1", "[m/s]"}) {
    if (unit == si) return 1;
  }
  if (const std::optional<double> speed = parse_quantity("1 " + unit, Quantity::kSpeed)) {
    return *speed;
  }
  throw InputError(fmt::format("its unit '{}' is no speed; say how many m/s it is, with wind.scale",
                               excerpt(unit)));
}

std::shared_ptr<const Terrain> speeds_of(const Terrain& east, const Terrain& north) {
  const auto fill = [&](const Terrain::RowWriter& write) {
    std::vector<float> speeds;
    for (int row = 0; row < east.rows(); ++row) {
      const ColumnRange stored = east.stored_columns(row);
      speeds.clear();
      for (int column = stored.begin; column < std::min(stored.end, east.columns()); ++column) {
        const float speed = std::hypot(east.node(column, row), north.node(column, row));
        speeds.push_back(east.missing(column, row) ? NAN : speed);
      }
      if (!speeds.empty()) write(stored.begin, row, speeds);
    }
  };
  return std::make_shared<const Terrain>(east.columns(), east.rows(), east.cell_x(), east.cell_y(),
                                         east.corridor(), fill);
}

/// `missing` has the two components, if the scenario gives them.
Wind wind_in_file(const std::filesystem::path& file, const Map& map, LayerOptions options,
                  const std::vector<double>& missing, std::optional<double> scale) {
  const std::vector<BandLabel> bands = bands_of(file);
  if (bands.size() != 2) {
    throw InputError(fmt::format(
        "it has {} band{}; a wind has two, its components towards the east and the north",
        bands.size(), bands.size() == 1 ? "" : "s"));
  }
  const auto component = [&](int band) {
    require_component(band, bands[band - 1].description);
    options.band = band;
    options.scale = scale ? *scale : speed_in(bands[band - 1].unit);
    if (!missing.empty()) options.missing = missing[band - 1];
    return read_layer(file, map, options).values;
  };
  Wind wind{.east_raster = component(1), .north_raster = component(2)};
  wind.speed_raster = speeds_of(*wind.east_raster, *wind.north_raster);
  if (wind.strongest() > kStrongestWind) {
    throw InputError(fmt::format(
        "it has a wind of {:.0f} m/s; its bands must be east and north components in m/s",
        wind.strongest()));
  }
  return wind;
}

Wind read_wind_raster(const Entry& table, const Map& map, const std::filesystem::path& folder) {
  LayerOptions options = read_raster_placement(table);
  options.missing_form = "EAST,NORTH";
  const Entry given = table["missing"];
  const std::vector<double> missing =
      given ? given.numbers("[east, north]", {-kStrongestWind, kStrongestWind})
            : std::vector<double>();
  const std::optional<double> scale = table["scale"].optional_number(kPositive);
  const std::filesystem::path file = table["file"].file_in(folder);
  return with_errors_at(table["file"],
                        [&] { return wind_in_file(file, map, options, missing, scale); });
}

}  // namespace

Wind read_wind(const Entry& root, const std::shared_ptr<const Terrain>& terrain,
               const Scenario& scenario) {
  const Entry table = root["wind"];
  if (!table) return {};
  table.allow_keys({"from", "speed", "file", "missing", "scale", "crs", "extent"});
  // An override of either form replaces the other.
  const ScenarioSource& source = scenario.source;
  if (table["file"] && !is_overridden_later(source, "wind.speed", "wind.file")) {
    if ((table["from"] || table["speed"]) &&
        !is_overridden_later(source, "wind.file", "wind.speed")) {
      table["file"].fail("cannot go with wind.from and wind.speed");
    }
    return read_wind_raster(table, {terrain, scenario.origin, scenario.georeference},
                            source.folder);
  }
  const double speed = table["speed"].quantity(Quantity::kSpeed, {0, kStrongestWind});
  const double from = radians(table["from"].number({0, 360}));
  return {.east = -speed * std::sin(from), .north = -speed * std::cos(from)};
}

}  // namespace pathfront
