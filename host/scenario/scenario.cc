#include "host/scenario/scenario.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "host/io/entry.h"
#include "host/io/size_limits.h"
#include "host/io/text_file.h"
#include "host/scenario/corridor.h"
#include "host/scenario/models.h"
#include "host/scenario/sections.h"
#include "host/scenario/stops_section.h"
#include "host/terrain/dilation.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

constexpr int kScenarioFormat = 1;

void check_format_and_keys(const Entry& root) {
  require_format(root, kScenarioFormat);
  if (root["scenarios"]) root.fail("is a study, not a scenario; run it with `pathfront study`");
  root.allow_keys({"format", "title", "model", "terrain", "flight", "vehicle", "wind", "path",
                   "limits", "zone", "layer", "objective", "constraint", "algorithm"});
}

const Model& read_model(const Entry& root) {
  const std::span<const Model> models = model_table();
  if (!root["model"] && root["objective"])
    return *std::ranges::find(models, "custom", &Model::name);
  return models[root["model"].choice(names_in(models))];
}

/// The part of a problem that needs no other file: what is minimised, and within which limits.
Problem read_aims(const Entry& root, Model model, const VehicleSection& section) {
  const Vehicle vehicle = section.vehicle();
  Problem problem{.limits = read_limits(root, model),
                  .graded_violation = model.graded_violation,
                  .layers = read_layers(root),
                  .performance = section.performance(0, vehicle.kind)};
  problem.limits.min_turn_radius = std::max(problem.limits.min_turn_radius, section.turn_radius());
  if (model.operational && vehicle.states_speed) {  // In place of the length.
    const Term cost = problem.performance.knows_power() ? Term::kEnergy : Term::kTime;
    model.objectives.front() = {std::string(name_of(cost)), {{cost}}};
  }
  read_objectives_and_constraints(root, model, problem);
  return problem;
}

void read_path(const Entry& table, const Model& model, Problem& problem) {
  table.allow_keys({"points", "samples", "encoding"});
  const Entry points = table["points"];
  problem.points = points ? static_cast<int>(points.whole(1, size_limits::kPoints)) : model.points;
  if (const Entry samples = table["samples"]) {
    problem.spline_samples = static_cast<int>(samples.whole(3, size_limits::kSamples));
  }
  problem.encoding = model.encoding;
  if (const Entry encoding = table["encoding"]) {
    const bool cartesian = encoding.choice({"cartesian", "navigation"}) == 0;
    problem.encoding = cartesian ? Encoding::kCartesian : Encoding::kNavigation;
  }
}

/// The clearance is also the radius within which `terrain_threat` sums over nodes.
void check_threat_radius(const Entry& clearance, const Problem& problem, Scenario& scenario) {
  const Terrain& terrain = *problem.terrain;
  const double radius = problem.limits.clearance;
  const double nodes = std::min<double>(2 * radius / terrain.cell_x() + 1, terrain.columns()) *
                       std::min<double>(2 * radius / terrain.cell_y() + 1, terrain.rows()) *
                       problem.samples();
  if (nodes > size_limits::kThreatNodes) {
    clearance.fail(
        fmt::format("makes the threat sum visit {:.0f} nodes a path, over the limit of "
                    "{}; use fewer samples or larger cells",
                    nodes, size_limits::kThreatNodes));
  }
  if (const double cell = std::max(terrain.cell_x(), terrain.cell_y()); radius < cell) {
    scenario.warnings.push_back(clearance.describe(fmt::format(
        "the threat radius is under one cell ({:g} m), so paths can slip between nodes", cell)));
  }
}

/// Puts a problem on its map. Continuous limits are meant for flying, so they hold in true metres.
void settle_on_map(const Entry& root, std::optional<double> corridor, Problem& problem,
                   Scenario& scenario) {
  Map map = read_terrain(root, scenario.source, problem, corridor);
  scenario.corridor = map.corridor;
  scenario.source.tiles = std::move(map.tiles);
  scenario.map_source = {map.files, map.crs, map.height_datum};
  scenario.origin = map.origin;
  scenario.georeference = map.georeference;
  scenario.warnings = std::move(map.warnings);
  problem.terrain = map.terrain;
  if (map.georeference && problem.limits.terrain_along_legs) {
    const ScaleRange scale = map.georeference->scale();
    const std::string drift = fmt::format(
        "a metre of the map spans from {:.3g} to {:.3g} m of ground", scale.least, scale.most);
    if (!(scale.most < 2 * scale.least)) {
      throw InputError(drift + "; reproject the file to a local system such as UTM");
    }
    if (scale.most > 1.1 * scale.least) {
      scenario.warnings.push_back(drift + ", so lengths are rough and the limits stricter");
    }
    problem.limits = tightened_for_scale(problem.limits, scale);
  }
  if (const double margin = problem.limits.terrain_margin; margin > 0) {
    problem.floor = std::make_shared<const Terrain>(dilate_terrain(*map.terrain, margin));
  }
}

/// Chooses each flight's number of points, unless the scenario gives it. Returns the model with the
/// population and budget of the most demanding flight.
Model size_flights(const Entry& root, Model model, Scenario& scenario) {
  for (Flight& flight : scenario.flights) {
    const RouteSizing sizing = size_route(flight.problem);
    if (!root["path"]["points"]) flight.problem.points = sizing.points;
    model.population = std::max(model.population, sizing.population);
    model.iterations = std::max(model.iterations, sizing.iterations);
  }
  return model;
}

std::vector<double> shifted_genes(const Scenario& scenario, std::span<const double> genes,
                                  double sign) {
  std::vector<double> shifted(genes.begin(), genes.end());
  if (scenario.flights.empty()) return shifted;
  if (scenario.flights.front().problem.encoding != Encoding::kCartesian) return shifted;
  const std::array offset = {scenario.origin.x, scenario.origin.y, scenario.origin.z};
  for (std::size_t i = 0; i < shifted.size(); ++i) shifted[i] += sign * offset[i % 3];
  return shifted;
}

Scenario read_scenario(const ScenarioSource& source, std::optional<double> corridor) {
  const TomlValue document = overridden_document(source);
  const std::vector<KeyAlias> flags = flags_behind(source);
  const Entry root(document, source.name, flags);
  check_format_and_keys(root);

  const Model& model = read_model(root);
  Scenario scenario{.source = source, .model = std::string(model.name)};
  if (const Entry title = root["title"]) {
    scenario.title = built_in_scenarios().heading(source.text, title.text());
  }
  const VehicleSection vehicle(root, scenario.source);
  scenario.vehicle = vehicle.vehicle();
  Problem shared = read_aims(root, model, vehicle);
  read_path(root["path"], model, shared);
  scenario.stated_limits = shared.limits;
  scenario.separation = read_separation(root);

  settle_on_map(root, corridor, shared, scenario);
  read_layer_files(root, shared, scenario);
  read_zones(root, shared, scenario);
  read_radio(root, shared, scenario);
  shared.wind = read_wind(root, shared.terrain, scenario);
  read_flights(root, shared, vehicle, scenario);
  check_pads_in_sight(root, scenario);
  std::ranges::move(vehicle.warnings(), std::back_inserter(scenario.warnings));
  scenario.search = read_search(
      root, model.operational ? size_flights(root, model, scenario) : model, source.folder);
  const std::vector<Entry> tables = root["flight"].items(size_limits::kFlights);
  for (std::size_t i = 0; i < tables.size(); ++i) {
    lay_out_stops(tables[i], model.operational && !root["path"]["points"], scenario.flights[i],
                  scenario);
  }
  complete_flights(root, scenario);
  if (shared.terms_read(Reads::kNearbyNodes)) {
    check_threat_radius(root["limits"]["clearance"], scenario.flights.front().problem, scenario);
  }
  if (scenario.flights.size() > 1 && !scenario.separation) {
    scenario.warnings.push_back(
        root["limits"]["separation"].describe("nothing keeps the flights apart"));
  }
  for (const std::string& name : std::exchange(scenario.source.callbacks, {})) {
    scenario.warnings.push_back(fmt::format(
        "'{}' was a callback of the program that made the plan, and is not worked out again",
        excerpt(name)));
  }
  return scenario;
}

}  // namespace

TomlValue overridden_document(const ScenarioSource& source) {
  TomlValue document = parse_toml(source.text, source.name);
  for (const std::string& assignment : source.overrides) apply_override(document, assignment);
  return document;
}

bool is_overridden_later(const ScenarioSource& source, std::string_view key,
                         std::string_view other) {
  bool later = false;
  for (const std::string_view assignment : source.overrides) {
    const std::string assigned = lower_case(trimmed(assignment.substr(0, assignment.find('='))));
    if (assigned == key || assigned == other) later = assigned == key;
  }
  return later;
}

std::vector<double> Scenario::to_scenario_genes(std::span<const double> genes) const {
  return shifted_genes(*this, genes, 1);
}

std::vector<double> Scenario::to_problem_genes(std::span<const double> genes) const {
  return shifted_genes(*this, genes, -1);
}

std::vector<Objective> stated_objectives(const ScenarioSource& source) {
  const TomlValue document = overridden_document(source);
  const Entry root(document, source.name);
  ScenarioSource copy = source;
  return read_aims(root, read_model(root), VehicleSection(root, copy)).objectives;
}

void ScenarioSource::set_dems(std::span<const std::filesystem::path> paths) {
  dem.reset();
  earlier_dems.clear();
  for (const std::filesystem::path& path : paths) {
    if (dem) earlier_dems.push_back(*dem);
    dem = std::filesystem::absolute(path);
    if (!dem->has_filename()) dem = dem->parent_path();
  }
}

Scenario load_scenario(const ScenarioSource& source) {
  for (std::optional<double> corridor;;) {
    Scenario scenario = read_scenario(source, corridor);
    corridor = wider_corridor(scenario);
    if (!corridor) return scenario;
  }
}

/// The files of scenarios/.
std::span<const EmbeddedFile> embedded_scenarios();

BuiltInFiles built_in_scenarios() { return {embedded_scenarios(), "scenario", "scenarios"}; }

ScenarioSource find_scenario(const std::string& name_or_path) {
  namespace fs = std::filesystem;
  // The cases of Xiao et al. also go by their names in the paper, C1 to C24.
  const std::string alias = lower_case(name_or_path).starts_with('c') ? "aawa-" + name_or_path : "";
  if (const EmbeddedFile* file = built_in_scenarios().find(name_or_path, alias)) {
    return {std::string(file->stem()), std::string(file->bytes), fs::current_path()};
  }
  const fs::path path = name_or_path;
  constexpr std::array kRasters = {".tif", ".tiff", ".dem", ".hgt", ".asc",
                                   ".dt1", ".dt2",  ".vrt", ".zip", ".gz"};
  if (std::ranges::count(kRasters, lower_case(path.extension().string())) > 0) {
    throw InputError(fmt::format(
        "{} is named like an elevation file, not a scenario; give it with --dem", name_or_path));
  }
  return {name_or_path, read_text(path, size_limits::kScenarioBytes),
          fs::absolute(path).parent_path()};
}

}  // namespace pathfront
