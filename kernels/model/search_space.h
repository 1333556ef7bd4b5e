#pragma once

#include <Eigen/Core>
#include <cstdint>

namespace pathfront {

struct Problem;

/// All that an algorithm needs to know about a problem: its sizes and the range of each gene.
struct SearchSpace {
  /// The random amplitudes behind one gene of a drawn individual: the words of one Philox block.
  static constexpr int kWaves = 4;

  Eigen::ArrayXf lower;
  Eigen::ArrayXf upper;
  int objectives = 0;
  int limits = 0;

  /// A drawn gene is `middle` plus its `waves`, each times a random amplitude in (-1, 1), kept in
  /// range. Genes with the same `amplitudes` number share them, which makes a smooth curve.
  Eigen::ArrayXf middle;
  Eigen::Array<float, Eigen::Dynamic, kWaves> waves;
  Eigen::Array<std::int32_t, Eigen::Dynamic, 1> amplitudes;

  Eigen::Index genes() const { return lower.size(); }
};

/// A box whose genes are drawn uniformly and independently.
SearchSpace box_space(Eigen::ArrayXf lower, Eigen::ArrayXf upper, int objectives, int limits);

/// The space of a path problem. Paths of many Cartesian points are drawn as smooth curves, since
/// independent points would never meet a turn limit.
SearchSpace search_space(const Problem& problem);

}  // namespace pathfront
