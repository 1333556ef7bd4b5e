#pragma once

#include <string>
#include <vector>

#include "host/scenario/scenario.h"

namespace pathfront {

/// The part of a path between two fixed points, as a problem of its own.
struct Segment {
  Problem problem;
  int first_sample = 0;  ///< Where it starts among the samples of the whole path.

  int last_sample() const { return first_sample + problem.points + 1; }
  /// Where its genes start among those of the whole path.
  int first_gene() const { return 3 * first_sample; }
};

/// Each run of free points, in order. Two fixed points that follow one another have a fixed leg
/// between them, and the segments on either side hold the limits on corners against it. A problem
/// without fixed points is its own only segment.
std::vector<Segment> segments_of(const Problem& problem);

/// For a message, as in " from stop 2 to the end". Empty for a flight without stops.
std::string describe_segment(const Flight& flight, const Segment& segment);

}  // namespace pathfront
