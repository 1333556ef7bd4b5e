#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <functional>

#include "host/io/text_file.h"
#include "host/scenario/sections.h"
#include "host/terrain/layer_file.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

/// Whether it may stand in a key of `--set`. Bytes from 128 on are of letters beyond ASCII.
bool fits_a_key(unsigned char letter) {
  return letter >= 128 || std::isalnum(letter) != 0 || letter == '_' || letter == '-';
}

bool names_a_term(std::string_view name, const std::vector<Layer>& layers) {
  return std::ranges::count(term_catalog(), name, &TermInfo::name) > 0 ||
         std::ranges::count(layers, name, &Layer::name) > 0;
}

/// The file's own name, changed as far as it must be to be a new key.
std::string name_from_file(const Entry& file, const std::vector<Layer>& earlier) {
  std::string stem = lower_case(std::filesystem::path(file.text()).stem().string());
  std::ranges::replace_if(stem, std::not_fn(fits_a_key), '_');
  if (stem.empty() || excerpt(stem + "_99") != stem + "_99") stem = "layer";
  std::string name = stem;
  for (int copy = 2; names_a_term(name, earlier) || fault_of_name({}, name, true); ++copy) {
    name = fmt::format("{}_{}", stem, copy);
  }
  return name;
}

std::string read_layer_name(const Entry& table, const std::vector<Layer>& earlier) {
  const Entry entry = table["name"];
  if (!entry) return name_from_file(table["file"], earlier);
  std::string name = lower_case(entry.text());
  if (name.empty() || excerpt(name) != name || !std::ranges::all_of(name, fits_a_key)) {
    entry.fail("must be a short name of letters, digits, '_' and '-'");
  }
  if (names_a_term(name, earlier)) entry.fail("is the name of another term");
  return name;
}

LayerOptions read_layer_options(const Entry& table) {
  LayerOptions options = read_raster_placement(table);
  options.missing = table["missing"].optional_number();
  options.scale = table["scale"].optional_number().value_or(1);
  options.offset = table["offset"].optional_number().value_or(0);
  return options;
}

}  // namespace

LayerOptions read_raster_placement(const Entry& table) {
  LayerOptions options{.key = table.path()};
  if (const Entry crs = table["crs"]) options.crs = crs.text();
  if (const Entry extent = table["extent"]) options.extent = read_extent(extent);
  return options;
}

std::vector<Layer> read_layers(const Entry& root) {
  std::vector<Layer> layers;
  for (const Entry& table : root["layer"].items(kMostLayers)) {
    table.allow_keys({"name", "file", "objective", "half_height", "missing", "scale", "offset",
                      "crs", "extent"});
    const Allowed height{.low = size_limits::kSmallestCell};
    layers.push_back({.name = read_layer_name(table, layers),
                      .half_height = table["half_height"].optional_number(height).value_or(0)});
  }
  return layers;
}

void read_layer_files(const Entry& root, Problem& problem, Scenario& scenario) {
  const Map map{problem.terrain, scenario.origin, scenario.georeference};
  const std::vector<Entry> tables = root["layer"].items(kMostLayers);
  for (int i = 0; i < std::ssize(tables); ++i) {
    const Entry file = tables[i]["file"];
    const std::filesystem::path path = file.file_in(scenario.source.folder);
    const LayerOptions options = read_layer_options(tables[i]);
    const LayerValues read = with_errors_at(file, [&] { return read_layer(path, map, options); });
    problem.layers[i].values = read.values;
    for (const std::string& remark : read.warnings) {
      scenario.warnings.push_back(file.describe(remark));
    }
    if (problem.uses(term_of_layer(i))) continue;
    scenario.warnings.push_back(file.describe(
        fmt::format("no objective or constraint has the term '{}', so it has no effect; "
                    "objective = true makes it an objective",
                    problem.layers[i].name)));
  }
}

}  // namespace pathfront
