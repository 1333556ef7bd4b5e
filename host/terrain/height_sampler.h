#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "host/terrain/elevation_file.h"

namespace pathfront {

/// A whole map at a glance.
struct MapOverview {
  LatLonBox extent{{}};
  double cell = 0;    ///< In metres; the shorter side.
  double lowest = 0;  ///< Of a large map, among some four million of its nodes.
  double highest = 0;
  std::vector<std::string> warnings;
};

/// Heights for drawing a map of any size, in the units and from the datum that a plan on it has. It
/// reads only what is asked for, and skips nodes that are too close to show, so it is not for
/// judging a route. Any thread may use it.
class HeightSampler {
 public:
  /// Throws `InputError` as `read_elevation_files` does, and for a map with no place on the Earth.
  HeightSampler(std::span<const std::filesystem::path> paths, const ElevationOptions& options);
  ~HeightSampler();

  const MapOverview& overview() const;

  /// One row for each latitude, with NaN where there is no data. Each list must rise in even or
  /// nearly even steps, and have two or more. Throws `InputError`.
  std::vector<float> heights(std::span<const double> latitudes,
                             std::span<const double> longitudes) const;

 private:
  class Worker;
  std::unique_ptr<Worker> worker_;
};

}  // namespace pathfront
