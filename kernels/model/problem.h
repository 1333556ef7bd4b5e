#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "kernels/model/catalog.h"
#include "kernels/model/polygon.h"
#include "kernels/model/terrain.h"
#include "kernels/model/travel.h"
#include "kernels/model/vec3.h"

namespace pathfront {

class RadioCoverage;

struct Interval {
  double low = 0;
  double high = 0;
};

/// A volume that no path may enter. A cylinder or a box reaches from `floor` up to `top`.
struct Zone {
  Shape shape = Shape::kCylinder;
  Vec3 center;        ///< z is 0 except for a sphere.
  double radius = 0;  ///< 0 for a box.
  double half_x = 0;  ///< Half the sides of a box; 0 for other shapes.
  double half_y = 0;
  double top = std::numeric_limits<double>::infinity();
  double weight = 0;  ///< Its weight in the threat and exposure terms.
  double buffer = 0;  ///< The width of the ring that `zone_proximity` charges for; 0 for none.
  double floor = -std::numeric_limits<double>::infinity();

  /// The distance at which `zone_exposure` has fallen to a half.
  double reach() const { return radius + std::hypot(half_x, half_y) + buffer; }
};

/// The bounds of a problem's limits, in metres and degrees. One without a value is not checked.
/// `limit_catalog()` describes each.
struct Limits {
  double clearance = 0;              ///< Above ground; always checked.
  std::optional<double> max_height;  ///< Above ground.
  std::optional<double> ceiling;     ///< Above sea level.
  std::optional<double> max_turn;
  std::optional<double> min_turn_radius;
  std::optional<double> max_climb;
  std::optional<double> max_climb_change;
  std::optional<Interval> leg;      ///< The low end is a limit; both bound navigation genes.
  double margin = 0;                ///< Kept sideways from zones and polygons.
  double terrain_margin = 0;        ///< The clearance also holds this far to any side; see `floor`.
  bool terrain_along_legs = false;  ///< Check heights along whole legs, not only at the samples.
  bool zones_along_legs = false;    ///< Check whole legs against zones, not only the samples.
};

/// How much stricter than the limits a search is, in metres and degrees. The best routes lie right
/// at a limit, where float rounding could otherwise carry them over it. Terms ignore the slack.
struct Slack {
  double clearance = 0;
  double max_height = 0;
  double ceiling = 0;
  double margin = 0;
  double length = 0;
  double angle = 0;
  double fraction = 0;  ///< Of the bound of a constraint.
};

/// A raster as a term: the integral of its value along the ground track, in value x metres.
struct Layer {
  std::string name;
  /// On the terrain's grid, and bilinear like it. A cell with a missing corner, which is there only
  /// where the ground is missing too, counts as the highest value.
  std::shared_ptr<const Terrain> values;
  /// If above 0, the value is divided by 1 + (height above ground / `half_height`)^2.
  double half_height = 0;
};

/// A batch of paths, each with the same number of samples from its start to its goal.
struct Paths {
  std::span<const Vec3> points;  ///< Path after path.
  std::size_t samples = 1;

  std::size_t size() const { return points.size() / samples; }
  std::span<const Vec3> operator[](std::size_t path) const {
    return points.subspan(path * samples, samples);
  }
};

/// Returns a value for each path, which must depend on that path alone. Searches that run side by
/// side, as in a study, call it from several threads at once.
using PathCallback = std::function<std::vector<double>(const Paths&)>;

struct WeightedTerm {
  Term term;
  double weight = 1;
};

struct Objective {
  std::string name;
  std::vector<WeightedTerm> terms;
  PathCallback callback = nullptr;  ///< If set, it gives the value, and there are no terms.
};

/// A limit on a weighted sum of terms, or on the value of a callback.
struct Constraint {
  std::string name;
  std::vector<WeightedTerm> terms;
  std::optional<double> min = std::nullopt;
  std::optional<double> max = std::nullopt;
  PathCallback callback = nullptr;  ///< As in `Objective`.

  /// The excess that makes a violation of 1: the size of the larger bound, or 1 if that is 0.
  double excess_unit() const;
};

/// A sample that every path of a problem has at the same place, whatever its genes there say.
struct FixedPoint {
  Vec3 at;
  int sample = 1;
  bool turns_on_spot = false;  ///< The vehicle halts there, so no limit on corners applies.
};

/// One flight to plan, as plain data in the terrain's frame. A model is a way of filling it in.
struct Problem {
  std::shared_ptr<const Terrain> terrain;
  /// The terrain, raised so that it is nowhere below any ground within `limits.terrain_margin`;
  /// null without that margin. The engines measure the clearance and the terrain risk from it.
  std::shared_ptr<const Terrain> floor;
  Vec3 start;
  Vec3 goal;

  Encoding encoding = Encoding::kCartesian;
  int points = 1;          ///< Free points between the start and the goal.
  int spline_samples = 0;  ///< Samples of a B-spline on the points; 0 for the polyline itself.
  Interval altitude;       ///< The range of a Cartesian point's z.

  std::vector<Objective> objectives;
  Limits limits;
  std::vector<Zone> zones;
  /// Null for none. They are always checked along whole legs.
  std::shared_ptr<const std::vector<Polygon>> polygons;
  /// Whether a violation also says by how much the checks fail, and not only how many do.
  bool graded_violation = true;
  Slack slack;
  std::vector<Layer> layers = {};  ///< At most `kMostLayers`; see `term_of_layer`.
  std::vector<Constraint> constraints = {};
  Vec3 callback_origin = {};  ///< Added to the positions that callbacks get.
  /// The stations of which one must be in sight, for the exact check; null for no such limit.
  std::shared_ptr<const RadioCoverage> radio = nullptr;
  /// With `radio`: the floor, raised so that whatever keeps the clearance above it is in sight.
  /// A search takes it in place of `floor`. The routes that it finds are scored on `floor` again.
  std::shared_ptr<const Terrain> radio_floor = nullptr;
  /// Where the vehicle comes from and goes on to. The limits on corners then also hold at the start
  /// and at the goal, against these legs. The legs themselves are neither checked nor counted.
  std::optional<Vec3> before_start = std::nullopt;
  std::optional<Vec3> after_goal = std::nullopt;
  /// In the order of their samples, and counted among `points`. Only for a Cartesian polyline.
  std::vector<FixedPoint> fixed_points = {};
  Performance performance = {};
  Wind wind = {};
  GroundAxes ground_axes = {};  ///< In the middle of the flight.
  /// What every route takes besides its legs: take-offs, holds and landings. The terms `time` and
  /// `energy` include it.
  TravelCost overhead = {};

  int genes() const { return 3 * points; }
  int samples() const { return spline_samples > 0 ? spline_samples : points + 2; }
  const Terrain& floor_or_terrain() const { return floor ? *floor : *terrain; }
  /// From the start through the fixed points to the goal.
  double straight_distance() const {
    double distance = 0;
    Vec3 from = start;
    for (const FixedPoint& point : fixed_points) {
      distance += norm(point.at - from);
      from = point.at;
    }
    return distance + norm(goal - from);
  }

  /// Where navigation genes start from: unit vectors ahead (at the goal), left (level) and up.
  std::array<Vec3, 3> departure_frame() const;
  /// Whether an objective or a constraint has the term.
  bool uses(Term term) const;
  bool has_callbacks() const;
  /// Whether any term that is used needs this worked out.
  bool terms_read(Reads what) const;
  /// Whether a term sums over the terrain's nodes, which it cannot do across tiles.
  bool reads_nodes() const { return terms_read(Reads::kNearbyNodes) || uses(Term::kPointThreat); }
  /// The memory that the terrain's strips take, once an engine has asked for them.
  std::size_t strip_bytes() const {
    return terms_read(Reads::kNearbyNodes) ? terrain->strip_floats() * sizeof(float) : 0;
  }
  /// The same for all its copies: the strips, and at most one table of cells for each ground.
  std::size_t copy_bytes() const {
    const std::size_t tables = needs_leg_clearance() ? (floor ? 2 : 1) : 0;
    return strip_bytes() + tables * terrain->cell_floats() * sizeof(float);
  }
  /// Whether scoring must follow every leg through the cells that it crosses.
  bool needs_leg_clearance() const {
    return limits.terrain_along_legs || terms_read(Reads::kLegClearance);
  }
  bool surveys_legs() const { return needs_leg_clearance(); }  ///< Its name in version 0.1.
  /// The limits that are checked, in the order in which scores list them.
  std::vector<Limit> active_limits() const;
  /// The names of those, and then of the constraints: one for each row of violations.
  std::vector<std::string> limit_names() const;
  /// The metres by which a limit must be missed to add 1 to a graded violation.
  double depth_unit() const;
  /// A limit on an angle, given in degrees, less the slack and in radians.
  double enforced_angle(double limit) const;
  /// The bound that a search holds: the limit, tightened by its slack, in metres or radians. For a
  /// limit that is not set, it is a bound that every path meets.
  double enforced_bound(Limit limit) const;
  /// The same for a constraint. An end without a bound is infinite.
  Interval enforced_bounds(const Constraint& constraint) const;
};

/// `problem` with its `radio_floor`, if it has one, in place of its floor.
Problem on_radio_floor(Problem problem);

/// `problem` as it is searched: on its radio floor, and with the slack that float rounding needs.
Problem with_search_slack(Problem problem);

}  // namespace pathfront
