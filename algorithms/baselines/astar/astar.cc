// Hart, Nilsson and Raphael 1968: A formal basis for the heuristic determination of minimum cost
// paths. The shortest path on a 3-D grid is simplified and fitted to the model's points. A fit
// cuts corners, so while none is feasible the search is repeated with more padding around
// the obstacles.

#include <array>
#include <optional>

#include "algorithms/algorithm.h"
#include "algorithms/baselines/astar/grid_search.h"
#include "algorithms/geometry/path_fit.h"
#include "kernels/error.h"

namespace pathfront::astar {
namespace {

constexpr Parameter kCells{"cells", 64, 2, 512, "grid cells along the map's longer side", true};
constexpr Parameter kLayers{"layers", 24, 1, 64, "least number of grid layers", true};

/// The padding of each attempt: in cells sideways, and in layers up and down.
constexpr std::array kPaddings = {0.0, 0.25, 0.5, 1.0, 2.0, 4.0};
constexpr int kSmoothings = 4;
constexpr int kSamplesAControl = 8;  ///< In the fit of a spline.

const Problem& path_problem(const Engine& engine) {
  if (engine.problem() == nullptr) {
    throw InputError("astar searches a map, but this problem is not a path over one");
  }
  return *engine.problem();
}

class AStar final : public Algorithm {
 public:
  AStar(Engine& engine, const Settings& settings)
      : problem_(path_problem(engine)),
        grid_(problem_, static_cast<int>(settings[kCells]), static_cast<int>(settings[kLayers])),
        straight_(engine.score(
            genes_through(evenly_spaced({problem_.start, problem_.goal}, problem_.points + 2),
                          problem_, engine.space()))),
        // It knows nothing of fixed points. A planner gives it the segments between them.
        no_way_(!problem_.fixed_points.empty()) {}

  void step(Engine& engine, const Progress& /*progress*/) override {
    if (!search_) {
      search_.emplace(grid_, kPaddings.at(attempts_));
      // A checkpoint holds only how far the grid search had come, so that part is repeated.
      for (std::int64_t i = 0; i < advances_; ++i) search_->advance();
    }
    ++advances_;
    if (search_->advance()) return;
    const GridPath path = search_->path();
    search_.reset();
    advances_ = 0;
    ++attempts_;
    no_way_ = path.nodes.empty();
    if (!no_way_) fits_ = merge(fits_, engine.score(fits_of(path, engine.space())));
  }

  Population best() const override { return fits_.size() > 0 ? fits_ : straight_; }
  void visit(StateVisitor& visitor) override { visitor(fits_, attempts_, advances_, no_way_); }

  bool finished() const override {
    return no_way_ || attempts_ == kPaddings.size() || (fits_.violation == 0).any();
  }

 private:
  /// Several ways to lay the model's points along the path, each smoothed more and more.
  Columns fits_of(const GridPath& path, const SearchSpace& space) const {
    const int count = problem_.points + 2;
    std::vector<Polyline> layouts = {through_corners(path.corners, count),
                                     evenly_spaced(path.corners, count),
                                     evenly_spaced(path.nodes, count)};
    if (problem_.spline_samples > 0) {
      for (const Polyline* line : {&path.corners, &path.nodes}) {
        layouts.push_back(
            spline_controls(*line, count, kSamplesAControl * count, Correspondence::kEvenSteps));
      }
    }
    Columns genes(space.genes(), std::ssize(layouts) * kSmoothings);
    for (Index fit = 0; fit < genes.cols(); ++fit) {
      Polyline& points = layouts[fit % layouts.size()];
      genes.col(fit) = genes_through(points, problem_, space);
      points = smoothed(points);
    }
    return genes;
  }

  const Problem& problem_;
  Grid grid_;

  /// The result until a search has ended. Its violations tell the user what is in the way.
  Population straight_;
  std::optional<Grid::Search> search_;
  std::int64_t advances_ = 0;  ///< Of that search.
  Population fits_;
  std::size_t attempts_ = 0;
  bool no_way_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "astar",
          .source = "Hart et al. 1968: the shortest path on a 3-D grid, fitted to the model",
          .least_population = 1,
          .parameters = {kCells, kLayers},
          .start = start_as<AStar>,
          .reads_map = [](const Settings& /*settings*/) { return true; }};
}

}  // namespace pathfront::astar
