// The terms that sum the nearness of terrain nodes.

/// A node counts as at least this far away, as a share of the threat radius squared.
inline constexpr float kNearestNode = 1e-6F;

/// The south-west nodes of the windows that cover the discs around a run of samples.
struct Windows {
  Real column, row;
  Whole corner;
};

/// A window that would hang over the map's edge slides back onto it.
PF_LANES Windows windows_around(const PackedProblem& problem, Real3 sample) {
  const PackedTerrain& terrain = problem.terrain;
  const PackedScales& scales = problem.scales;
  const Real column = clamp(floor((sample.x - scales.clearance) * terrain.per_x) + 1, 0,
                            static_cast<float>(terrain.columns - scales.window_columns));
  const Real row = clamp(floor((sample.y - scales.clearance) * terrain.per_y) + 1, 0,
                         static_cast<float>(terrain.rows - scales.window_rows));
  return {column, row, node_index(terrain, column, row)};
}

/// The hot loop of the terrain threat. Here the lanes lie over a tile of the window around one
/// sample, not along the path: the loads are then whole rows, and a mask cuts out the disc.
/// `kSide` is the window's side, or 0 to take it from the problem.
template <int kSide>
PF_LANES Real threat_of_discs(const Path& path) {
  constexpr int kWidest = kSide == 0 ? 8 : kSide;
  constexpr int kTileColumns = kWidest < kLanes ? kWidest : kLanes;
  constexpr int kTileRows = kLanes / kTileColumns;
  const PackedTerrain terrain = path.problem.terrain;
  const PackedScales& scales = path.problem.scales;
  const int columns = kSide == 0 ? scales.window_columns : kSide;
  const int rows = kSide == 0 ? scales.window_rows : kSide;
  const float radius = scales.clearance;
  const Real rim = radius * radius * (1 - 2e-7F);  // A node exactly on the rim stays outside.
  const Real nearest = radius * radius * kNearestNode;
  const Real lane_row = floor(to_real(lane_numbers()) * (1.0F / kTileColumns));
  const Real tile_x = (to_real(lane_numbers()) - lane_row * kTileColumns) * terrain.cell_x;
  const Real tile_y = lane_row * terrain.cell_y;

  Real sum = 0;
  Real other_sum = 0;  // Two take turns, so that an addition need not wait for the last.
  for (const Run run : path.over_samples()) {
    const Real3 sample = path.on_map(path.sample(run));
    const Windows windows = windows_around(path.problem, sample);
    const EachLane<Whole> corner(windows.corner);
    const EachLane<Real> west(windows.column * terrain.cell_x - sample.x);
    const EachLane<Real> south(windows.row * terrain.cell_y - sample.y);
    // While these windows are summed, those of a later run are on their way from memory.
    const int later = run.first + kPrefetchDistance < run.end ? run.first + kPrefetchDistance : 0;
    const Prefetcher prefetcher(
        windows_around(path.problem, path.on_map(path.samples.run_at(later))).corner);
    const EachLane<Real> altitude(sample.z);

    const int live = run.end - run.first < kLanes ? run.end - run.first : kLanes;
    for (int lane = 0; lane < live; ++lane) {
      const float* window = terrain.heights + corner[lane];
      prefetcher.fetch<kSide>(lane, terrain.heights, terrain.stride);
      const Real first_x = west[lane];
      const Real first_y = south[lane];
      const Real z = altitude[lane];
      for (int i = 0; i < columns; i += kTileColumns) {
        const Real dx = first_x + (tile_x + static_cast<float>(i) * terrain.cell_x);
        for (int j = 0; j < rows; j += kTileRows) {
          const Real dy = first_y + (tile_y + static_cast<float>(j) * terrain.cell_y);
          const Real dz =
              load_tile<kTileColumns>(window + j * terrain.stride + i, terrain.stride) - z;
          const Real level = dx * dx + dy * dy;
          const Real added =
              add_where(level < rim, other_sum, rough_reciprocal(max(level + dz * dz, nearest)));
          other_sum = sum;
          sum = added;
        }
      }
    }
  }
  return (sum + other_sum) * (radius * radius);
}

PF_LANES float terrain_threat(const Path& path) {
  const PackedScales& scales = path.problem.scales;
  const int side =
      scales.window_columns > scales.window_rows ? scales.window_columns : scales.window_rows;
  if (side <= 4) return total(threat_of_discs<4>(path));
  if (side <= 8) return total(threat_of_discs<8>(path));
  return total(threat_of_discs<0>(path));
}

PF_LANES float point_threat(const Path& path) {
  const PackedTerrain& terrain = path.problem.terrain;
  const float radius = path.problem.scales.clearance;
  const auto last_column = static_cast<float>(terrain.columns - 1);
  const auto last_row = static_cast<float>(terrain.rows - 1);
  Real sum = 0;
  for (const Run run : path.over_free_points()) {
    const Real3 point = path.on_map(path.free_point(run));
    // A true division, so that a point halfway between two nodes rounds up.
    const Real middle_column = floor(point.x / terrain.cell_x + 0.5F);
    const Real middle_row = floor(point.y / terrain.cell_y + 0.5F);
    for (int j = -1; j <= 1; ++j) {
      const Real wanted_row = middle_row + static_cast<float>(j);
      const Real row = clamp(wanted_row, 0, last_row);
      for (int i = -1; i <= 1; i += j == 0 ? 2 : 1) {
        const Real wanted_column = middle_column + static_cast<float>(i);
        const Real column = clamp(wanted_column, 0, last_column);
        const Real3 node{column * terrain.cell_x, row * terrain.cell_y,
                         gather(terrain.heights, node_index(terrain, column, row))};
        const Real distance = max(squared(node - point), radius * radius * kNearestNode);
        const Mask on_grid = both(row == wanted_row, column == wanted_column);
        sum = add_where(both(run.live(), on_grid), sum, rough_reciprocal(distance));
      }
    }
  }
  return total(sum) * radius * radius;
}

PF_LANES float ground_threat(const Path& path) {
  const float clearance = path.problem.scales.clearance;
  Real sum = 0;
  for (const Run run : path.over_samples()) {
    sum = add_where(run.live(), sum, rough_reciprocal(max(path.height(run), 1e-3F * clearance)));
  }
  return total(sum) * clearance;
}
