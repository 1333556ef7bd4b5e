#include "tests/engines/suite/engine_suite.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "kernels/cuda/cuda_engine.h"

namespace pathfront::test {
namespace {

Columns genes_through(Problem& problem, const std::vector<Vec3>& points) {
  problem.points = static_cast<int>(points.size());
  Columns genes(problem.genes(), 1);
  for (int i = 0; i < problem.points; ++i) {
    genes.middleRows<3>(3 * i) =
        Eigen::Array3d(points[i].x, points[i].y, points[i].z).cast<float>();
  }
  return genes;
}

std::shared_ptr<const Terrain> rough_ground(Random& random, int size) {
  const int columns = 2 + static_cast<int>(random.below(2 + size / 2));
  const int rows = 2 + static_cast<int>(random.below(2 + size / 2));
  const double holes = random.chance(0.3) ? 0.02 : 0;
  std::vector<float> heights(columns * rows);
  for (float& height : heights) height = random.chance(holes) ? NAN : random.uniform(-10, 40);
  const double cell = random.uniform(300, 600) / std::max(columns, rows);
  return std::make_shared<Terrain>(columns, rows, cell, cell * random.uniform(0.7F, 1.4F), heights);
}

Vec3 somewhere_over(const Terrain& terrain, Random& random) {
  return {random.uniform() * terrain.width(), random.uniform() * terrain.depth(),
          random.uniform(20, 120)};
}

Zone random_zone(const Terrain& terrain, Random& random) {
  Zone zone{.shape = static_cast<Shape>(random.below(3)),
            .center = somewhere_over(terrain, random)};
  if (zone.shape == Shape::kBox) {
    zone.half_x = random.uniform(1, 60);
    zone.half_y = random.uniform(1, 60);
  } else {
    zone.radius = random.uniform(1, 60);
  }
  if (zone.shape != Shape::kSphere) {
    const double height = std::exchange(zone.center.z, 0);
    if (random.chance(0.7)) zone.top = height;
    if (random.chance(0.4)) zone.floor = height - random.uniform(1, 40);
  }
  if (random.chance(0.8)) zone.weight = random.uniform(1, 10);
  if (random.chance(0.8)) zone.buffer = random.uniform(1, 30);
  return zone;
}

/// Some are too strong for the built-in multicopter.
Wind random_wind(const Terrain& terrain, Random& random) {
  if (random.chance(0.5)) return {random.uniform(-5, 5), random.uniform(-5, 5)};
  const float most = random.chance(0.5) ? 4 : 9;
  std::vector<float> east(static_cast<std::size_t>(terrain.columns()) * terrain.rows());
  std::vector<float> north(east.size());
  std::vector<float> speed(east.size());
  for (std::size_t i = 0; i < east.size(); ++i) {
    east[i] = random.uniform(-4, 4);
    north[i] = random.uniform(-4, 4);
    speed[i] = std::hypot(east[i], north[i]) * most / 4;
  }
  const auto raster = [&terrain](const std::vector<float>& values) {
    return std::make_shared<Terrain>(terrain.columns(), terrain.rows(), terrain.cell_x(),
                                     terrain.cell_y(), values);
  };
  return {0, 0, raster(east), raster(north), raster(speed)};
}

/// A star, which is concave, and half the time has a hole.
Polygon random_polygon(const Terrain& terrain, Random& random) {
  const Vec3 middle = somewhere_over(terrain, random);
  const double size = random.uniform(5, 150);
  std::vector<Ring> rings(random.chance(0.5) ? 2 : 1);
  for (int corner = 0; corner < 9; ++corner) {
    const Vec3 ray{std::cos(radians(40 * corner)), std::sin(radians(40 * corner)), 0};
    rings[0].push_back(middle + size * random.uniform(0.5F, 1) * ray);
    if (rings.size() > 1) rings[1].push_back(middle + size * random.uniform(0.2F, 0.4F) * ray);
  }
  const double top = random.chance(0.5) ? middle.z : INFINITY;
  return {"star", rings, top, random.chance(0.3) ? middle.z - random.uniform(1, 40) : -INFINITY};
}

std::shared_ptr<const Terrain> raised(const Terrain& terrain, Random& random) {
  std::vector<float> heights;
  for (int row = 0; row < terrain.rows(); ++row) {
    for (int column = 0; column < terrain.columns(); ++column) {
      heights.push_back(terrain.node(column, row) + random.uniform(0, 10));
    }
  }
  return std::make_shared<Terrain>(terrain.columns(), terrain.rows(), terrain.cell_x(),
                                   terrain.cell_y(), heights);
}

}  // namespace

void EngineSuite::SetUp() {
  if (GetParam().backend != Backend::kCuda) return;
  const BackendStatus status = cuda_status(0);
  if (status.usable) return;
  if (std::getenv("PATHFRONT_REQUIRE_GPU") != nullptr) FAIL() << status.detail;
  GTEST_SKIP() << status.detail;
}

std::unique_ptr<Engine> EngineSuite::engine_for(const Problem& problem, std::uint64_t seed) {
  EngineOptions options = GetParam();
  options.seed = seed;
  options.flight = 3;
  options.chunk = 37;
  return make_engine(problem, options);
}

float EngineSuite::term_of(Problem problem, Term term, const std::vector<Vec3>& points) {
  problem.objectives = {{"term", {{term}}}};
  Columns genes = genes_through(problem, points);
  return engine_for(problem)->score(std::move(genes)).objectives(0, 0);
}

int EngineSuite::failures_of(Problem problem, Limit limit, const std::vector<Vec3>& points) {
  Population path{.genes = genes_through(problem, points)};
  Columns failures;
  engine_for(problem)->score(path, &failures);
  const std::vector<Limit> active = problem.active_limits();
  return static_cast<int>(failures(std::ranges::find(active, limit) - active.begin(), 0));
}

std::string engine_label(const testing::TestParamInfo<EngineOptions>& info) {
  if (info.param.backend == Backend::kCpu) return info.param.instruction_set;
  if (info.param.backend != Backend::kCuda) return "reference";
  return info.param.batch > 0 ? "cuda_shared" : "cuda";
}

std::shared_ptr<const Terrain> level_ground_but(int column, int row, float height) {
  std::vector<float> heights(11 * 11);
  heights[row * 11 + column] = height;
  return std::make_shared<Terrain>(11, 11, 10, 10, heights);
}

Problem level_problem() {
  return {.terrain = level_ground_but(0, 0, 0),
          .start = {10, 10, 20},
          .goal = {90, 10, 20},
          .altitude = {0, 100},
          .objectives = {{"length", {{Term::kLength}}}}};
}

Problem random_problem(Random& random, int size) {
  Problem problem{.terrain = rough_ground(random, size), .altitude = {0, 150}};
  const Terrain& terrain = *problem.terrain;
  problem.start = somewhere_over(terrain, random);
  problem.goal = somewhere_over(terrain, random);
  problem.encoding = random.chance(0.3) ? Encoding::kNavigation : Encoding::kCartesian;
  const bool spline = random.chance(0.6);
  problem.points = 1 + static_cast<int>(random.below(spline ? 2 + size / 8 : 2 + size / 2));
  if (spline) problem.spline_samples = 2 + static_cast<int>(random.below(4 + size));
  for (const TermInfo& info : term_catalog()) {
    problem.objectives.push_back({std::string(info.name), {{info.term}}});
  }
  const double clearance = terrain.cell_x() * std::exp(random.uniform(-1, 2));
  problem.limits = {.clearance = clearance,
                    .max_height = clearance + random.uniform(10, 80),
                    .ceiling = random.uniform(80, 150),
                    .max_turn = random.uniform(5, 170),
                    .min_turn_radius = random.uniform(1, 100),
                    .max_climb = random.uniform(5, 85),
                    .max_climb_change = random.uniform(5, 90),
                    .leg = Interval{random.uniform(1, 20), 60},
                    .margin = random.chance(0.5) ? random.uniform(0, 10) : 0,
                    .terrain_along_legs = random.chance(0.5),
                    .zones_along_legs = random.chance(0.5)};
  problem.graded_violation = random.chance(0.7);
  for (auto zones = 1 + random.below(6); zones > 0; --zones) {
    problem.zones.push_back(random_zone(terrain, random));
  }
  if (problem.limits.terrain_along_legs && random.chance(0.5))
    problem.floor = raised(terrain, random);
  std::vector<Polygon> polygons;
  for (auto left = random.below(8); left > 0; --left)
    polygons.push_back(random_polygon(terrain, random));
  if (!polygons.empty()) problem.polygons = std::make_shared<std::vector<Polygon>>(polygons);
  Random weather(Draw{.seed = static_cast<std::uint64_t>(1e6 * problem.start.z)});
  problem.performance = {
      .on_wings = weather.chance(0.5), .mass = 2, .cruise_power = 200, .hover_power = 300};
  problem.wind = random_wind(terrain, weather);
  problem.ground_axes = {{1.01, 0.1, 0}, {-0.1, 0.98, 0}};
  problem.overhead = {30, 2};
  return problem;
}

}  // namespace pathfront::test
