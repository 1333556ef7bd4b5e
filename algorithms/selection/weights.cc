#include "algorithms/selection/weights.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "algorithms/selection/keys.h"
#include "algorithms/selection/neighbours.h"
#include "kernels/parallel_lists.h"

namespace pathfront {
namespace {

/// The most divisions whose lattice has no more than `room` points; 0 if none has.
Index finest_lattice(Index objectives, Index room) {
  Index divisions = 0;
  for (Index points = objectives; points <= room;) {
    ++divisions;
    points = points * (objectives + divisions) / (divisions + 1);
  }
  return divisions;
}

/// Writes the simplex lattice with `divisions` steps along an edge into `directions`, from column
/// `at` on. It is scaled by `size` about the centre of the simplex. Returns the next free column.
Index write_lattice(Index divisions, float size, Columns& directions, Index at) {
  if (divisions == 0) return at;
  const Index last = directions.rows() - 1;
  const float margin = (1 - size) / static_cast<float>(directions.rows());
  Eigen::ArrayXf steps = Eigen::ArrayXf::Zero(directions.rows());
  steps[0] = static_cast<float>(divisions);
  while (true) {
    directions.col(at++) = margin + size * steps / static_cast<float>(divisions);
    Index giver = last - 1;
    while (giver >= 0 && steps[giver] == 0) --giver;
    if (giver < 0) return at;
    const float rest = steps[last];
    steps[last] = 0;
    steps[giver] -= 1;
    steps[giver + 1] = rest + 1;
  }
}

/// Cuts the unit interval at the points of Roberts's additive sequence, and takes the pieces.
void write_sequence(Columns& directions, Index at) {
  const Index objectives = directions.rows();
  double ratio = 2;  // Converges to the root of x^objectives = x + 1.
  for (int round = 0; round < 40; ++round)
    ratio = std::pow(1 + ratio, 1.0 / static_cast<double>(objectives));
  std::vector<double> cuts(objectives + 1, 0);
  cuts.back() = 1;
  for (double number = 1; at < directions.cols(); ++at, ++number) {
    for (Index i = 1; i < objectives; ++i)
      cuts[i] = std::fmod(0.5 + number / std::pow(ratio, i), 1);
    std::ranges::sort(cuts);
    for (Index i = 0; i < objectives; ++i)
      directions(i, at) = static_cast<float>(cuts[i + 1] - cuts[i]);
  }
}

}  // namespace

Columns even_directions(Index objectives, Index count) {
  if (objectives == 1) return Columns::Ones(1, count);
  Columns directions = Eigen::MatrixXf::Identity(objectives, count);
  if (count > objectives) {
    const Index divisions = finest_lattice(objectives, count);
    Index laid = write_lattice(divisions, 1, directions, 0);
    if (divisions < objectives) {
      laid = write_lattice(finest_lattice(objectives, count - laid), 0.5F, directions, laid);
    }
    write_sequence(directions, laid);
  }
  return directions.max(kLeastWeight);
}

Columns weights_towards(const Columns& directions) {
  Columns weights(directions.rows(), directions.cols());
  for_each_item(weights.cols(), [&](Member i) {
    float sum = 0;
    for (Index row = 0; row < weights.rows(); ++row) {
      sum += weights(row, i) = 1 / std::max(directions(row, i), kLeastWeight);
    }
    for (Index row = 0; row < weights.rows(); ++row) weights(row, i) /= sum;
  });
  return weights;
}

Neighbourhoods::Neighbourhoods(const Columns& weights, Index size)
    : size_(std::min(size, weights.cols())), starts_(weights.cols()) {
  constexpr Index kSearchesForAThread = 256;
  constexpr Index kMostForATree = 2000;
  const auto off_the_line = [&](Index begin, Index end) {
    const auto part = weights.middleCols(begin, end - begin);
    return ((part.row(0) + part.row(1) - 1).abs() > 1e-5F).count();
  };
  if (weights.rows() == 2 && weights.cols() > kMostForATree &&
      reduce_ranges(weights.cols(), off_the_line, std::plus<>()) == 0) {
    find_on_a_line(weights);
    return;
  }
  members_.resize(size_ * weights.cols());
  const Neighbours neighbours(weights);
  parallel_for(weights.cols(), kSearchesForAThread, [&](Index begin, Index end) {
    std::vector<Neighbour> others(size_ - 1);
    for (auto member = static_cast<Member>(begin); member < end; ++member) {
      neighbours.nearest(&weights(0, member), others, member);
      starts_[member] = member * size_;
      Member* const own = &members_[starts_[member]];
      own[0] = member;
      std::ranges::transform(others, own + 1, &Neighbour::member);
    }
  });
}

/// Weight vectors of two objectives lie on a line, so a neighbourhood is a window of their order.
void Neighbourhoods::find_on_a_line(const Columns& weights) {
  members_ = ascending_order(weights.row(0));
  const auto at = [&](Index place) { return weights(0, members_[place]); };
  parallel_for(weights.cols(), kItemsForAThread, [&](Index begin, Index end) {
    Index first = std::max<Index>(begin - size_, 0);  // Of the window, which only ever moves on.
    for (Index place = begin; place < end; ++place) {
      while (first + size_ < weights.cols() &&
             (first + size_ <= place || at(first + size_) - at(place) < at(place) - at(first))) {
        ++first;
      }
      starts_[members_[place]] = first;
    }
  });
}

float boundary_intersection(const float* weight, const float* point, Index objectives) {
  constexpr float kPenalty = 5;
  const Eigen::Map<const Eigen::VectorXf> direction(weight, objectives);
  const Eigen::Map<const Eigen::VectorXf> offset(point, objectives);
  const float along = offset.dot(direction) / direction.squaredNorm();
  return std::abs(along) * direction.norm() + kPenalty * (offset - along * direction).norm();
}

ReferenceLines::ReferenceLines(Index objectives, Index count)
    : units_(even_directions(objectives, count).matrix().colwise().normalized()),
      nearest_(units_) {}

std::vector<Association> ReferenceLines::associate(const Columns& points) const {
  constexpr Index kSearchesForAThread = 512;
  std::vector<Association> associations(points.cols());
  parallel_for(points.cols(), kSearchesForAThread, [&](Index begin, Index end) {
    Eigen::VectorXf direction(points.rows());
    for (Index i = begin; i < end; ++i) {
      // Among unit vectors the nearest is the one at the least angle.
      const auto point = points.col(i).matrix();
      direction = point;
      direction.normalize();
      Neighbour nearest;
      nearest_.nearest(direction.data(), {&nearest, 1});
      const auto unit = units_.col(nearest.member).matrix();
      const float along = point.dot(unit);
      associations[i] = {nearest.member, along, (point - along * unit).norm()};
    }
  });
  return associations;
}

std::vector<Member> fill_niches(std::span<const Member> candidates,
                                std::span<const Association> associations,
                                std::vector<Member> niche_counts, Index count, Random& random) {
  // A candidate's turn is the niche count that its line has when it is taken. Sorting by turn
  // therefore always serves the emptiest line.
  using Turn = std::pair<Member, Member>;
  std::vector<Turn> turns;
  turns.reserve(candidates.size());
  for (const Member member : candidates)
    turns.emplace_back(niche_counts[associations[member].line]++, member);
  random.shuffle(turns);
  std::ranges::stable_sort(turns, {}, &Turn::first);
  std::vector<Member> taken(count);
  for (Index i = 0; i < count; ++i) taken[i] = turns[i].second;
  return taken;
}

}  // namespace pathfront
