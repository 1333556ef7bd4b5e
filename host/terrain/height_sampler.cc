#include "host/terrain/height_sampler.h"

#include <algorithm>
#include <array>
#include <bit>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <deque>
#include <future>
#include <map>
#include <mutex>
#include <utility>

#include "host/io/gdal_session.h"
#include "host/io/phase.h"
#include "host/terrain/height_reader.h"

namespace pathfront {

/// A mosaic at every first, second, fourth... cell, read in blocks as they are needed. For use
/// inside `with_gdal` only.
class HeightPyramid {
 public:
  HeightPyramid(std::span<const std::filesystem::path> paths, ElevationOptions options)
      : options_(std::move(options)), mosaic_(join_tiles(paths, options_)) {
    if (!mosaic_.frame.placement) {
      throw InputError("it has no known place on the Earth; give --crs, and if need be --extent");
    }
    const auto [south_west, north_east] = mosaic_.frame.placement->extent();
    overview_ = {.extent = LatLonBox(south_west),
                 .cell = std::min(mosaic_.frame.axes[0].cell, mosaic_.frame.axes[1].cell),
                 .warnings = mosaic_.frame.warnings};
    std::erase_if(overview_.warnings, [](const std::string& warning) {
      return warning.find("x and y") != std::string::npos;  // Places here are all in degrees.
    });
    overview_.extent.north = north_east.latitude;
    overview_.extent.east =
        north_east.longitude + (north_east.longitude <= south_west.longitude ? 360 : 0);
    warn_of_left_out(mosaic_.left_out, overview_.warnings);
    read_top();
  }

  const MapOverview& overview() const { return overview_; }

  std::vector<float> heights(std::span<const double> latitudes,
                             std::span<const double> longitudes) {
    constexpr double kStraightDegrees = 0.05;  // So far, a projection bends by under a metre.
    if (blocks_.size() > kMostBlocks) blocks_.clear();
    const int columns = std::ssize(longitudes);
    const int rows = std::ssize(latitudes);
    const double spacing = distance_between({latitudes[0], 0}, {latitudes[1], 0}) / overview_.cell;
    const auto step = static_cast<int>(
        std::bit_floor(static_cast<unsigned>(std::clamp(spacing, 1.0, 1.0 * top_step_))));
    // Projecting is slow, so it is done at every so many places, and interpolated between.
    const auto stride =
        static_cast<int>(std::clamp(kStraightDegrees / (longitudes[1] - longitudes[0]), 1.0, 10.0));
    std::vector<float> heights(latitudes.size() * longitudes.size(), NAN);
    for (int south = 0; south < rows; south += stride) {
      const int north = std::min(south + stride, rows) - 1;
      if (!reaches(latitudes[south], latitudes[north])) continue;
      for (int west = 0; west < columns; west += stride) {
        const int east = std::min(west + stride, columns) - 1;
        const auto corner = [&](int i, int j) { return cell_at({latitudes[j], longitudes[i]}); };
        const Vec3 first = corner(west, south);
        const std::array others =
            stride == 1 ? std::array{first, first, first}
                        : std::array{corner(east, south), corner(west, north), corner(east, north)};
        CellBox{west, south, east - west + 1, north - south + 1}.for_each([&](int i, int j) {
          const double u = 1.0 * (i - west) / std::max(east - west, 1);
          const double v = 1.0 * (j - south) / std::max(north - south, 1);
          const Vec3 cell =
              between(between(first, others[0], u), between(others[1], others[2], u), v);
          heights[j * columns + i] = height_at(cell, step);
        });
      }
    }
    return heights;
  }

 private:
  static constexpr int kBlockSide = 512;
  static constexpr std::size_t kMostBlocks = 128;  // Of 1 MiB each.
  static constexpr std::size_t kMostTopCells = 1 << 22;

  struct Block {
    CellBox cells;
    std::vector<float> heights;
  };

  CellBox all_cells(int step) const {
    return CellBox{0, 0, mosaic_.grid.columns, mosaic_.grid.rows}.thinned(step);
  }

  /// The coarsest level is the whole map, and is always kept.
  void read_top() {
    while (all_cells(top_step_).size() > kMostTopCells) top_step_ *= 2;
    HeightReader reader(mosaic_, options_, top_step_);
    top_ = {all_cells(top_step_), reader.read(all_cells(top_step_))};
    reader.add_warnings(overview_.warnings);
    overview_.lowest = overview_.highest = NAN;
    for (const float height : top_.heights) {
      overview_.lowest = std::fmin(overview_.lowest, height);
      overview_.highest = std::fmax(overview_.highest, height);
    }
    if (std::isnan(overview_.lowest)) throw InputError("none of its cells has a height");
  }

  /// Whether the map may reach between two latitudes. Its extent is only sampled.
  bool reaches(double south, double north) const {
    const LatLonBox& extent = overview_.extent;
    const double slack = (extent.north - extent.south) / 8;
    return north >= extent.south - slack && south <= extent.north + slack;
  }

  /// The fractional column and row, as the files count them; NaN where the projection ends.
  Vec3 cell_at(LatLon place) const {
    const Vec3 node = mosaic_.frame.placement->node_at(place).value_or(Vec3{NAN, NAN, 0});
    const auto along = [](const RasterAxis& axis, double at) {
      return axis.reversed ? axis.nodes - 1 - at : at;
    };
    return {along(mosaic_.frame.axes[0], node.x), along(mosaic_.frame.axes[1], node.y), 0};
  }

  const Block& block_at(int column, int row, int step) {
    if (step == top_step_) return top_;
    const std::array key = {column / kBlockSide, row / kBlockSide, step};
    if (const auto found = blocks_.find(key); found != blocks_.end()) return found->second;
    // It shares a column and a row with the next, so the four nodes around a place are in one.
    const CellBox cells = all_cells(step).overlap(
        {key[0] * kBlockSide, key[1] * kBlockSide, kBlockSide + 1, kBlockSide + 1});
    return blocks_[key] = {cells, HeightReader(mosaic_, options_, step).read(cells)};
  }

  float height_at(Vec3 cell, int step) {
    if (!(cell.x >= 0 && cell.x <= mosaic_.grid.columns - 1 && cell.y >= 0 &&
          cell.y <= mosaic_.grid.rows - 1)) {
      return NAN;
    }
    const int column = static_cast<int>(cell.x) / step;
    const int row = static_cast<int>(cell.y) / step;
    const Block& block = block_at(column, row, step);
    const auto node = [&](int i, int j) -> double {
      const CellBox& box = block.cells;
      const float height = block.heights[box.index(std::min(i, box.column + box.columns - 1),
                                                   std::min(j, box.row + box.rows - 1))];
      return std::isnan(height) ? options_.nodata.value_or(NAN) : height;
    };
    const auto along = [&](int j) {
      return node(column, j) + (node(column + 1, j) - node(column, j)) * (cell.x / step - column);
    };
    return static_cast<float>(along(row) + (along(row + 1) - along(row)) * (cell.y / step - row));
  }

  ElevationOptions options_;
  Mosaic mosaic_;
  MapOverview overview_;
  int top_step_ = 1;
  Block top_;
  std::map<std::array<int, 3>, Block> blocks_;
};

/// Keeps the map open in one GDAL session, and runs the other threads' reads there in turn.
class HeightSampler::Worker {
 public:
  using Read = std::packaged_task<std::vector<float>(HeightPyramid&)>;

  Worker(std::span<const std::filesystem::path> paths, const ElevationOptions& options) {
    session_ = std::async(std::launch::async, [this, paths, &options] {
      try {
        with_gdal([&] { run(HeightPyramid(paths, options)); });
      } catch (...) {
        opened_.set_exception(std::current_exception());
      }
    });
    Phase phase("reading the map", 0);
    while (overview_.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) {
      phase.advance();
    }
  }
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() { enqueue({}); }

  const MapOverview& overview() const { return overview_.get(); }

  /// An empty one ends the session.
  void enqueue(Read read) {
    const std::scoped_lock lock(mutex_);
    reads_.push_back(std::move(read));
    arrived_.notify_one();
  }

 private:
  void run(HeightPyramid&& pyramid) {
    opened_.set_value(pyramid.overview());
    while (true) {
      std::unique_lock lock(mutex_);
      arrived_.wait(lock, [this] { return !reads_.empty(); });
      Read read = std::move(reads_.front());
      reads_.pop_front();
      lock.unlock();
      if (!read.valid()) return;
      read(pyramid);
    }
  }

  std::promise<MapOverview> opened_;
  std::shared_future<MapOverview> overview_ = opened_.get_future().share();
  std::mutex mutex_;
  std::condition_variable arrived_;
  std::deque<Read> reads_;
  std::future<void> session_;  ///< Last, since its destructor waits for the thread.
};

HeightSampler::HeightSampler(std::span<const std::filesystem::path> paths,
                             const ElevationOptions& options)
    : worker_(std::make_unique<Worker>(paths, options)) {
  worker_->overview();  // Throws what opening threw.
}

HeightSampler::~HeightSampler() = default;

const MapOverview& HeightSampler::overview() const { return worker_->overview(); }

std::vector<float> HeightSampler::heights(std::span<const double> latitudes,
                                          std::span<const double> longitudes) const {
  Worker::Read read([=](HeightPyramid& pyramid) { return pyramid.heights(latitudes, longitudes); });
  std::future<std::vector<float>> heights = read.get_future();
  worker_->enqueue(std::move(read));
  return heights.get();
}

}  // namespace pathfront
