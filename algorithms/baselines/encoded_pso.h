#pragma once

#include "algorithms/algorithm.h"
#include "algorithms/selection/weighted_sum.h"
#include "algorithms/variation/move.h"
#include "algorithms/variation/swarm.h"

namespace pathfront {

/// Converts between genes and their positions, from -1 to 1, within their ranges.
class GenePositions {
 public:
  explicit GenePositions(const SearchSpace& space)
      : half_((space.upper - space.lower) / 2),
        middle_(space.lower + half_),
        scale_((half_ > 0).select(half_.inverse(), 0)) {}

  auto of(const Genes& genes) const { return ((genes - middle_) * scale_).max(-1).min(1); }
  template <class Positions>
  auto genes_at(const Positions& positions) const {
    return middle_ + half_ * positions;
  }

 private:
  Eigen::ArrayXf half_;
  Eigen::ArrayXf middle_;
  Eigen::ArrayXf scale_;
};

/// PSO on a weighted sum, in other coordinates than the genes. The swarm stores each coordinate
/// mapped linearly onto the range of a gene, which changes nothing in how it flies.
///
/// `Coordinates` is constructed from an engine and settings. Its `encode(engine, columns)` turns
/// genes into coordinates in place, and `decode` turns them back. `kReflects` says whether a
/// velocity reverses at a bound.
template <class Coordinates>
class EncodedPso final : public Algorithm {
 public:
  EncodedPso(Engine& engine, const Settings& settings)
      : schedule_(settings),
        coordinates_(engine, settings),
        decoded_(engine.draw(settings.population)),
        bests_(decoded_),
        swarm_(engine, encoded(engine, decoded_)),
        sum_(settings, decoded_) {}

  void step(Engine& engine, const Progress& progress) override {
    PsoCoefficients coefficients = schedule_.at(progress.share);
    coefficients.reflect = Coordinates::kReflects;
    swarm_.move(engine, coefficients, Leaders(swarm_.bests.slots[sum_.best_of(bests_)]));

    decoded_.genes = engine.fetch(swarm_.particles.slots);
    coordinates_.decode(engine, decoded_.genes);
    engine.score(decoded_);
    for (Index i = 0; i < bests_.size(); ++i) {
      if (sum_.rank_key(decoded_, i) >= sum_.rank_key(bests_, i)) continue;
      bests_.assign(i, decoded_, i);
      swarm_.bests.slots[i] = swarm_.particles.slots[i];
    }
  }

  Population best() const override { return sum_.best_individual(bests_); }
  Population current_population() const override { return decoded_; }
  void visit(StateVisitor& visitor) override { visitor(decoded_, bests_, swarm_, sum_); }

 private:
  /// The coordinates of a population on the host, as a resident one.
  Population encoded(Engine& engine, Population population) const {
    coordinates_.encode(engine, population.genes);
    population.slots = engine.put(population.genes);
    population.resize_resident(engine.space(), population.size());
    return population;
  }

  PsoSchedule schedule_;
  Coordinates coordinates_;
  Population decoded_;
  Population bests_;
  Swarm swarm_;  ///< Its genes are coordinates, and its scores are not updated.
  WeightedSum sum_;
};

}  // namespace pathfront
