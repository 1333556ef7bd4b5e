#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/io/entry.h"
#include "host/scenario/models.h"
#include "host/scenario/scenario.h"
#include "host/scenario/vehicle_section.h"
#include "host/terrain/elevation_file.h"
#include "host/terrain/layer_file.h"

// The readers of a scenario's tables. Each takes the whole document, and throws `InputError`.

namespace pathfront {

/// The name of a scenario that `mission_source` generated to judge a route, and not to plan one.
inline constexpr std::string_view kGivenRouteName = "given route";

/// The scenario's text with its overrides applied.
TomlValue overridden_document(const ScenarioSource& source);
/// Whether an override sets `key`, and none after it sets `other`.
bool is_overridden_later(const ScenarioSource& source, std::string_view key,
                         std::string_view other);
/// Any text as a TOML value.
std::string toml_string(std::string_view text);

/// If `mission_source` generated the scenario, the flags that messages should name instead of keys.
std::vector<KeyAlias> flags_behind(const ScenarioSource& source);

inline constexpr Allowed kCellSize{.low = size_limits::kSmallestCell};

/// `[west, south, east, north]`.
std::array<double, 4> read_extent(const Entry& extent);

/// What a scenario says of how its elevation file is to be read.
ElevationOptions stated_elevation_options(const ScenarioSource& source);

/// Reads or generates the map for a problem that has its limits and objectives. `corridor`, if set,
/// replaces the scenario's own.
Map read_terrain(const Entry& root, const ScenarioSource& source, const Problem& problem,
                 std::optional<double> corridor);

Limits read_limits(const Entry& root, const Model& model);
/// Limits in the frame that keep `limits` in true metres wherever the scale lies in its range.
Limits tightened_for_scale(Limits limits, ScaleRange scale);
std::optional<Separation> read_separation(const Entry& root);
/// Fills in the zones and the polygons of a problem that has its terrain and limits.
void read_zones(const Entry& root, Problem& problem, Scenario& scenario);

/// The keys that say where a raster lies.
LayerOptions read_raster_placement(const Entry& table);
/// On the scenario's map, which is `terrain`. Calm without a `[wind]`.
Wind read_wind(const Entry& root, const std::shared_ptr<const Terrain>& terrain,
               const Scenario& scenario);

inline constexpr int kMostRadioStations = 32;
/// The stations of `limits.radio`.
std::vector<Entry> radio_entries(const Entry& root);
/// Fills in the radio and the radio floor of a problem that has its terrain, floor and limits.
void read_radio(const Entry& root, Problem& problem, Scenario& scenario);
/// Warns of each vertical take-off and landing that is hidden from the radio near the ground, and
/// refuses a landing that is hidden above the clearance.
void check_pads_in_sight(const Entry& root, Scenario& scenario);

/// The layers, still without their values.
std::vector<Layer> read_layers(const Entry& root);
/// Reads the values of a problem's layers onto its terrain's grid.
void read_layer_files(const Entry& root, Problem& problem, Scenario& scenario);

/// Fills in the objectives (the scenario's own, or else the model's) and the constraints of a
/// problem that has its limits and layers. Checks that their terms have the limits that they need.
void read_objectives_and_constraints(const Entry& root, const Model& model, Problem& problem);
/// Why a further objective or constraint cannot have this name, if it cannot.
std::optional<std::string> fault_of_name(const Problem& problem, const std::string& name,
                                         bool of_constraint);

/// Fills in `scenario.flights`, each with a copy of `shared` that has its ends and altitude range.
void read_flights(const Entry& root, const Problem& shared, const VehicleSection& vehicle,
                  Scenario& scenario);
/// Gives each flight what follows from its shape and its vehicle: the ground's axes, the cost of
/// take-offs, holds and landings, and the battery's bound.
void complete_flights(const Entry& root, Scenario& scenario);

SearchDefaults read_search(const Entry& root, const Model& model,
                           const std::filesystem::path& folder);

/// The `name` of each row of a table.
template <class Row>
std::vector<std::string_view> names_in(std::span<const Row> table) {
  std::vector<std::string_view> names;
  names.reserve(table.size());
  for (const Row& row : table) names.push_back(row.name);
  return names;
}

}  // namespace pathfront
