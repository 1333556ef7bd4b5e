#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/model/terrain.h"

// Follows a straight ground track through the cells of a map, for searches that do so millions of
// times. Heights are floats. `reference::leg_clearance` is its slower twin in double.

namespace pathfront {

/// A place on a map, in cells from its south-west corner.
struct GridPoint {
  GridPoint() = default;
  /// A place beyond the map is moved onto it.
  GridPoint(const Terrain& terrain, double x, double y) {
    constexpr double kInset = 1e-6;  // So that rounding cannot lead a track off the map.
    column = std::clamp(x / terrain.cell_x(), kInset, terrain.columns() - 1 - kInset);
    row = std::clamp(y / terrain.cell_y(), kInset, terrain.rows() - 1 - kInset);
  }

  double column = 0;
  double row = 0;
};

/// A height along a piece of a track: middle + slope s + bend s^2, for s from -1 to 1.
struct Parabola {
  /// How far it dips below its middle.
  float dip() const {
    const float s = std::min((std::abs(slope) + kNudge) * vertex_a_slope(bend), 1.0F);
    return s * (std::abs(slope) - bend * s);
  }
  Parabola operator-() const { return {-middle, -slope, -bend}; }

  /// Where the least value lies, for each unit of slope. Unless the parabola bends upwards, that is
  /// at an end, so the result is then large enough to take even a slope of `kNudge` beyond it.
  static float vertex_a_slope(float bend) { return 0.5F / std::max(bend, kNudge / 10); }
  static constexpr float kNudge = 1e-5F;

  float middle = 0;
  float slope = 0;
  float bend = 0;
};

/// The part of a track that lies in one cell.
struct TrackPiece {
  /// The bilinear ground along it, above `datum`.
  Parabola ground(const Terrain& terrain, float datum) const {
    const float* south = terrain.data().data() + terrain.index(column, row);
    const float* north = south + terrain.stride();
    const float eastwards = south[1] - south[0];
    const float twist = north[1] - north[0] - eastwards;
    const float northwards = north[0] - south[0] + u * twist;
    return {south[0] - datum + u * eastwards + v * northwards,
            du * (eastwards + v * twist) + dv * northwards, du * dv * twist};
  }

  bool lacks_data(const Terrain& terrain) const {
    const float* south = terrain.data().data() + terrain.index(column, row);
    const float* north = south + terrain.stride();
    return std::max({south[0], south[1], north[0], north[1]}) == Terrain::kMissing;
  }

  int column, row;  ///< Of the cell's south-west corner.
  float centre;     ///< As a fraction of the track.
  float half;       ///< Half of the fraction that it covers.
  float u, v;       ///< Its middle, within the cell.
  float du, dv;     ///< From its middle to its end, in cells.
};

/// The height of a sloping line over the ground of one piece.
struct SlopingLine {
  Parabola over(const TrackPiece& piece, Parabola ground) const {
    return {start + piece.centre * rise - ground.middle, piece.half * rise - ground.slope,
            -ground.bend};
  }

  float start = 0;
  float rise = 0;
};

/// Calls `visit` on the pieces of a track in order (Amanatides and Woo 1987), while it returns
/// true. The result is whether it always did and no piece lacks data. Such pieces are passed over,
/// and a cell that is only touched does not count.
template <class Visit>
bool for_each_piece(const Terrain& terrain, GridPoint from, GridPoint to, const Visit& visit) {
  struct Axis {
    Axis(double first, double last)
        : span(last - first),
          cell(static_cast<int>(first)),
          step(std::copysign(1.0, span)),
          offset(first - cell),
          period(1 / (std::abs(span) + 1e-30)),
          crossing(((step + 1) / 2 - step * offset) * period) {}

    double span;
    int cell;
    double step;
    double offset;    ///< Of the track's start from the current cell.
    double period;    ///< The fraction of the track from one grid line to the next.
    double crossing;  ///< The fraction at which it meets the next one.
  };
  Axis x(from.column, to.column);
  Axis y(from.row, to.row);
  // Which grid line comes next is as good as random, so it is looked up and not branched on.
  struct Step {
    int column, row;
    double x, y, x_period, y_period;
  };
  const std::array<Step, 2> steps = {{{0, static_cast<int>(y.step), 0, y.step, 0, y.period},
                                      {static_cast<int>(x.step), 0, x.step, 0, x.period, 0}}};
  const auto narrow = [](double value) { return static_cast<float>(value); };
  bool complete = true;
  for (double entry = 0; entry < 1;) {
    const double exit = std::min(std::min(x.crossing, y.crossing), 1.0);
    const double half = (exit - entry) / 2;
    const double centre = entry + half;
    const TrackPiece piece{x.cell,
                           y.cell,
                           narrow(centre),
                           narrow(half),
                           narrow(x.offset + centre * x.span),
                           narrow(y.offset + centre * y.span),
                           narrow(half * x.span),
                           narrow(half * y.span)};
    if (terrain.complete() || !piece.lacks_data(terrain)) {
      if (!visit(piece)) return false;
    } else if (half > 5e-13) {
      complete = false;
    }
    const Step& step = steps[x.crossing <= y.crossing ? 1 : 0];
    x.cell += step.column;
    y.cell += step.row;
    x.offset -= step.x;
    y.offset -= step.y;
    x.crossing += step.x_period;
    y.crossing += step.y_period;
    entry = exit;
  }
  return complete;
}

}  // namespace pathfront
