#pragma once

#include <vector>

#include "algorithms/guided/elite.h"
#include "algorithms/guided/scout.h"
#include "algorithms/guided/shapes.h"

namespace pathfront::guided {

/// The part of the search that reads the map. It proposes shapes, and an engine judges them.
///
/// For a polyline whose limits hold along its legs, it finds routes through several passes, tailors
/// each, and goes on to tailor the best so far. For other paths it sketches a few routes.
class Pilot {
 public:
  explicit Pilot(const Problem& problem);
  Pilot(const Pilot&) = delete;
  Pilot& operator=(const Pilot&) = delete;

  /// Whether it is still finding routes, or shaping new ones.
  bool exploring() const { return !scout_.finished() || !drafts_.empty(); }
  /// Some ten milliseconds of that, which may yield no shape.
  Columns explore(const Draw& draw);
  bool tailors() const { return tailors_; }
  /// If it `tailors()`: members of `front` made better for random trades of length against risk.
  Columns improve(const Elite& front, const Draw& draw) const;

 private:
  struct Draft {
    Polyline line;
    double caution = 0;
    int age = 0;
  };

  void develop(Draft& draft, Random& random) const;
  Columns sketches_of(const Polyline& route, Random& random) const;
  Index best_for(const Elite& front, double caution) const;

  Airspace airspace_;
  bool tailors_;
  std::size_t corners_;  ///< Of a path, with its ends.
  Scout scout_;
  std::vector<Draft> drafts_;
};

}  // namespace pathfront::guided
