// The terms that sum the nearness of terrain nodes. A "window" is the square of nodes that covers
// the disc, of the clearance's radius, around one sample.

/// A node's squared distance counts as at least this fraction of the squared radius.
inline constexpr float kNearestNode = 1e-6F;
/// Windows of more rows than this are not prefetched: a chunk of them would not stay in the cache,
/// and the hardware's own prefetcher follows their strips.
inline constexpr int kLargestPrefetched = 16;
/// The smallest windows are summed so quickly that they must be prefetched this many samples ahead.
/// For the others, half as many are enough.
inline constexpr int kSamplesAhead = 32;

/// The square windows of nodes that cover the discs around a chunk of samples.
struct Windows {
  Int corner;        ///< The south-west node.
  Real west, south;  ///< Where that lies, seen from the sample.
  Real altitude;     ///< The sample's.
};

/// A window that would hang over the map's edge slides back onto it. Past the last chunk, these are
/// the windows of the first. With `kMasked`, a lane without a sample gets one with an empty disc.
template <bool kMasked>
PF_LANES Windows windows_around(const Path& path, int first_sample) {
  if (first_sample >= path.problem.samples) first_sample = 0;
  const PackedTerrain& terrain = path.problem.terrain;
  const PackedScales& scales = path.problem.scales;
  Real3 sample = path.on_map(path.samples.chunk_at(first_sample));
  if constexpr (kMasked) {
    const Real3 off_the_map{-2 * scales.clearance, 0, terrain.missing};
    sample = select(LaneChunk{first_sample, path.problem.samples}.active(), sample, off_the_map);
  }
  const Real column = clamp(floor((sample.x - scales.clearance) * terrain.per_x) + 1, 0,
                            static_cast<float>(terrain.columns - scales.window_columns));
  const Real row = clamp(floor((sample.y - scales.clearance) * terrain.per_y) + 1, 0,
                         static_cast<float>(terrain.rows - scales.window_rows));
  return {node_index(terrain, column, row), column * terrain.cell_x - sample.x,
          row * terrain.cell_y - sample.y, sample.z};
}

/// Prefetches a chunk of windows of `kSide` nodes; none if that is 0.
template <int kSide>
PF_LANES void prefetch_windows(const PackedTerrain& terrain, const Windows& windows) {
  const Offsets corner(windows.corner);
  for (int lane = 0; lane < kLanes; ++lane) {
    for (std::ptrdiff_t i = 0; i < kSide; i += Terrain::kStripWidth) {
      prefetch(terrain.heights + i * terrain.column_stride, corner, lane,
               kSide * Terrain::kStripWidth);
    }
  }
}

/// How the lanes lie over windows of `kSide` nodes (0 for any size). A tile is what one load reads
/// of a window: a few rows of one strip. A CPU's vector covers one tile, with a node in each lane.
/// A warp covers those of several samples, with a row in each lane.
template <int kSide>
struct Tile {
  static constexpr int kRowLanes = kLanes == 1 ? 1 : Terrain::kStripWidth / kFloatsALoad;
  static constexpr int kColumns = kRowLanes * kFloatsALoad;
  static constexpr int kMostRows = kSide == 0 ? 8 : kSide;
  static constexpr int kRows = kLanes / kRowLanes < kMostRows ? kLanes / kRowLanes : kMostRows;
  static constexpr int kAtOnce = kLanes / (kRowLanes * kRows);

  /// The place of each lane's first node in its tile.
  static PF_LANES Real column() { return modulo(to_real(lane_numbers()), kRowLanes); }
  static PF_LANES Real row() {
    const Real rows = floor(to_real(lane_numbers()) * (1.0F / kRowLanes));
    return kAtOnce == 1 ? rows : modulo(rows, kRows);
  }
  static PF_LANES Real modulo(Real a, float b) { return a - floor(a * (1 / b)) * b; }
};

/// The hot loop of the terrain threat. Here the lanes lie over tiles, not along the path, and a
/// mask cuts out the disc.
///
/// `kSide` is the window's side in nodes, or 0 to take it from the problem. Only that general
/// version applies `kNearestNode`; the caller falls back on it if a node may be so near.
///
/// A window of 4 by 4 nodes contains the cell under its sample. So if a chunk is more than the
/// clearance above every node read, its bit in `path.low_chunks` is cleared and its heights are
/// never measured. With larger windows that test costs more than it saves.
template <int kSide>
PF_LANES float threat_of_discs(Path& path) {
  using Tiles = Tile<kSide>;
  constexpr int kWidth = Terrain::kStripWidth;
  constexpr bool kMasked = Tiles::kAtOnce > 1;
  constexpr bool kOneTileHigh = kSide == Tiles::kRows;
  constexpr int kChunksAhead =
      ((kSide == 4 ? kSamplesAhead : kSamplesAhead / 2) + kLanes - 1) / kLanes;
  const PackedTerrain terrain = path.problem.terrain;
  const PackedScales& scales = path.problem.scales;
  const int columns = kSide == 0 ? scales.window_columns : kSide;
  const int rows = kSide == 0 ? scales.window_rows : kSide;
  const float radius = scales.clearance;
  const Real rim = radius * radius * (1 - 2e-7F);  // A node exactly on the rim stays outside.
  const Real nearest = radius * radius * kNearestNode;
  const Real tile_x = Tiles::column() * terrain.cell_x;
  const Real tile_y = Tiles::row() * terrain.cell_y;

  Windows coming[kChunksAhead];  // A ring.
  for (int k = 0; k < kChunksAhead; ++k) {
    coming[k] = windows_around<kMasked>(path, k * kLanes);
    if (k > 0) prefetch_windows<kSide>(terrain, coming[k]);
  }

  Real sum = 0;
  unsigned low_chunks = 0;
  for (const LaneChunk chunk : path.over_samples()) {
    Windows& turn = coming[static_cast<unsigned>(chunk.first) / kLanes % kChunksAhead];
    const EachPoint<kLanes / Tiles::kAtOnce> windows(turn.west, turn.south, turn.altitude,
                                                     turn.corner, path.heights);
    // While these windows are summed, later ones are on their way from memory.
    turn = windows_around<kMasked>(path, chunk.first + kChunksAhead * kLanes);
    const Offsets later(turn.corner);

    Real least_gap = terrain.missing;
    const int active = chunk.end - chunk.first < kLanes ? chunk.end - chunk.first : kLanes;
    for (int lane = 0; lane < active; lane += Tiles::kAtOnce) {
      const auto window = windows[lane];
      for (int i = 0; i < columns; i += Tiles::kColumns) {
        // A single lane walks across a strip. Past the map's edge, not every column starts one.
        const int in_strip = Tiles::kColumns < kWidth ? i % kWidth : 0;
        const float* strip =
            terrain.heights + std::ptrdiff_t{i - in_strip} * terrain.column_stride + in_strip;
        if (rows <= kLargestPrefetched) prefetch(strip, later, lane, rows * kWidth);
        // A partial sum lets columns overlap, where additions to `sum` would each wait for the
        // last. It starts at -0 because the compiler can drop an addition to that, but not to +0.
        Real part = kOneTileHigh ? sum : Real(-0.0F);
        for (int j = 0; j < rows; j += Tiles::kRows) {
          const Real dy = window.y + (tile_y + static_cast<float>(j) * terrain.cell_y);
          Real heights[kFloatsALoad];
          window.load_table(strip + j * kWidth, heights);
          for (int k = 0; k < kFloatsALoad; ++k) {
            const Real dx = window.x + (tile_x + static_cast<float>(i + k) * terrain.cell_x);
            const Real dz = window.z - heights[k];
            const Real level = dx * dx + dy * dy;
            const Real distance = kSide == 0 ? max(level + dz * dz, nearest) : level + dz * dz;
            part = add_where(level < rim, part, approx_reciprocal(distance));
            if (kSide == 4) least_gap = min(least_gap, dz);
          }
        }
        sum = kOneTileHigh ? part : sum + part;
      }
    }
    if (kSide == 4 && any(least_gap <= path.bound(Limit::kClearance)))
      low_chunks |= Path::bit_of(chunk);
  }
  if (kSide == 4 && scales.window_columns == 4 && scales.window_rows == 4)
    path.low_chunks = low_chunks;
  sync_lanes();  // The heights, which are measured next, take the place of the windows.
  return reduce_sum(sum) * (radius * radius);
}

PF_LANES float terrain_threat(Path& path) {
  const PackedScales& scales = path.problem.scales;
  const int side =
      scales.window_columns > scales.window_rows ? scales.window_columns : scales.window_rows;
  if (side <= 8) {
    const float threat = side <= 4 ? threat_of_discs<4>(path) : threat_of_discs<8>(path);
    if (threat < 1 / kNearestNode) return threat;  // Then no node was that near.
  }
  return threat_of_discs<0>(path);
}

/// The three columns, or rows, of nodes around each lane's point. At the map's edge they slide back
/// onto it. A node is left out of the sum by making its squared distance as huge as a missing
/// one's.
struct ThreeLines {
  Real first;
  Real squared_offset[3];  ///< Huge for a line that is not around the point.
  Real least_distance[3];  ///< Huge for the nearest line: where two of those cross is no threat.

  PF_LANES ThreeLines(Real position, float cell, int lines, float least) {
    constexpr float kHuge = Terrain::kMissing * Terrain::kMissing;
    // A true division, so that a point halfway between two nodes rounds up.
    const Real nearest = floor(position / cell + 0.5F);
    first = clamp(nearest - 1, 0, static_cast<float>(lines > 3 ? lines - 3 : 0));
    for (int i = 0; i < 3; ++i) {
      const Real line = first + static_cast<float>(i);
      const Real offset = line * cell - position;
      squared_offset[i] = select(abs(line - nearest) > 1, kHuge, offset * offset);
      least_distance[i] = select(line == nearest, kHuge, least);
    }
  }
};

/// The three by three nodes contain the cell under their point. So on a polyline, whose control
/// points are its samples, this clears bits of `path.low_chunks` as `threat_of_discs` does.
PF_LANES float point_threat(Path& path) {
  const PackedProblem& problem = path.problem;
  const PackedTerrain& terrain = problem.terrain;
  const float radius = problem.scales.clearance;
  const float least = radius * radius * kNearestNode;
  Real sum = 0;
  unsigned low_chunks = 0;
  for (const LaneChunk chunk : LaneChunks{problem.free_points + 2}) {
    const Real3 point = path.on_map(path.controls.chunk_at(chunk.first));
    const ThreeLines columns(point.x, terrain.cell_x, terrain.columns, least);
    const ThreeLines rows(point.y, terrain.cell_y, terrain.rows, least);
    const Offsets corner(node_index(terrain, columns.first, rows.first));
    const float* nodes = terrain.heights;
    Real here = -0.0F;
    Real highest = -terrain.missing;
    for (int j = 0; j < 3; ++j, nodes += terrain.row_stride) {
      Real heights[3];
      gather_triples(nodes, corner, heights);
      for (int i = 0; i < 3; ++i) {
        const Real dz = heights[i] - point.z;
        const Real distance = (columns.squared_offset[i] + rows.squared_offset[j]) + dz * dz;
        here = here + approx_reciprocal(
                          max(distance, min(columns.least_distance[i], rows.least_distance[j])));
        highest = max(heights[i], highest);
      }
    }
    const Mask is_start = lanes_below(1 - chunk.first);
    const Mask before_goal = lanes_below(chunk.end - 1 - chunk.first);
    sum = add_where(differ(is_start, before_goal), sum, here);
    const bool low = any(both(chunk.active(), point.z - highest <= path.bound(Limit::kClearance)));
    low_chunks |= low ? Path::bit_of(chunk) : 0;
  }
  if (problem.basis == nullptr) path.low_chunks &= low_chunks;
  return reduce_sum(sum) * radius * radius;
}

PF_LANES float ground_threat(const Path& path) {
  const float clearance = path.problem.scales.clearance;
  Real sum = 0;
  for (const LaneChunk chunk : path.over_samples()) {
    sum = add_where(chunk.active(), sum,
                    approx_reciprocal(max(path.height(chunk), 1e-3F * clearance)));
  }
  return reduce_sum(sum) * clearance;
}
