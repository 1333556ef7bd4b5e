#include "algorithms/selection/scaling.h"

namespace pathfront {

Columns scaled_to_ranges(const Columns& objectives) {
  Columns scaled(objectives.rows(), objectives.cols());
  if (objectives.cols() == 0) return scaled;
  for (Index objective = 0; objective < objectives.rows(); ++objective) {
    const auto values = objectives.row(objective);
    const float least = values.minCoeff();
    const float range = values.maxCoeff() - least;
    scaled.row(objective) = (values - least) / (range > 0 ? range : 1);
  }
  return scaled;
}

}  // namespace pathfront
