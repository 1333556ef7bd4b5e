#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/io/entry.h"
#include "host/scenario/models.h"
#include "host/scenario/scenario.h"
#include "host/terrain/elevation_file.h"

// The readers of a scenario's tables. Each takes the whole document, and throws `InputError`.

namespace pathfront {

/// If `mission_source` generated the scenario, the flags that messages should name instead of keys.
std::vector<KeyAlias> flags_behind(const ScenarioSource& source);

inline constexpr Allowed kCellSize{.low = size_limits::kSmallestCell};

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

/// The scenario's own objectives, or else the model's. Checks that their terms have their limits.
std::vector<Objective> read_objectives(const Entry& root, const Model& model, const Limits& limits);

/// Fills in `scenario.flights`, each with a copy of `shared` that has its ends and altitude range.
void read_flights(const Entry& root, const Problem& shared, Scenario& scenario);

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
