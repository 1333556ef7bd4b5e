#include "algorithms/guided/encoder.h"

#include "kernels/model/shapes.h"
#include "kernels/reference/scorer.h"

namespace pathfront::guided {

Polyline polyline_of(const Problem& problem, const ConstGenes& shape) {
  Polyline line = {problem.start};
  for (Index point = 0; point < problem.points; ++point) line.push_back(point_of(shape, point));
  line.push_back(problem.goal);
  return line;
}

Eigen::ArrayXf shape_of(const Polyline& line) {
  Eigen::ArrayXf shape(3 * (std::ssize(line) - 2));
  for (Index i = 0; i < shape.size() / 3; ++i) shape.segment<3>(3 * i) = as_genes(line[i + 1]);
  return shape;
}

Eigen::ArrayXf fitted_shape(const Problem& problem, const Polyline& line) {
  const int count = problem.points + 2;
  if (problem.spline_samples == 0) return shape_of(evenly_spaced(line, count));
  return shape_of(spline_controls(line, count, problem.spline_samples, Correspondence::kNearest));
}

Columns decoded(const Engine& engine, const Columns& genes) {
  if (genes_are_shapes(engine.space())) return genes;
  if (engine.problem() == nullptr) return {};
  Problem polyline = *engine.problem();
  polyline.spline_samples = 0;
  reference::Scorer scorer(polyline);
  Columns shapes(genes.rows(), genes.cols());
  for (Index i = 0; i < genes.cols(); ++i) {
    const std::vector<double> own(genes.col(i).begin(), genes.col(i).end());
    shapes.col(i) = shape_of(scorer.trace(own));
  }
  return shapes;
}

Population score_shapes(Engine& engine, const Slots& shapes) {
  Population scored;
  engine.make({Move::Kind::kEncodeShape}, shapes.transpose(), scored);
  scored.slots = shapes;
  return scored;
}

Slots put_shapes(Engine& engine, Columns shapes) {
  const SearchSpace& space = space_of_shapes(engine.space());
  for (auto shape : shapes.colwise()) shape = shape.max(space.lower).min(space.upper);
  return engine.put(shapes);
}

Population encoded(Engine& engine, Population shapes) {
  if (!genes_are_shapes(engine.space())) {
    shapes.slots = engine.make_unscored({Move::Kind::kEncodeShape}, shapes.slots.transpose());
  }
  return shapes;
}

}  // namespace pathfront::guided
