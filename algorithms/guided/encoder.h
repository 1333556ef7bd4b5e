#pragma once

#include "algorithms/geometry/path_fit.h"
#include "algorithms/variation/move.h"

// `guided` works on shapes (see kernels/model/shapes.h), whatever the encoding of the problem.

namespace pathfront::guided {

inline Vec3 point_of(const ConstGenes& shape, Index point) {
  return {shape[3 * point], shape[3 * point + 1], shape[3 * point + 2]};
}
inline Eigen::Array3f as_genes(Vec3 point) {
  return Eigen::Array3d(point.x, point.y, point.z).cast<float>();
}

/// The start, the free points and the goal.
Polyline polyline_of(const Problem& problem, const ConstGenes& shape);
/// The points between the ends of a polyline.
Eigen::ArrayXf shape_of(const Polyline& line);
/// The shape whose path is nearest to a polyline of any number of points, by least squares.
Eigen::ArrayXf fitted_shape(const Problem& problem, const Polyline& line);
/// The shapes of the paths that an engine's genes describe.
Columns decoded(const Engine& engine, const Columns& genes);

/// Puts shapes into the engine, after bringing them into range.
Slots put_shapes(Engine& engine, Columns shapes);
/// Scores resident shapes. The result keeps their slots.
Population score_shapes(Engine& engine, const Slots& shapes);
/// Resident shapes, with their slots replaced by ones that hold the engine's genes.
Population encoded(Engine& engine, Population shapes);

}  // namespace pathfront::guided
