#include "host/scenario/scenario.h"

#include <fmt/core.h>

#include <algorithm>

#include "host/scenario/sections.h"

namespace pathfront {
namespace {

constexpr int kScenarioFormat = 1;

/// The format comes first: a newer one may well have keys that are unknown here.
void check_format_and_keys(const Entry& root) {
  if (const Entry format = root["format"]; format && format.whole(1, 1'000'000) > kScenarioFormat) {
    format.fail(fmt::format("needs a newer pathfront; this one reads format {}", kScenarioFormat));
  }
  root.allow_keys({"format", "title", "model", "terrain", "flight", "vehicle", "path", "limits",
                   "zone", "objective", "algorithm"});
  if (root["title"]) root["title"].text();
}

const Model& read_model(const Entry& root) {
  const std::span<const Model> models = model_table();
  if (!root["model"] && root["objective"])
    return *std::ranges::find(models, "custom", &Model::name);
  return models[root["model"].choice(names_in(models))];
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

std::vector<double> shifted_genes(const Scenario& scenario, std::span<const double> genes,
                                  double sign) {
  std::vector<double> shifted(genes.begin(), genes.end());
  if (scenario.flights.front().problem.encoding != Encoding::kCartesian) return shifted;
  const std::array offset = {scenario.origin.x, scenario.origin.y, scenario.origin.z};
  for (std::size_t i = 0; i < shifted.size(); ++i) shifted[i] += sign * offset[i % 3];
  return shifted;
}

}  // namespace

std::vector<double> Scenario::to_scenario_genes(std::span<const double> genes) const {
  return shifted_genes(*this, genes, 1);
}

std::vector<double> Scenario::to_problem_genes(std::span<const double> genes) const {
  return shifted_genes(*this, genes, -1);
}

Scenario load_scenario(const ScenarioSource& source) {
  TomlValue document = parse_toml(source.text, source.name);
  for (const std::string& assignment : source.overrides) apply_override(document, assignment);
  const Entry root(document, source.name);
  check_format_and_keys(root);

  const Model& model = read_model(root);
  Scenario scenario{
      .source = source, .model = std::string(model.name), .search = read_search(root, model)};
  Problem shared{.limits = read_limits(root), .graded_violation = model.graded_violation};
  shared.limits.zones_along_legs = model.zones_along_legs;
  shared.objectives = read_objectives(root, model, shared.limits);
  read_path(root["path"], model, shared);
  scenario.stated_limits = shared.limits;
  scenario.separation = read_separation(root);

  Map map = read_terrain(root, source);
  scenario.origin = map.origin;
  scenario.warnings = std::move(map.warnings);
  shared.terrain = map.terrain;
  shared.zones = read_zones(root, map.origin);
  if (shared.uses(Term::kTerrainThreat)) {
    check_threat_radius(root["limits"]["clearance"], shared, scenario);
  }

  read_flights(root, shared, scenario);
  if (scenario.flights.size() > 1 && !scenario.separation) {
    scenario.warnings.push_back(
        root["limits"]["separation"].describe("nothing keeps the flights apart"));
  }
  return scenario;
}

}  // namespace pathfront
