#pragma once

#include <span>
#include <vector>

#include "kernels/model/problem.h"
#include "kernels/model/spline.h"
#include "kernels/reference/geometry.h"

namespace pathfront::reference {

/// The scores of one path. The last two lists follow `Problem::limit_names()`.
struct Score {
  std::vector<double> objectives;
  double violation = 0;
  std::vector<double> violations;
  std::vector<int> failures;

  bool feasible() const { return violation == 0; }
};

/// Scores one path at a time in plain double arithmetic that shares no code with the fast engines.
/// Every route that is handed out is scored again by it. What it returns is valid until its next
/// call.
class Scorer {
 public:
  explicit Scorer(Problem problem);

  const Problem& problem() const { return problem_; }
  /// The samples of the path, from the start to the goal.
  const std::vector<Vec3>& trace(std::span<const double> genes);
  /// Calls each callback on this one path; `score_all` is quicker for many.
  const Score& score(std::span<const double> genes);
  /// The same without the callbacks: their objectives are 0, and their constraints hold.
  const Score& score_terms(std::span<const double> genes);

 private:
  Problem problem_;
  std::vector<Limit> limits_;
  SplineBasis basis_;
  std::vector<Vec3> points_;
  std::vector<Vec3> samples_;
  std::vector<double> heights_;
  std::vector<LegClearance> clearances_;
  Score score_;
};

/// The scores of many paths, whose genes follow one another. It uses several threads, and then
/// calls the callbacks on this one, with whole batches. Throws `CallbackError`.
std::vector<Score> score_all(const Problem& problem, std::span<const double> genes);

}  // namespace pathfront::reference
