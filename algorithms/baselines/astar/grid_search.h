#pragma once

#include <cmath>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "algorithms/geometry/motion_validator.h"
#include "algorithms/geometry/optimization_objective.h"
#include "algorithms/geometry/path_fit.h"

namespace pathfront::astar {

/// The highest node of each block of a terrain, which spares most legs a walk through the cells.
class BlockMaxima {
 public:
  /// The terrain must outlive it.
  explicit BlockMaxima(const Terrain& terrain);

  /// No ground under the leg is higher. It is `Terrain::kMissing` near missing data.
  double under(Vec3 from, Vec3 to) const;

 private:
  static constexpr int kSide = 8;  ///< Of a block, in nodes.

  const Terrain& terrain_;
  int columns_;
  std::vector<float> highest_;
};

/// Both lists run from the start to the goal, and are empty if the grid has no path.
struct GridPath {
  Polyline nodes;
  Polyline corners;  ///< What is left if each corner goes straight to the last node in sight.
};

/// Nodes over the whole map and through the heights that a path may take. The start is one of them.
class Grid {
 public:
  /// `cells` lie along the map's longer side. There are more than `layers` where the climb limit or
  /// the height band needs thinner ones, up to eight times as many.
  Grid(const Problem& problem, int cells, int layers);

  class Search;

 private:
  struct Node {
    int column, row, layer;
  };

  int number_of(Node node) const {
    return (node.layer * size_.row + node.row) * size_.column + node.column;
  }
  Node node_at(int number) const;
  Vec3 position(Node node) const;
  bool holds(Node node) const;
  /// Whether a leg is valid, and would clear the ground if moved by `sideways` metres either way.
  bool is_clear(const MotionValidator& validator, double sideways, Vec3 from, Vec3 to) const;

  MotionValidator validator_;
  OptimizationObjective length_;
  BlockMaxima maxima_;
  Vec3 start_;
  Vec3 goal_;
  double cell_;
  double layer_ = 1;
  Node first_{};  ///< The start's node.
  Node size_{};
  std::vector<Node> moves_;
};

/// Finds the shortest valid path by A* (Hart, Nilsson and Raphael 1968), a little at a time, so
/// that its caller can stop it. O(n log n) time and 12 n bytes for the n nodes that it comes near.
class Grid::Search {
 public:
  /// A leg costs more than its length if it comes within `padding` cells sideways, or as many
  /// layers vertically, of breaking a limit. The grid must outlive the search.
  Search(const Grid& grid, double padding);

  /// Works for about a millisecond. False once `path` is final.
  bool advance();
  const GridPath& path() const { return path_; }

 private:
  struct Visit {
    float cost = HUGE_VALF;
    int parent = -1;
    bool closed = false;
  };
  static constexpr unsigned kPage = 1024;

  Visit& visit(unsigned number) {
    std::vector<Visit>& page = pages_[number / kPage];
    if (page.empty()) page.resize(kPage);
    return page[number % kPage];
  }
  void expand(int number);
  void trace_back();
  void add_corner();

  const Grid& grid_;
  double sideways_;
  MotionValidator padded_;
  int goal_;                               ///< One more node, off the grid.
  std::vector<std::vector<Visit>> pages_;  ///< Each is allocated when first used.
  using Entry = std::pair<double, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open_;
  GridPath path_;
  std::size_t corner_ = 0;  ///< The latest of `path_.corners`, among its nodes.
};

}  // namespace pathfront::astar
