#pragma once

#include <cstddef>
#include <cstdint>

// Limits on the size of users' input, so that a huge or hostile file gets an error instead of
// exhausting time or memory. Each lies far above real use. docs/scenarios.md lists them.

namespace pathfront::size_limits {

inline constexpr std::size_t kTextBytes = std::size_t{256} << 20;
inline constexpr std::size_t kScenarioBytes = std::size_t{8} << 20;
inline constexpr std::size_t kMissionBytes = std::size_t{16} << 20;
/// The jumps of a mission, and the legs that following all of them may give.
inline constexpr std::size_t kJumps = 1000;
inline constexpr std::size_t kFlownLegs = 2'000'000;
/// Tables, lists and parts of a dotted key inside one another.
inline constexpr int kNesting = 32;
inline constexpr std::size_t kTableColumns = 100'000;

inline constexpr std::int64_t kGridNodes = 200'000'000;
/// The nodes of a corridor across a larger grid.
inline constexpr std::int64_t kCorridorNodes = 1'000'000'000;
inline constexpr int kGridSide = 100'000;
/// The rasters of one map, and the files of any kind in a folder or an archive that holds them.
inline constexpr int kTiles = 30'000;
inline constexpr int kListedFiles = 200'000;
inline constexpr int kNestedArchives = 2;
inline constexpr std::uint64_t kUnpackedTileBytes = std::uint64_t{4} << 30;
/// Peaks, and blocks, of a synthetic terrain.
inline constexpr int kTerrainFeatures = 1000;

inline constexpr int kPoints = 2000;
inline constexpr int kSamples = 20'000;
inline constexpr int kZones = 10'000;
inline constexpr int kZoneFiles = 100;
/// No-fly polygons on the map, and their corners in all.
inline constexpr std::size_t kPolygons = 200'000;
inline constexpr std::size_t kPolygonCorners = 5'000'000;
/// The corners of one OpenAir airspace. An arc has one for each degree.
inline constexpr std::size_t kAirspaceCorners = 100'000;
/// The rings of one invalid polygon. The time to repair it grows with their square.
inline constexpr std::size_t kRingsToRepair = 1000;
/// The radius of a circle, or the width of a line, in metres.
inline constexpr double kCircleRadius = 200'000;
/// Places that `terrain.cover` lists.
inline constexpr int kCoveredPlaces = 1'000'000;
inline constexpr int kFlights = 200;
inline constexpr int kStops = 100;  ///< Of one flight.
inline constexpr int kObjectives = 16;
inline constexpr int kConstraints = 64;
/// The cells of a layer's file that one node of the map may stand for.
inline constexpr double kLayerCellsANode = 250'000;
inline constexpr std::int64_t kPopulation = 100'000'000;
inline constexpr std::int64_t kEvaluations = 1'000'000'000'000'000;
/// The routes that are kept of a front.
inline constexpr int kRoutes = 1'000'000;
/// The items of any list in a study file.
inline constexpr int kStudyEntries = 1000;
/// The runs of a study, over all its scenarios and algorithms.
inline constexpr std::int64_t kStudyRuns = 1'000'000;
/// The routes of a front that a study scores; some indicators compare all pairs.
inline constexpr int kStudyRoutes = 2000;

/// The magnitude of any coordinate, length or weight. Its square must stay far inside a float.
inline constexpr double kMagnitude = 1e8;
/// The least size of a cell, in metres.
inline constexpr double kSmallestCell = 1e-3;
/// The terrain nodes that the threat sum of one path may visit.
inline constexpr double kThreatNodes = 1e8;

}  // namespace pathfront::size_limits
