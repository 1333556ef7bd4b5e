#pragma once

#include <array>

#include "kernels/model/search_space.h"
#include "kernels/model/vec3.h"

namespace pathfront {

/// A *shape* is the x, y and z of each free point of a path, whatever the problem's encoding. It
/// has as many numbers as the genes, and so fits a slot. Where the problem is not a path, a shape
/// is the genes themselves.
struct ShapeSpace {
  SearchSpace cartesian;  ///< The range of shapes, and how random ones are made.
  Vec3 start;
  Vec3 goal;
  bool navigation = false;  ///< Whether the genes are navigation variables, and not the shape.
  std::array<Vec3, 3> departure_frame;
  double straight_distance = 0;  ///< `Problem::straight_distance`.
};

inline const SearchSpace& space_of_shapes(const SearchSpace& space) {
  return space.shapes ? space.shapes->cartesian : space;
}

inline bool genes_are_shapes(const SearchSpace& space) {
  return !space.shapes || !space.shapes->navigation;
}

}  // namespace pathfront
