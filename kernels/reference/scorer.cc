#include "kernels/reference/scorer.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/parallel.h"
#include "kernels/reference/callbacks.h"
#include "kernels/reference/geometry.h"
#include "kernels/reference/path.h"

namespace pathfront::reference {
namespace {

/// Turns `from` towards `towards` by `angle` degrees, keeping the two at right angles.
void rotate(Vec3& from, Vec3& towards, double angle) {
  const double cosine = std::cos(radians(angle));
  const double sine = std::sin(radians(angle));
  const Vec3 turned = cosine * from + sine * towards;
  towards = cosine * towards - sine * from;
  from = turned;
}

void follow_navigation(const Problem& problem, std::span<const double> genes,
                       std::vector<Vec3>& points) {
  auto [ahead, left, up] = problem.departure_frame();
  for (int point = 0; point < problem.points; ++point) {
    rotate(ahead, left, genes[3 * point + 2]);
    rotate(ahead, up, genes[3 * point + 1]);
    points[point + 1] = points[point] + genes[3 * point] * ahead;
  }
}

}  // namespace

Scorer::Scorer(Problem problem)
    : problem_(std::move(problem)),
      limits_(problem_.active_limits()),
      basis_(spline_basis(problem_.points + 2, problem_.spline_samples)),
      points_(problem_.points + 2),
      samples_(basis_.size()),
      heights_(problem_.samples()) {
  if (problem_.needs_leg_clearance()) clearances_.resize(problem_.samples() - 1);
  points_.front() = problem_.start;
  points_.back() = problem_.goal;
  score_.objectives.resize(problem_.objectives.size());
  score_.violations.resize(limits_.size() + problem_.constraints.size());
  score_.failures.resize(score_.violations.size());
}

const std::vector<Vec3>& Scorer::trace(std::span<const double> genes) {
  if (problem_.encoding == Encoding::kNavigation) {
    follow_navigation(problem_, genes, points_);
  } else {
    for (int point = 0; point < problem_.points; ++point) {
      points_[point + 1] = {genes[3 * point], genes[3 * point + 1], genes[3 * point + 2]};
    }
  }
  for (const FixedPoint& point : problem_.fixed_points) points_[point.sample] = point.at;
  if (basis_.empty()) return points_;

  for (std::size_t i = 0; i < basis_.size(); ++i) {
    // Offsets from one of the points, so that a level path comes out exactly level.
    const SplineSample& blend = basis_[i];
    const Vec3 anchor = points_[blend.first];
    samples_[i] = anchor;
    for (int k = 1; k < blend.count; ++k) {
      samples_[i] = samples_[i] + blend.weights[k] * (points_[blend.first + k] - anchor);
    }
  }
  samples_.back() = problem_.goal;
  return samples_;
}

const Score& Scorer::score(std::span<const double> genes) {
  score_terms(genes);
  run_callbacks(problem_, genes, {&score_, 1});
  return score_;
}

const Score& Scorer::score_terms(std::span<const double> genes) {
  const std::vector<Vec3>& samples = trace(genes);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    heights_[i] = height_above(*problem_.terrain, samples[i]);
  }
  for (std::size_t i = 0; i < clearances_.size(); ++i) {
    clearances_[i] = leg_clearance(problem_.floor_or_terrain(), problem_.limits.clearance,
                                   samples[i], samples[i + 1]);
  }
  const Path path{problem_, points_, samples, heights_, clearances_, true};

  for (std::size_t i = 0; i < problem_.objectives.size(); ++i) {
    score_.objectives[i] = weighted_sum(path, problem_.objectives[i].terms);
  }
  score_.violation = 0;
  for (std::size_t i = 0; i < limits_.size(); ++i) {
    const Tally tally = check_limit(path, limits_[i]);
    const double depth = problem_.graded_violation ? tally.depth : 0;
    score_.failures[i] = tally.failures;
    score_.violations[i] = (tally.failures + depth) / std::max(tally.checks, 1);
    score_.violation += score_.violations[i];
  }
  std::size_t row = limits_.size();
  for (const Constraint& constraint : problem_.constraints) {
    const double part =
        constraint.callback
            ? 0
            : constraint_violation(problem_, constraint, weighted_sum(path, constraint.terms));
    score_.failures[row] = part > 0 ? 1 : 0;
    score_.violations[row++] = part;
    score_.violation += part;
  }
  return score_;
}

std::vector<Score> score_all(const Problem& problem, std::span<const double> genes) {
  constexpr std::ptrdiff_t kPathsPerTask = 16;
  const int each = problem.genes();
  std::vector<Score> scores(genes.size() / each);
  parallel_for(std::ssize(scores), kPathsPerTask, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    Scorer scorer(problem);
    for (std::ptrdiff_t i = begin; i < end; ++i) {
      scores[i] = scorer.score_terms(genes.subspan(i * each, each));
    }
  });
  run_callbacks(problem, genes, scores);
  return scores;
}

}  // namespace pathfront::reference
