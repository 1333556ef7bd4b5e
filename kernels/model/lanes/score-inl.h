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

/// Runs the terms and limits that are on. `with_arcs` is `problem.limits.arcs`, which a caller may
/// pass as a constant.
PF_LANES void score_path(const Path& path, const ScoreArrays& scores, std::ptrdiff_t individual,
                         bool with_arcs) {
  const PackedProblem& problem = path.problem;
  float* objective = scores.objectives + individual * problem.objective_count;
  float sum = 0;
  for (int i = 0; i < problem.term_count; ++i) {
    const PackedTerm term = problem.terms[i];
    sum += term.weight * term_value(path, term.term);
    if (!term.ends_objective) continue;
    if (first_lane()) *objective = sum;
    ++objective;
    sum = 0;
  }

  float violation = 0;
  for (int i = 0; i < problem.limit_count; ++i) {
    const Tally tally = check_limit(path, problem.active_limits[i], with_arcs);
    const float part = tally.violation(problem.limits.graded);
    violation += part;
    if (!first_lane()) continue;
    const std::ptrdiff_t place = individual * problem.limit_count + i;
    scores.violations[place] = part;
    if (scores.failures != nullptr) scores.failures[place] = static_cast<float>(tally.failures);
  }
  if (first_lane()) scores.violation[individual] = violation;
}
