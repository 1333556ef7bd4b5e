#include "algorithms/selection/reference_lines.h"

#include <algorithm>
#include <utility>

#include "algorithms/selection/weights.h"
#include "kernels/parallel.h"

namespace pathfront {

ReferenceLines::ReferenceLines(Index objectives, Index count)
    : units_(even_directions(objectives, count).matrix().colwise().normalized()),
      nearest_(units_) {}

std::vector<Attachment> ReferenceLines::attach(const Columns& points) const {
  constexpr Index kSearchesForAThread = 512;
  std::vector<Attachment> attachments(points.cols());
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
      attachments[i] = {nearest.member, along, (point - along * unit).norm()};
    }
  });
  return attachments;
}

std::vector<Member> fill_niches(std::span<const Member> candidates,
                                std::span<const Attachment> attachments, std::vector<Member> held,
                                Index count, Random& random) {
  // A candidate's turn comes when every line holds as many as its own does before it.
  using Turn = std::pair<Member, Member>;
  std::vector<Turn> turns;
  turns.reserve(candidates.size());
  for (const Member member : candidates)
    turns.emplace_back(held[attachments[member].line]++, member);
  random.shuffle(turns);
  std::ranges::stable_sort(turns, {}, &Turn::first);
  std::vector<Member> taken(count);
  for (Index i = 0; i < count; ++i) taken[i] = turns[i].second;
  return taken;
}

}  // namespace pathfront
