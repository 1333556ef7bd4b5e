#pragma once

#include <memory>
#include <span>
#include <vector>

#include "host/verification/verification.h"

namespace pathfront {

/// The Earth's mean radius, in metres. Air bends radio waves a little way round it, which is not
/// counted on.
inline constexpr double kEarthRadius = 6'371'000;

/// A shadow on a pad is not worth a warning up to this height, in metres, where a vehicle that
/// stands there has its antenna.
inline constexpr double kNegligibleShadow = 0.5;

/// The exact check of the line of sight from radio stations, over the terrain and the curved Earth.
/// The lines from a station to a leg fill a triangle, and all the ground under that is tested. It
/// shares nothing with the viewshed that a search uses. Any thread may call it.
class RadioCoverage {
 public:
  /// `stations` are antennas above the map's ground. A metre of the map spans at most `scale`
  /// metres of ground. Takes one pass over the map.
  RadioCoverage(std::shared_ptr<const Terrain> terrain, std::vector<Vec3> stations,
                double scale = 1);

  std::span<const Vec3> stations() const { return stations_; }

  /// The parts of a leg that no station sees, in order; see `Breach::until`. They err on the safe
  /// side: a part may reach 0.1 m too far at each end, and take in a glimpse of a station that
  /// lasts under 10 m.
  std::vector<Breach> hidden_parts(Vec3 from, Vec3 to) const;

  /// The least metres by which a leg must rise for one station to see all of it; 0 if one does.
  /// The Earth's curvature adds an error on the safe side, which is 1 mm for a leg of 200 m.
  double rise_needed(Vec3 from, Vec3 to) const;

 private:
  class Triangle;

  /// The highest node of each square block of cells, or `Terrain::kMissing`.
  struct BlockTops {
    int columns = 0;
    std::vector<float> heights;
  };

  bool is_in_sight(Vec3 from, Vec3 to) const;
  void find_hidden(Vec3 from, Vec3 to, double glimpse, std::vector<Breach>& parts) const;

  std::shared_ptr<const Terrain> terrain_;
  std::vector<Vec3> stations_;
  double curvature_;  ///< The Earth falls away by this times the squared distance.
  /// Level n has blocks of 2^n cells a side, and the last has one block. The first few are empty.
  std::vector<BlockTops> levels_;
};

}  // namespace pathfront
