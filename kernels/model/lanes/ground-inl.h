// The bilinear ground. Positions here are on the map, not relative to the start.

/// The four nodes around a cell.
struct Cell {
  Real south_west, south_east, north_west, north_east;

  PF_LANES Mask has_missing(const PackedTerrain& terrain) const {
    return (south_west + south_east) + (north_west + north_east) > terrain.missing;
  }
  /// `east` and `north` run from 0 to 1 across the cell.
  PF_LANES Real ground(Real east, Real north) const {
    const Real south_edge = south_west + east * (south_east - south_west);
    const Real north_edge = north_west + east * (north_east - north_west);
    return south_edge + north * (north_edge - south_edge);
  }
};

PF_LANES Int node_index(const PackedTerrain& terrain, Real column, Real row) {
  return to_int(row) * Int(terrain.row_stride) + to_int(column) * Int(terrain.column_stride);
}

/// The index of a cell's south-west node.
PF_LANES Int cell_index(const PackedTerrain& terrain, Real column, Real row) {
  if (terrain.tiles != nullptr) {  // As in `Terrain::index`.
    constexpr float kSide = Terrain::kTileSide;
    const Real east = floor(column * (1 / kSide));
    const Real north = floor(row * (1 / kSide));
    const Offsets tile(to_int(north * terrain.tile_columns + east));
    column = column - east * kSide;
    row = row - north * kSide + gather(terrain.tiles, tile);
  }
  return node_index(terrain, column, row);
}

PF_LANES Cell cell_at(const PackedTerrain& terrain, Int corner) {
  const Offsets offsets(corner);
  const float* west = terrain.heights + terrain.west_corner;
  const float* east = terrain.heights + terrain.east_corner;
  Cell cell;
  if (east == west + 1) {
    gather_pairs(west, offsets, cell.south_west, cell.south_east);
    gather_pairs(west + terrain.row_stride, offsets, cell.north_west, cell.north_east);
  } else {
    cell.south_west = gather(west, offsets);
    cell.south_east = gather(east, offsets);
    cell.north_west = gather(west + terrain.row_stride, offsets);
    cell.north_east = gather(east + terrain.row_stride, offsets);
  }
  return cell;
}

/// The same from the table of cells. A lane that is not `wanted` gets any heights.
PF_LANES Cell cell_in_table(const PackedTerrain& terrain, Real column, Real row, Mask wanted) {
  Cell cell;
  gather_quads(terrain.cells, to_int(row * static_cast<float>(terrain.columns - 1) + column),
               wanted, cell.south_west, cell.south_east, cell.north_west, cell.north_east);
  return cell;
}

/// The cell under each lane's point, or the nearest one, and where in it the point lies.
struct PlaceInCell {
  Int corner;  ///< The south-west node.
  Real east, north;
};

PF_LANES PlaceInCell locate(const PackedTerrain& terrain, Real3 point) {
  const auto last_column = static_cast<float>(terrain.columns - 1);
  const auto last_row = static_cast<float>(terrain.rows - 1);
  const Real u = clamp(point.x * terrain.per_x, 0, last_column);
  const Real v = clamp(point.y * terrain.per_y, 0, last_row);
  const Real column = min(floor(u), last_column - 1);
  const Real row = min(floor(v), last_row - 1);
  return {cell_index(terrain, column, row), u - column, v - row};
}

/// Height above the ground. Over missing data it is 0, which fails any clearance.
PF_LANES Real height_above(const PackedTerrain& terrain, const PlaceInCell& place, Real altitude) {
  const Cell cell = cell_at(terrain, place.corner);
  return select(cell.has_missing(terrain), 0, altitude - cell.ground(place.east, place.north));
}

/// Steps through the grid lines of one axis that each lane's leg crosses. Positions along a leg are
/// fractions of its length, from 0 to 1.
class GridCrossings {
 public:
  /// `from` and `step` are in cells. The lines are numbered 0 to `last`; beyond them the ground
  /// does not change.
  PF_LANES GridCrossings(Real from, Real step, float last) : from_(from), step_(step), last_(last) {
    // Rounding scatters the samples of a spline along the map's edge to both sides of it. To count
    // that as crossing would cut the risk's integral at random places, and so change its value.
    const float rounding = 5e-7F * last;
    const Mask on_edge = min(abs(from), abs(from - last)) < rounding;
    const Mask moves = abs(step) > select(on_edge, Real(rounding), Real(kTiny));
    const Mask falls = both(moves, step < 0);
    direction_ = select(falls, Real(-1), Real(1));
    per_step_ = fast_quotient(1, select(moves, abs(step), Real(kTiny)));
    origin_ = direction_ * from;
    line_ = max(floor(origin_) + 1, select(falls, Real(-last), Real(0)));
    last_line_ = select(falls, Real(0), Real(last));
    to_cell_ = select(falls, Real(0), Real(-1));
  }

  PF_LANES Real next() const {
    return select(line_ <= last_line_, (line_ - origin_) * per_step_, Real(1));
  }
  PF_LANES void advance_where(Mask crossed) { line_ = add_where(crossed, line_, 1); }
  PF_LANES Real at(Real fraction) const { return clamp(from_ + fraction * step_, 0, last_); }
  /// The cell before the next line.
  PF_LANES Real cell() const { return clamp(direction_ * line_ + to_cell_, 0, last_ - 1); }

 private:
  Real from_, step_, per_step_, direction_, to_cell_;
  Real origin_, line_, last_line_;  ///< Times `direction_`, so that every leg counts upwards.
  float last_;
};

/// The part of each lane's leg that lies in one cell.
struct Piece {
  Real end;  ///< As a fraction of the leg.
  Real column, row;
};

PF_LANES Piece next_piece(GridCrossings& across, GridCrossings& along) {
  const Piece piece{min(min(across.next(), along.next()), 1), across.cell(), along.cell()};
  across.advance_where(across.next() <= piece.end);
  along.advance_where(along.next() <= piece.end);
  return piece;
}

/// A piece with the two points at which the Gauss rule samples it. Their x and y run from 0 to 1
/// across the cell.
struct GaussPiece {
  Real3 first, second;
  Real fraction;  ///< Of the leg.
  Real column, row;
  Mask active;
};

/// Takes each lane's leg through its cells, for the mean of a raster along it.
class GaussWalk {
 public:
  PF_LANES GaussWalk(const PackedTerrain& grid, const Leg& leg, Mask active)
      : across_(leg.from.x * grid.per_x, leg.step.x * grid.per_x,
                static_cast<float>(grid.columns - 1)),
        along_(leg.from.y * grid.per_y, leg.step.y * grid.per_y, static_cast<float>(grid.rows - 1)),
        begin_(0),
        active_(active) {}

  PF_LANES bool has_more() const { return any(active_); }
  PF_LANES GaussPiece next(const Leg& leg) {
    constexpr float kGaussPoint = 0.21132487F;
    const Piece piece = next_piece(across_, along_);
    const Real fraction = piece.end - begin_;
    const Real early = begin_ + kGaussPoint * fraction;
    const Real late = piece.end - kGaussPoint * fraction;
    const Real3 corner{piece.column, piece.row, 0};
    const Mask active = active_;
    active_ = both(active_, piece.end < 1);
    begin_ = piece.end;
    return {Real3{across_.at(early), along_.at(early), leg.at(early).z} - corner,
            Real3{across_.at(late), along_.at(late), leg.at(late).z} - corner,
            fraction,
            piece.column,
            piece.row,
            active};
  }

 private:
  GridCrossings across_, along_;
  Real begin_;
  Mask active_;
};

/// The height above bilinear ground along a piece: first + slope * s + bend * s^2, for s from 0 to
/// 1, where it is `last`.
struct Parabola {
  Real first, last, bend;
};

/// The x and y of `in` and `out` run from 0 to 1 across the cell.
PF_LANES Parabola height_over(const Cell& cell, Real3 in, Real3 out) {
  const Real east = cell.south_east - cell.south_west;
  const Real north = cell.north_west - cell.south_west;
  const Real twist = east - (cell.north_east - cell.north_west);
  return {(in.z - cell.south_west) - in.x * east - in.y * (north - in.x * twist),
          (out.z - cell.south_west) - out.x * east - out.y * (north - out.x * twist),
          twist * ((out.x - in.x) * (out.y - in.y))};
}

/// The risk at a height, over the squared clearance.
PF_LANES Real risk_at(Real height, float clearance) {
  // The 1e-12 keeps the square finite if the clearance is 0.
  const Real nearness = approx_reciprocal(max(height, 0.1F * clearance + 1e-12F));
  return nearness * nearness;
}

/// The least and greatest height of each leg above the ground, and its part of the terrain risk.
struct LegClearance {
  Real lowest, highest, risk;

  /// Takes in a piece that is this `fraction` of its leg. Its extremes are exact, and its risk is
  /// integrated by Simpson's rule.
  PF_LANES void add(Mask active, Parabola height, Real fraction, float clearance) {
    const auto [first, last, bend] = height;
    const Real slope = last - first - bend;
    const Real vertex = clamp(slope * approx_reciprocal(-2 * bend), 0, 1);
    const Real extreme = first + vertex * (slope + vertex * bend);
    lowest = select(active, min(min(lowest, min(first, last)), extreme), lowest);
    highest = select(active, max(max(highest, max(first, last)), extreme), highest);
    const Real middle = 0.5F * (first + last) - 0.25F * bend;
    const Real weighted =
        risk_at(first, clearance) + risk_at(last, clearance) + 4 * risk_at(middle, clearance);
    risk = add_where(active, risk, fraction * weighted);
  }
};

/// Follows each leg through the cells that it crosses. Over missing data the height is 0.
template <bool kCellTable>
PF_LANES LegClearance follow_legs(const PackedTerrain& terrain, float clearance, const Leg& leg,
                                  Mask active) {
  GridCrossings across(leg.from.x * terrain.per_x, leg.step.x * terrain.per_x,
                       static_cast<float>(terrain.columns - 1));
  GridCrossings along(leg.from.y * terrain.per_y, leg.step.y * terrain.per_y,
                      static_cast<float>(terrain.rows - 1));
  LegClearance found{terrain.missing, -terrain.missing, 0};
  Real begin = 0;
  Real3 entry{across.at(0), along.at(0), leg.from.z};
  Piece next = next_piece(across, along);
  for (bool more = true; more;) {
    const Piece piece = next;
    const Cell cell = kCellTable ? cell_in_table(terrain, piece.column, piece.row, active)
                                 : cell_at(terrain, cell_index(terrain, piece.column, piece.row));
    const Mask goes_on = both(active, piece.end < 1);
    more = any(goes_on);
    next = next_piece(across, along);  // A turn early, so that its cell can be read at once.
    const Real3 exit{across.at(piece.end), along.at(piece.end), leg.at(piece.end).z};
    const Real3 corner{piece.column, piece.row, 0};
    Parabola height = height_over(cell, entry - corner, exit - corner);
    if (const Mask missing = both(active, cell.has_missing(terrain)); any(missing)) {
      height = {select(missing, 0, height.first), select(missing, 0, height.last),
                select(missing, 0, height.bend)};
    }
    found.add(active, height, piece.end - begin, clearance);
    active = goes_on;
    begin = piece.end;
    entry = exit;
  }
  found.risk = found.risk * sqrt(squared(leg.step)) * (clearance * clearance / 6);
  return found;
}

/// Pass 0 is over the floor (the terrain, raised by its margin), and pass 1 over the true ground.
PF_LANES LegClearance leg_clearance(const PackedProblem& problem, int pass, const Leg& leg,
                                    Mask active) {
  if (kGathersQuads && problem.floor.cells != nullptr) {
    PackedTerrain ground = problem.terrain;  // The floor has the same grid.
    if (pass == 0) ground.cells = problem.floor.cells;
    return follow_legs<true>(ground, problem.scales.clearance, leg, active);
  }
  const PackedTerrain ground = pass == 0 ? problem.floor : problem.terrain;
  return follow_legs<false>(ground, problem.scales.clearance, leg, active);
}
