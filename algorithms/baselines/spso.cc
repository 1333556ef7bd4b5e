// SPSO. Phung and Ha 2021: Safety-enhanced UAV path planning with spherical vector-based particle
// swarm optimization. Applied Soft Computing 107, 107376.

#include "algorithms/baselines/spso.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "algorithms/baselines/encoded_pso.h"
#include "kernels/model/shapes.h"
#include "kernels/reference/scorer.h"

namespace pathfront::spso {

SphericalVectors::SphericalVectors(const Problem& problem, const SearchSpace& space,
                                   double angle_range)
    : start_(problem.start),
      goal_(problem.goal),
      lowest_(space_of_shapes(space).lower.head<3>().cast<double>()),
      highest_(space_of_shapes(space).upper.head<3>().cast<double>()),
      mean_magnitude_(std::max(problem.straight_distance() / problem.points, 1e-9)),
      heading_(std::atan2(goal_.y - start_.y, goal_.x - start_.x)),
      angle_range_(radians(angle_range)) {}

Vec3 SphericalVectors::follow(Vec3 from, const Eigen::Array3f& vector) const {
  const double magnitude = mean_magnitude_ * (1.0 + vector[0]);
  const double azimuth = heading_ + angle_range_ * vector[1];
  const double elevation = angle_range_ * vector[2];
  const double level = magnitude * std::cos(elevation);
  const Eigen::Array3d free(from.x + level * std::cos(azimuth), from.y + level * std::sin(azimuth),
                            from.z + magnitude * std::sin(elevation));
  const Eigen::Array3d held = free.max(lowest_).min(highest_);
  return {held.x(), held.y(), held.z()};
}

Polyline SphericalVectors::path_of(const Eigen::Array3Xf& vectors) const {
  Polyline path(vectors.cols() + 2, start_);
  for (Index i = 0; i < vectors.cols(); ++i) path[i + 1] = follow(path[i], vectors.col(i));
  path.back() = goal_;
  return path;
}

Eigen::Array3Xf SphericalVectors::vectors_of(const Polyline& path) const {
  Eigen::Array3Xf vectors(3, std::ssize(path) - 2);
  Vec3 here = start_;
  for (Index i = 0; i < vectors.cols(); ++i) {
    const Vec3 way = path[i + 1] - here;
    const double level = std::hypot(way.x, way.y);
    const double aside = std::remainder(std::atan2(way.y, way.x) - heading_, 2 * std::numbers::pi);
    const Eigen::Array3d vector(std::hypot(level, way.z) / mean_magnitude_ - 1,
                                aside / angle_range_, std::atan2(way.z, level) / angle_range_);
    vectors.col(i) = vector.max(-1).min(1).cast<float>();
    here = follow(here, vectors.col(i));
  }
  return vectors;
}

namespace {

constexpr Parameter kAngleRange{
    "angle_range", 45, 1, 180,
    "degrees by which a leg may point aside from the goal's direction, or up or down"};

/// Where the problem is not a path, the coordinates are the genes, and SPSO is plain PSO.
class SphericalCoordinates {
 public:
  static constexpr bool kReflects = true;

  SphericalCoordinates(const Engine& engine, const Settings& settings)
      : positions_(engine.space()) {
    if (engine.problem() == nullptr) return;
    vectors_.emplace(*engine.problem(), engine.space(), settings[kAngleRange]);
  }

  void encode(const Engine& engine, Columns& columns) const {
    if (!vectors_) return;
    Problem polyline = *engine.problem();
    polyline.spline_samples = 0;
    reference::Scorer scorer(polyline);
    for (Genes genes : columns.colwise()) {
      const Polyline& path = scorer.trace(std::vector<double>(genes.begin(), genes.end()));
      genes = positions_.genes_at(vectors_->vectors_of(path).reshaped());
    }
  }

  void decode(Engine& engine, Columns& columns) const {
    if (!vectors_) return;
    move_each(engine, columns, [&](Index, Genes genes, GeneRng&) {
      const Polyline path = vectors_->path_of(positions_.of(genes).reshaped(3, genes.size() / 3));
      genes = genes_through(path, *engine.problem(), engine.space());
    });
  }

 private:
  GenePositions positions_;
  std::optional<SphericalVectors> vectors_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "spso",
          .source = "Phung and Ha 2021: a swarm of spherical vectors, on a weighted sum",
          .least_population = 2,
          .parameters = WeightedSum::parameters(PsoSchedule::parameters({kAngleRange})),
          .start = start_as<EncodedPso<SphericalCoordinates>>};
}

}  // namespace pathfront::spso
