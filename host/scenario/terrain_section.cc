#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "host/io/entry.h"
#include "host/io/number.h"
#include "host/scenario/positions.h"
#include "host/scenario/sections.h"
#include "host/scenario/stops_section.h"
#include "host/terrain/landscape.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

Peak read_peak(const Entry& peak) {
  peak.allow_keys({"center", "spread", "height"});
  const std::vector<double> center = peak["center"].numbers("[x, y]");
  const auto [spread_x, spread_y] = peak["spread"].x_and_y(kPositive);
  return {center[0], center[1], spread_x, spread_y, peak["height"].number(kNotNegative)};
}

Block read_block(const Entry& block) {
  block.allow_keys({"x", "y", "height"});
  return {block["x"].interval(), block["y"].interval(), block["height"].number(kNotNegative)};
}

/// `fallback` holds the default height and extent, as fractions of `side`.
Scatter read_scatter(const Entry& table, std::string_view extent, const Scatter& fallback,
                     double side) {
  const auto range = [side](const Entry& entry, Interval fractions) {
    return entry ? entry.interval(kPositive)
                 : Interval{fractions.low * side, fractions.high * side};
  };
  return {static_cast<int>(table["count"].whole(0, size_limits::kTerrainFeatures)),
          static_cast<std::uint64_t>(table["seed"] ? table["seed"].whole(0, 1'000'000'000) : 1),
          range(table["height"], fallback.height), range(table[extent], fallback.extent)};
}

void add_random_features(const Entry& table, Landscape& landscape) {
  const double side = std::min(landscape.width, landscape.depth);
  if (const Entry peaks = table["random_peaks"]) {
    peaks.allow_keys({"count", "seed", "height", "spread"});
    const Scatter fractions{.height = {0.01, 0.025}, .extent = {0.035, 0.075}};
    scatter_peaks(read_scatter(peaks, "spread", fractions, side), landscape);
  }
  if (const Entry blocks = table["random_blocks"]) {
    blocks.allow_keys({"count", "seed", "height", "side", "gap"});
    const Scatter fractions{.height = {0.03, 0.115}, .extent = {0.06, 0.12}};
    const Scatter scatter = read_scatter(blocks, "side", fractions, side);
    const double gap = blocks["gap"].optional_number(kNotNegative).value_or(0.02 * side);
    with_errors_at(blocks, [&] { scatter_blocks(scatter, gap, landscape); });
  }
}

ElevationOptions read_elevation_options(const Entry& table) {
  ElevationOptions options{.nodata = table["nodata"].optional_number()};
  if (const Entry cell = table["cell_size"]) options.cell_size = cell.x_and_y(kCellSize);
  if (const Entry unit = table["height_unit"]) {
    options.height_unit = metres_in(unit.text());
    if (!options.height_unit) unit.fail("must be one of m, dm, cm, mm, ft, us-ft");
  }
  if (const Entry crs = table["crs"]) options.crs = crs.text();
  if (const Entry extent = table["extent"]) options.extent = read_extent(extent);
  for (const Entry& entry : table["cover"].items(size_limits::kCoveredPlaces)) {
    const std::optional<MissionEnd> end = read_lat_lon(entry);
    if (!end) entry.fail(kCoordinatesForm);
    options.focus.cover.push_back(end->place);
  }
  options.focus.cover_radius =
      table["cover_radius"].optional_quantity(Quantity::kLength, kNotNegative).value_or(0);
  options.focus.corridor = table["corridor"].optional_quantity(Quantity::kLength, kPositive);
  if (const Entry window = table["window"]) {
    if (table["corridor"]) table["corridor"].fail("cannot go with terrain.window");
    window.allow_keys({"size", "center"});
    options.window = MapWindow{window["size"].x_and_y(kPositive)};
    if (const Entry center = window["center"]) {
      const std::vector<double> pair = center.numbers("[x, y]");
      options.window->center = {pair[0], pair[1]};
    }
  }
  return options;
}

/// Reads a `[terrain]` table that has a size, and so describes a synthetic terrain.
Map read_landscape(const Entry& table) {
  const auto [width, depth] = table["size"].x_and_y(kPositive);
  const double fallback_cell = std::max(std::min(width, depth) / 500, size_limits::kSmallestCell);
  Landscape landscape{
      .rolling = table["kind"] && table["kind"].choice({"flat", "rolling"}) == 1,
      .width = width,
      .depth = depth,
      .cell = table["cell_size"].optional_number(kCellSize).value_or(fallback_cell)};
  for (const Entry& peak : table["peaks"].items(size_limits::kTerrainFeatures)) {
    landscape.peaks.push_back(read_peak(peak));
  }
  for (const Entry& block : table["blocks"].items(size_limits::kTerrainFeatures)) {
    landscape.blocks.push_back(read_block(block));
  }
  add_random_features(table, landscape);
  return {with_errors_at(table,
                         [&] { return std::make_shared<const Terrain>(synthesize(landscape)); })};
}

/// Looks for the file beside the scenario and then, for a bare name, in the folder PATHFRONT_DATA.
std::filesystem::path locate_terrain_file(const Entry& table, const Entry& file,
                                          const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  std::vector<fs::path> places = {file.file_in(folder)};
  const fs::path name = file.text();
  if (const char* data = std::getenv("PATHFRONT_DATA");
      data != nullptr && !name.has_parent_path()) {
    places.insert(places.end(), {fs::path(data) / "dems" / name, fs::path(data) / name});
  }
  for (const fs::path& place : places) {
    if (std::error_code unknown; fs::exists(place, unknown)) return place;
  }
  std::string why = fmt::format("no such file as {}", places.front().string());
  if (const Entry source = table["source"]) {
    why +=
        fmt::format(". Give it with --dem, or put it in the folder that PATHFRONT_DATA names. {}",
                    source.text());
  }
  file.fail(why);
}

std::vector<std::filesystem::path> terrain_paths(const Entry& table, const ScenarioSource& source) {
  std::vector<std::filesystem::path> paths;
  if (source.dem) {
    paths = source.earlier_dems;
    paths.push_back(*source.dem);
    return paths;
  }
  for (const Entry& file : table["file"].items(size_limits::kTiles)) {
    paths.push_back(locate_terrain_file(table, file, source.folder));
  }
  if (paths.empty()) {
    table["file"].fail(
        "give an elevation file with --dem, or a terrain.size for synthetic terrain");
  }
  return paths;
}

/// Adds the flights' positions that are latitudes and longitudes to `focus`, and returns their
/// entries.
std::vector<Entry> focus_on_flights(const Entry& root, MapFocus& focus) {
  std::vector<Entry> entries;
  for (const Entry& flight : root["flight"].items(size_limits::kFlights)) {
    for (const Entry& entry : position_entries(flight)) {
      const std::optional<MissionEnd> end = read_lat_lon(entry);
      if (!end) continue;
      focus.ends.push_back(end->place);
      entries.push_back(entry);
    }
  }
  return entries;
}

Map read_terrain_file(const Entry& root, const ScenarioSource& source, const Problem& problem,
                      std::optional<double> corridor) {
  const Entry table = root["terrain"];
  ElevationOptions options = read_elevation_options(table);
  options.focus.margin = problem.limits.terrain_margin;
  options.focus.may_tile = !problem.reads_nodes();
  if (corridor) options.focus.corridor = corridor;
  for (const Entry& station : radio_entries(root)) {
    if (const auto antenna = read_lat_lon(station)) options.focus.cover.push_back(antenna->place);
  }
  const std::vector<Entry> ends = focus_on_flights(root, options.focus);
  if (table["corridor"] && ends.empty()) {
    table["corridor"].fail("needs flights whose ends are latitudes and longitudes");
  }
  options.tiles = source.tiles;
  const std::vector<std::filesystem::path> paths = terrain_paths(table, source);
  const auto about_file = [&](std::string_view remark) {
    return source.dem ? fmt::format("{}: {}", source.dem->string(), remark)
                      : table["file"].items(size_limits::kTiles).back().describe(remark);
  };
  try {
    Map map = read_elevation_files(paths, options);
    for (std::string& warning : map.warnings) warning = about_file(warning);
    return map;
  } catch (const OffMapError& error) {
    throw OffMapError(error.end(), ends[error.end()].describe(error.what()));
  } catch (const InputError& error) {
    throw InputError(about_file(error.what()));
  }
}

}  // namespace

std::array<double, 4> read_extent(const Entry& extent) {
  const std::vector<double> edges = extent.numbers("[west, south, east, north]");
  if (edges[0] >= edges[2] || edges[1] >= edges[3]) {
    extent.fail("must be [west, south, east, north], in that order");
  }
  return {edges[0], edges[1], edges[2], edges[3]};
}

ElevationOptions stated_elevation_options(const ScenarioSource& source) {
  const TomlValue document = overridden_document(source);
  const std::vector<KeyAlias> flags = flags_behind(source);
  return read_elevation_options(Entry(document, source.name, flags)["terrain"]);
}

Map read_terrain(const Entry& root, const ScenarioSource& source, const Problem& problem,
                 std::optional<double> corridor) {
  const auto synthetic_keys = {"size", "kind", "peaks", "blocks", "random_peaks", "random_blocks"};
  const auto file_keys = {"file", "source", "nodata", "height_unit",  "window",
                          "crs",  "extent", "cover",  "cover_radius", "corridor"};
  const Entry table = root["terrain"];
  std::vector<std::string_view> known = {"cell_size"};
  known.insert(known.end(), synthetic_keys.begin(), synthetic_keys.end());
  known.insert(known.end(), file_keys.begin(), file_keys.end());
  table.allow_keys(known);

  const bool from_file = source.dem || table["file"] || !(table["size"] || table["kind"]);
  for (const char* key : from_file ? synthetic_keys : file_keys) {
    if (!table[key]) continue;
    table[key].fail(from_file ? "is for synthetic terrain, which has a terrain.size and takes "
                                "neither terrain.file nor --dem"
                              : "is for an elevation file, but this terrain is synthetic");
  }
  return from_file ? read_terrain_file(root, source, problem, corridor) : read_landscape(table);
}

}  // namespace pathfront
