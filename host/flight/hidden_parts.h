#pragma once

#include <map>
#include <utility>
#include <vector>

#include "host/verification/verification.h"

namespace pathfront {

/// The parts of a mission's legs that are hidden from the radio. A leg is checked in pieces, and
/// once for each way of flying it, so parts that meet or overlap are joined.
class HiddenParts {
 public:
  /// Takes a breach of `Limit::kRadio` whose `leg` is an item.
  void add(Breach part);

  /// Whether a part on the way to the same item must rise about as far, or farther.
  bool covers(const Breach& breach) const;

  /// By item, and then as they were found.
  std::vector<Breach> parts() const;

 private:
  std::map<std::pair<int, int>, std::vector<Breach>> by_item_;
};

}  // namespace pathfront
