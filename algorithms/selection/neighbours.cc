#include "algorithms/selection/neighbours.h"

#include <algorithm>
#include <limits>
#include <nanoflann.hpp>
#include <utility>

#include "algorithms/selection/distinct_points.h"

namespace pathfront {
namespace neighbour_search {

/// The distinct points ("sites"), as nanoflann reads them, and the members that are left at each.
struct Sites {
  explicit Sites(const Columns& points) : site_of(points.cols()), place_of(points.cols()) {
    DistinctPoints distinct;
    distinct.arrange(points, all_members(points.cols()));
    positions.resize(points.rows(), distinct.size());
    members.reserve(points.cols());
    ranges.resize(distinct.size());
    for (Member site = 0; site < distinct.size(); ++site) {
      positions.col(site) = points.col(distinct.first_at(site));
      ranges[site].begin = static_cast<Member>(members.size());
      for (const Member member : distinct.members_at(site)) {
        site_of[member] = site;
        place_of[member] = static_cast<Member>(members.size());
        members.push_back(member);
      }
      ranges[site].end = static_cast<Member>(members.size());
    }
  }

  std::size_t kdtree_get_point_count() const { return positions.cols(); }
  float kdtree_get_pt(Index site, Index axis) const { return positions(axis, site); }
  template <class Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }

  struct Range {
    Member begin;
    Member end;
  };

  Columns positions;
  std::vector<Range> ranges;  ///< Each site's part of `members`.
  std::vector<Member> members;
  std::vector<Member> site_of;
  std::vector<Member> place_of;  ///< In `members`.
};

/// The nearest members so far, in order. nanoflann dictates the names.
struct NearestSoFar {
  bool full() const { return found == buffer.size(); }

  float worstDist() const {  // NOLINT(readability-identifier-naming)
    return full() ? buffer.back().squared_distance : std::numeric_limits<float>::infinity();
  }

  bool addPoint(float distance, Index site) {  // NOLINT(readability-identifier-naming)
    const auto [begin, end] = sites.ranges[site];
    for (Member place = begin; place < end && distance < worstDist(); ++place) {
      if (sites.members[place] == except) continue;
      found = std::min(found + 1, buffer.size());
      std::size_t at = found - 1;
      for (; at > 0 && buffer[at - 1].squared_distance > distance; --at)
        buffer[at] = buffer[at - 1];
      buffer[at] = {distance, sites.members[place]};
    }
    return worstDist() > 0;
  }

  void sort() const {}  // They are in order already.

  const Sites& sites;
  std::span<Neighbour> buffer;
  Member except;
  std::size_t found = 0;
};

}  // namespace neighbour_search

using neighbour_search::NearestSoFar;
using neighbour_search::Sites;

struct Neighbours::Tree {
  static constexpr std::size_t kLeaf = 12;

  explicit Tree(const Columns& points)
      : sites(points), index(static_cast<int>(points.rows()), sites, {kLeaf}) {}

  Sites sites;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, Sites>, Sites> index;
};

Neighbours::Neighbours(const Columns& points) : tree_(std::make_unique<Tree>(points)) {}
Neighbours::Neighbours(Neighbours&& other) noexcept = default;
Neighbours& Neighbours::operator=(Neighbours&& other) noexcept = default;
Neighbours::~Neighbours() = default;

std::span<Neighbour> Neighbours::nearest(const float* point, std::span<Neighbour> buffer,
                                         Member except) const {
  if (buffer.empty()) return buffer;
  NearestSoFar nearest{tree_->sites, buffer, except};
  tree_->index.findNeighbors(nearest, point, {});
  return buffer.first(nearest.found);
}

void Neighbours::remove(Member member) {
  Sites& sites = tree_->sites;
  const Member last = sites.members[--sites.ranges[sites.site_of[member]].end];
  sites.members[sites.place_of[member]] = last;
  sites.place_of[last] = sites.place_of[member];
}

}  // namespace pathfront
