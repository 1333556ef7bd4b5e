#include "host/scenario/map_hash.h"

#include <array>
#include <cmath>

#include "host/io/hash.h"

namespace pathfront {

std::string map_hash_of(const Scenario& scenario) {
  const Problem& problem = scenario.flights.front().problem;
  const Terrain& terrain = *problem.terrain;
  const std::array frame = {terrain.cell_x(), terrain.cell_y(),  terrain.width(),
                            terrain.depth(),  scenario.origin.x, scenario.origin.y};
  Hash hash;
  hash.add<double>(frame).add(terrain.data());
  for (const Layer& layer : problem.layers) hash.add(layer.values->data());
  if (const Wind& wind = problem.wind; !wind.uniform()) {
    hash.add(wind.east_raster->data()).add(wind.north_raster->data());
  }
  if (!problem.polygons) return hash.hex();
  for (const Polygon& polygon : *problem.polygons) {
    hash.add<double>(std::array{polygon.top()});
    if (std::isfinite(polygon.floor())) hash.add<double>(std::array{polygon.floor()});
    for (const Ring& ring : polygon.rings()) hash.add<Vec3>(ring);
  }
  return hash.hex();
}

}  // namespace pathfront
