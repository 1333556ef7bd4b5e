// Eigen 5 has these only in `Eigen::placeholders`, where Eigen 3.4 warns against their use.
#pragma once

#include <Eigen/Core>

namespace Eigen {
using placeholders::all;
using placeholders::last;
}  // namespace Eigen
