#include "algorithms/guided/pilot.h"

#include <cmath>

#include "algorithms/guided/tailor.h"

namespace pathfront::guided {
namespace {

constexpr int kDraftSteps = 12;
constexpr int kRoundsADraftStep = 6;
constexpr Index kImprovements = 8;
constexpr int kRoundsAnImprovement = 3;

/// The first improvements are for the two ends of the front.
double caution_for(Index improvement, Random& random) {
  constexpr double kLeast = 0.01;
  constexpr double kMost = 100;
  if (improvement < 2) return 0;
  return improvement == 2 ? kMost : kLeast * std::pow(kMost / kLeast, random.uniform());
}

}  // namespace

Pilot::Pilot(const Problem& problem)
    : airspace_(problem),
      tailors_(problem.limits.terrain_along_legs && problem.spline_samples == 0),
      corners_(problem.points + 2),
      scout_(airspace_, tailors_) {
  if (tailors_) drafts_.push_back({{problem.start, problem.goal}});
}

Columns Pilot::explore(const Draw& draw) {
  std::optional<Scout::Find> find;
  Columns shapes(airspace_.problem().genes(), std::ssize(drafts_));
  parallel_for(shapes.cols() + 1, 1, [&](Index begin, Index end) {
    for (Index task = begin; task < end; ++task) {
      if (task == 0) {
        find = scout_.advance();
        continue;
      }
      Draft& draft = drafts_[task - 1];
      Random random(draw, task);
      develop(draft, random);
      const Tailor tailor(airspace_, draft.caution);
      Polyline line = draft.line;
      if (line.size() > corners_) tailor.thin(line, corners_);
      tailor.divide(line, corners_);
      shapes.col(task - 1) = shape_of(line);
    }
  });
  std::erase_if(drafts_, [](const Draft& draft) { return draft.age == kDraftSteps; });
  if (!find) return shapes;
  if (!tailors_) {
    Random random(draw);
    return sketches_of(find->route, random);
  }
  drafts_.push_back({std::move(find->route), find->caution});
  return shapes;
}

/// From few corners to all of them, since a polyline of few moves far in one round.
void Pilot::develop(Draft& draft, Random& random) const {
  const Tailor tailor(airspace_, draft.caution);
  const double grown = std::min(1.5 * ++draft.age / kDraftSteps, 1.0);
  tailor.thin(draft.line, grown < 1 ? draft.line.size() : corners_);
  const auto share = static_cast<std::size_t>(grown * grown * static_cast<double>(corners_));
  tailor.divide(draft.line, std::min(std::max(share, draft.line.size() * 5 / 4 + 1), corners_));
  if (draft.caution > 0) tailor.lift(draft.line);
  for (int round = 0; round < kRoundsADraftStep; ++round) tailor.refine(draft.line, random);
}

/// The route pulled taut, and flown at its own altitudes, at the highest and in between.
Columns Pilot::sketches_of(const Polyline& route, Random& random) const {
  constexpr Index kAltitudes = 3;
  const Problem& problem = airspace_.problem();
  Polyline line = route;
  if (random.chance(0.5)) Tailor(airspace_, 0).thin(line, line.size());
  Columns shapes = fitted_shape(problem, line).replicate(1, kAltitudes);
  for (Index point = 0; point < problem.points; ++point) {
    const Vec3 place = point_of(shapes.col(0), point);
    const double climbed =
        std::min(problem.start.z + airspace_.gradient() * horizontal_norm(place - problem.start),
                 problem.goal.z + airspace_.gradient() * horizontal_norm(place - problem.goal));
    const double highest = std::min(airspace_.band(airspace_.post_at(place)).high, climbed);
    shapes(3 * point + 2, 1) = static_cast<float>(std::lerp(place.z, highest, 0.3));
    shapes(3 * point + 2, 2) = static_cast<float>(std::lerp(place.z, highest, 0.9));
  }
  return shapes;
}

Index Pilot::best_for(const Elite& front, double caution) const {
  const auto objectives = front.members().objectives.leftCols(front.size());
  Eigen::ArrayXf costs = Eigen::ArrayXf::Zero(front.size());
  Index row = 0;
  for (const Objective& objective : airspace_.problem().objectives) {
    for (const auto& [term, weight] : objective.terms) {
      const double worth = term == Term::kTerrainRisk ? caution : term == Term::kLength ? 1 : 0;
      if (weight > 0) costs += static_cast<float>(worth / weight) * objectives.row(row).transpose();
    }
    ++row;
  }
  Index best = 0;
  costs.minCoeff(&best);
  return best;
}

Columns Pilot::improve(const Elite& front, const Draw& draw) const {
  const Columns& genes = front.members().genes;
  Columns shapes(genes.rows(), front.size() > 0 ? kImprovements : 0);
  parallel_for(shapes.cols(), 1, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      Random random(draw, i);
      const double caution = caution_for(i, random);
      const Tailor tailor(airspace_, caution);
      Polyline line = polyline_of(airspace_.problem(), genes.col(best_for(front, caution)));
      if (random.chance(0.3)) {  // Moves the idlest corners to where they may be of use.
        tailor.thin(line, corners_);
        tailor.divide(line, corners_);
      }
      if (caution > 0 && random.chance(0.3)) tailor.lift(line);
      for (int round = 0; round < kRoundsAnImprovement; ++round) tailor.refine(line, random);
      shapes.col(i) = shape_of(line);
    }
  });
  return shapes;
}

}  // namespace pathfront::guided
