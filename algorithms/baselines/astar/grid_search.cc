#include "algorithms/baselines/astar/grid_search.h"

#include <algorithm>
#include <cmath>

namespace pathfront::astar {
namespace {

constexpr int kMostLayersAMove = 3;
/// The cost of a metre that is valid, but not with the padding.
constexpr double kUnpaddedCost = 3;
/// The goal is joined from nodes within so many cells over the ground.
constexpr double kGoalReach = 2;

Interval heights_of(const Problem& problem) {
  Interval heights = problem.altitude;
  if (problem.encoding == Encoding::kNavigation) {
    const Limits& limits = problem.limits;
    const double room =
        limits.max_height.value_or(limits.clearance + problem.straight_distance() / 4);
    heights = {problem.terrain->lowest(), problem.terrain->highest() + room};
  }
  heights.high = std::min(heights.high, problem.limits.ceiling.value_or(heights.high));
  return {std::min({heights.low, problem.start.z, problem.goal.z}),
          std::max({heights.high, problem.start.z, problem.goal.z})};
}

/// A step of the grid is not a leg of the final path, so turns and leg lengths are left to the fit.
Problem for_grid_steps(Problem problem) {
  problem.limits.leg.reset();
  problem.limits.min_turn_radius.reset();
  return problem;
}

Problem with_padding(Problem problem, double sideways, double vertical) {
  Slack& slack = problem.slack;
  slack.margin += sideways;
  for (double* height : {&slack.clearance, &slack.max_height, &slack.ceiling}) *height += vertical;
  return problem;
}

}  // namespace

BlockMaxima::BlockMaxima(const Terrain& terrain)
    : terrain_(terrain),
      columns_(terrain.columns() / kSide + 1),
      highest_(std::size_t{1} * columns_ * (terrain.rows() / kSide + 1), Terrain::kMissing) {
  static_assert(Terrain::kTileSide % kSide == 0, "a block is stored wholly or not at all");
  for (int row = 0; row < terrain.rows(); ++row) {
    const ColumnRange stored = terrain.stored_columns(row);
    for (int column = stored.begin; column < stored.end; ++column) {
      float& highest = highest_[row / kSide * columns_ + column / kSide];
      const bool first = row % kSide == 0 && column % kSide == 0;
      highest = std::max(first ? -Terrain::kMissing : highest, terrain.node(column, row));
    }
  }
}

double BlockMaxima::under(Vec3 from, Vec3 to) const {
  // A place on a grid line, or beyond the map, may be read from the cell on either side of it.
  const auto block = [](double place, double cell, int nodes, int side) {
    const double nearest = std::clamp(std::round(place / cell), 0.0, nodes - 1.0);
    return std::clamp(static_cast<int>(nearest) + side, 0, nodes - 1) / kSide;
  };
  const int west = block(std::min(from.x, to.x), terrain_.cell_x(), terrain_.columns(), -1);
  const int east = block(std::max(from.x, to.x), terrain_.cell_x(), terrain_.columns(), 1);
  const int south = block(std::min(from.y, to.y), terrain_.cell_y(), terrain_.rows(), -1);
  const int north = block(std::max(from.y, to.y), terrain_.cell_y(), terrain_.rows(), 1);
  float highest = -Terrain::kMissing;
  for (int row = south; row <= north; ++row) {
    for (int column = west; column <= east; ++column) {
      highest = std::max(highest, highest_[row * columns_ + column]);
    }
  }
  return highest;
}

Grid::Grid(const Problem& problem, int cells, int layers)
    : validator_(for_grid_steps(problem)),
      length_(problem),
      maxima_(problem.floor_or_terrain()),
      start_(problem.start),
      goal_(problem.goal),
      cell_(std::max(problem.terrain->width(), problem.terrain->depth()) / cells) {
  const Limits& limits = problem.limits;
  const auto [low, high] = heights_of(problem);
  if (high > low) {
    const double usual = (high - low) / layers;
    layer_ = usual;
    if (limits.max_climb) {
      layer_ = std::min(layer_, 0.99 * cell_ * std::tan(problem.enforced_angle(*limits.max_climb)));
    }
    if (limits.max_height) layer_ = std::min(layer_, (*limits.max_height - limits.clearance) / 4);
    layer_ = std::max(layer_, usual / 8);
  }

  const auto steps = [](double room, double step) {
    return std::max(static_cast<int>(room / step), 0);
  };
  first_ = {steps(start_.x, cell_), steps(start_.y, cell_), steps(start_.z - low, layer_)};
  size_ = {first_.column + 1 + steps(problem.terrain->width() - start_.x, cell_),
           first_.row + 1 + steps(problem.terrain->depth() - start_.y, cell_),
           first_.layer + 1 + steps(high - start_.z, layer_)};

  const double steepest = radians(limits.max_climb.value_or(180));
  for (int up = -kMostLayersAMove; up <= kMostLayersAMove; ++up) {
    for (int north = -1; north <= 1; ++north) {
      for (int east = -1; east <= 1; ++east) {
        const double run = cell_ * std::hypot(east, north);
        if (run == 0 && std::abs(up) != 1) continue;
        if (std::atan2(std::abs(up) * layer_, run) <= steepest) moves_.push_back({east, north, up});
      }
    }
  }
}

Grid::Node Grid::node_at(int number) const {
  return {number % size_.column, number / size_.column % size_.row,
          number / size_.column / size_.row};
}

Vec3 Grid::position(Node node) const {
  return start_ + Vec3{(node.column - first_.column) * cell_, (node.row - first_.row) * cell_,
                       (node.layer - first_.layer) * layer_};
}

bool Grid::holds(Node node) const {
  return node.column >= 0 && node.column < size_.column && node.row >= 0 && node.row < size_.row &&
         node.layer >= 0 && node.layer < size_.layer;
}

bool Grid::is_clear(const MotionValidator& validator, double sideways, Vec3 from, Vec3 to) const {
  if (!validator.is_valid(from, to, maxima_.under(from, to))) return false;
  const double run = horizontal_norm(to - from);
  if (sideways == 0 || run == 0) return true;
  const auto clears_ground = [&](Vec3 offset) {
    return validator.clears_ground(from + offset, to + offset,
                                   maxima_.under(from + offset, to + offset));
  };
  const Vec3 left = (sideways / run) * Vec3{from.y - to.y, to.x - from.x, 0};
  return clears_ground(left) && clears_ground(-1 * left);
}

Grid::Search::Search(const Grid& grid, double padding)
    : grid_(grid),
      sideways_(padding * grid.cell_),
      padded_(with_padding(grid.validator_.problem(), sideways_, padding * grid.layer_)),
      goal_(grid.size_.column * grid.size_.row * grid.size_.layer),
      pages_(goal_ / kPage + 1) {
  visit(grid.number_of(grid.first_)).cost = 0;
  open_.emplace(0, grid.number_of(grid.first_));
}

bool Grid::Search::advance() {
  constexpr int kNodesAtATime = 256;
  if (!path_.nodes.empty()) {
    if (corner_ + 1 < path_.nodes.size()) add_corner();
    return corner_ + 1 < path_.nodes.size();
  }
  for (int taken = 0; taken < kNodesAtATime && !open_.empty(); ++taken) {
    const int number = open_.top().second;
    if (number == goal_) {
      trace_back();
      break;
    }
    open_.pop();
    if (!std::exchange(visit(number).closed, true)) expand(number);
  }
  return !open_.empty();
}

void Grid::Search::expand(int number) {
  const Node node = grid_.node_at(number);
  const Vec3 from = grid_.position(node);
  const float so_far = visit(number).cost;
  const bool pads = sideways_ > 0;
  const auto relax = [&](int next, Vec3 to) {
    Visit& known = visit(next);
    if (known.closed) return;
    const double length = grid_.length_.travel_cost(from, to);
    auto cost = static_cast<float>(so_far + length);
    if (cost >= known.cost) return;
    if (!pads || !grid_.is_clear(padded_, sideways_, from, to)) {
      if (pads) cost = static_cast<float>(so_far + kUnpaddedCost * length);
      if (cost >= known.cost || !grid_.is_clear(grid_.validator_, 0, from, to)) return;
    }
    known = {cost, number};
    open_.emplace(cost + norm(grid_.goal_ - to), next);
  };
  for (const Node& move : grid_.moves_) {
    const Node next{node.column + move.column, node.row + move.row, node.layer + move.layer};
    if (grid_.holds(next)) relax(grid_.number_of(next), grid_.position(next));
  }
  if (horizontal_norm(grid_.goal_ - from) <= kGoalReach * grid_.cell_) relax(goal_, grid_.goal_);
}

void Grid::Search::trace_back() {
  path_.nodes = {grid_.goal_};
  for (int number = visit(goal_).parent; number >= 0; number = visit(number).parent) {
    path_.nodes.push_back(grid_.position(grid_.node_at(number)));
  }
  std::ranges::reverse(path_.nodes);
  path_.corners = {path_.nodes.front()};
}

void Grid::Search::add_corner() {
  const Polyline& nodes = path_.nodes;
  std::size_t to = nodes.size() - 1;
  while (to > corner_ + 1 && !grid_.is_clear(padded_, sideways_, nodes[corner_], nodes[to])) --to;
  path_.corners.push_back(nodes[to]);
  corner_ = to;
}

}  // namespace pathfront::astar
