#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "algorithms/algorithm.h"
#include "algorithms/guided/elite.h"
#include "algorithms/guided/moves.h"
#include "algorithms/guided/shortcuts.h"

namespace pathfront::guided {

/// The part of the search that needs no map. Rovers each keep to one trade between the objectives
/// and yield only to their own children, so they stay in different valleys. Shortcuts look for
/// narrow gaps. The elite takes the best of all children, and breeds more of them as the budget
/// runs out. A generation is O(population).
class Evolution {
 public:
  /// Draws and scores the first rovers.
  Evolution(Engine& engine, Index population);

  /// Scores shapes from elsewhere. Each is offered to the elite, the shortcuts and one rover.
  void adopt(Engine& engine, Columns shapes);
  void breed(Engine& engine, const Progress& progress);

  const Elite& elite() const { return elite_; }
  /// In the engine's genes: the elite, and while none is feasible, the rovers nearly as good.
  Population best() const;

 private:
  /// Where a child's parent is from.
  enum Stock : std::uint8_t { kRovers, kShortcuts, kElite, kStocks };
  struct Birth {
    Stock stock = kRovers;
    int move = 0;
  };

  /// The share of the children that are not the elite's.
  double roving_share(const Progress& progress) const;
  Stock choose_stock(double roving, Random& random) const;
  /// How an individual suits a rover's trade. Less is better.
  std::pair<float, float> rating(Index rover, const Population& among, Index individual) const;
  /// Replaces a rover by a better individual, and says by how much it was better.
  float challenge(Index rover, const Population& among, Index individual);
  Family rover_family(Index rover, Random& random) const;
  Family front_family(const Elite& front, Random& random) const;
  void close_batch();

  Coding coding_;
  Moves moves_;
  Elite elite_;
  Shortcuts shortcuts_;
  Population rovers_;
  Columns trades_;  ///< The weights of each rover's objectives.
  Population children_;
  std::vector<Birth> births_;
  std::array<MoveOdds, kStocks> odds_;
  Index adopted_ = 0;
};

}  // namespace pathfront::guided
