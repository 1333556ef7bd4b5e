#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/flight/patterns.h"
#include "host/verification/verification.h"

namespace pathfront {

/// Chooses the climb-out or the approach at a site: the cheapest pattern that holds as flown. The
/// same scenario always gives the same one. Headings are in degrees from true north.
class ProcedureFinder {
 public:
  /// All three must outlive the finder.
  ProcedureFinder(const Scenario& scenario, const Problem& problem, const Site& site);

  std::optional<Procedure> on_heading(double heading) const;
  /// On any heading in steps of 5 degrees. In a wind, as nearly into it as the ground allows.
  std::optional<Procedure> best() const;

  /// For messages: the heading that would be best if nothing were in the way, what is in the way on
  /// a heading that does not do, and those that do, as in "120 to 165 and 300" (empty for none).
  double ideal_heading() const;
  std::string obstacle_on(double heading) const;
  std::string possible_headings() const;
  /// The part of the wind at the pad that blows from behind, in m/s.
  double tailwind_on(double heading) const;

 private:
  struct Candidate {
    double heading = 0;
    Pattern pattern;
  };

  Vec3 outward_on(double heading) const;
  bool has_wind() const;
  void add_candidates(double heading, std::vector<Candidate>& candidates) const;
  std::optional<Procedure> cheapest(std::vector<Candidate> candidates) const;
  Verdict check_legs(const Pattern& pattern, bool onward) const;
  std::string ground_in_the_way(Vec3 end) const;

  const Scenario& scenario_;
  const Problem& problem_;
  const Site& site_;
  PatternMaker maker_;
  Vec3 north_;  ///< True north at the pad, as a unit vector of the map.
  Vec3 wind_;   ///< At the pad, towards true east and north.
};

/// What a vehicle with wings does at a stop where it does not land: it circles for its hold, and
/// down and up again if the ground on the way from `previous` or to `next` is too steep. Moves the
/// stop into the cruise band. Returns false, and changes nothing, if a hold has no room to circle.
bool fit_to_wings(Stop& stop, Vec3 previous, Vec3 next, const Scenario& scenario,
                  const Problem& problem);

}  // namespace pathfront
