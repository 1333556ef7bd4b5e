// An individual is scored in three steps: `lay_out`, `read_ground` and `score_path`. An engine may
// take several paths through each step in turn.

PF_LANES void read_ground(Path& path) {
  // The threats go first: they leave the ground in the cache, and clear chunks that are far above
  // it.
  const PackedProblem& problem = path.problem;
  if (problem.needs_terrain_threat) path.sums.terrain_threat = terrain_threat(path);
  for (int i = 0; i < problem.term_count; ++i) {
    if (problem.terms[i].term == Term::kPointThreat) path.sums.point_threat = point_threat(path);
  }
  measure_heights(path);
}

PF_LANES void store_violation(const ScoreArrays& scores, std::ptrdiff_t place, float violation,
                              int failures) {
  if (!first_lane()) return;
  scores.violations[place] = violation;
  if (scores.failures != nullptr) scores.failures[place] = static_cast<float>(failures);
}

PF_LANES float constraint_violation(const PackedConstraint& constraint, float sum) {
  const float excess = sum > constraint.high ? sum - constraint.high : constraint.low - sum;
  return excess > 0 ? excess * constraint.per_excess + kTiny : 0;
}

/// Runs the terms and limits that are on. `with_arcs` is `problem.limits.arcs`, which a caller may
/// pass as a constant.
PF_LANES void score_path(const Path& path, const ScoreArrays& scores, std::ptrdiff_t individual,
                         bool with_arcs) {
  const PackedProblem& problem = path.problem;
  float* objective = scores.objectives + individual * problem.objective_count;
  float violation = 0;
  float sum = 0;
  for (int i = 0; i < problem.term_count; ++i) {
    const PackedTerm& term = problem.terms[i];
    sum += term.weight * term_value(path, term.term);
    if (term.ends == PackedTerm::Ends::kObjective) {
      if (first_lane()) *objective = sum;
      ++objective;
      sum = 0;
    } else if (term.ends == PackedTerm::Ends::kConstraint) {
      const float part = constraint_violation(problem.constraints[term.constraint], sum);
      const int row = problem.first_constraint + term.constraint;
      store_violation(scores, individual * problem.limit_count + row, part, part > 0 ? 1 : 0);
      violation += part;
      sum = 0;
    }
  }

  for (int i = 0; i < problem.first_constraint; ++i) {
    const Tally tally = check_limit(path, problem.active_limits[i], with_arcs);
    const float part = tally.violation(problem.limits.graded);
    violation += part;
    store_violation(scores, individual * problem.limit_count + i, part, tally.failures);
  }
  if (first_lane()) scores.violation[individual] = violation;
}
