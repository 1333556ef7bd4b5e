#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <string>

#include "kernels/gene_store.h"
#include "kernels/model/draw.h"
#include "kernels/model/search_space.h"
#include "kernels/model/variation.h"
#include "kernels/population.h"
#include "kernels/random.h"
#include "kernels/state_visitor.h"

namespace pathfront {

struct Screened;
struct Screening;

/// Who mates with whom: a column for each child, with the indices of its `parents_of(crossover)`
/// parents.
using Matings = Eigen::Array<Member, Eigen::Dynamic, Eigen::Dynamic>;

/// A request to an engine: make the genes of the first `count` individuals, and score them.
struct Batch {
  enum class Origin : std::uint8_t { kGiven, kDrawn, kBred };

  Origin origin = Origin::kGiven;
  Population* population = nullptr;
  Index count = 0;
  Draw draw;
  const Columns* parents = nullptr;  ///< With the next two, only for `kBred`.
  const Matings* matings = nullptr;
  Variation variation;
  Columns* failures = nullptr;  ///< If set, gets the number of failed checks of each limit.
};

/// What an engine has done so far. The counts are 0 unless it runs on a GPU.
struct EngineUsage {
  double seconds = 0;  ///< Inside its calls.
  std::int64_t launches = 0;
  std::int64_t bytes_to_device = 0;
  std::int64_t bytes_from_device = 0;
  double waiting_seconds =
      0;  ///< The part of `seconds` that went to other runs in shared launches.
};

/// Makes and scores whole batches of individuals, on a CPU or a GPU. To "draw" is to make them at
/// random, and to "breed" is to make them from parents. Algorithms see nothing else of a back end.
///
/// An engine never scores more than its budget. The individuals of a batch that lie beyond it get
/// the violation `kUnscored`, and so lose every comparison. Calls may throw `EngineError`, which
/// leaves only their output undefined. One thread at a time may call an engine.
///
/// There are two sets of calls. Those on genes in the host's memory are the simplest, and suit an
/// algorithm that has operators of its own. Those on resident populations (see `Population`) leave
/// the genes in the engine, so that only slots and scores cross the bus to a GPU.
class Engine {
 public:
  static constexpr float kUnscored = 1e30F;

  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  const SearchSpace& space() const { return space_; }
  /// The path problem behind the space, for algorithms that read the map; null if there is none.
  virtual const Problem* problem() const { return nullptr; }
  /// `cuda`, `cpu` or `reference`.
  virtual std::string name() const = 0;
  /// What it runs on: the device or the instruction set.
  virtual std::string hardware() const = 0;

  /// Scores genes for a search to start from. They take the first places of the next `draw` or
  /// `draw_resident`; if they are too many, an evenly spaced choice of them does.
  void start_from(Columns genes);
  /// All those individuals, for an algorithm that does not draw.
  const Population& warm_start() const { return warm_start_; }

  /// Random individuals, scored.
  Population draw(Index count);
  /// One scored child for each mating of columns of `parents`. Reuses the memory of `children`,
  /// which must not hold `parents`.
  void breed(const Columns& parents, const Matings& matings, const Variation& variation,
             Population& children);
  Population breed(const Columns& parents, const Matings& matings, const Variation& variation);
  /// Fills in the scores of `population.genes`, and on request the counts of failed checks.
  void score(Population& population, Columns* failures = nullptr);
  Population score(Columns genes);
  /// Scores individuals again that the budget has paid for before. It counts no evaluations.
  Population rescore(Columns genes);

  /// `draw`, as a resident population.
  Population draw_resident(Index count);
  /// `breed`, from resident parents to resident children.
  void breed(const Population& parents, const Matings& matings, const Variation& variation,
             Population& children);
  /// One scored, resident child for each column of `operands`.
  void make(const Move& move, const Operands& operands, Population& children, MoveTable table = {});
  /// The same without scoring, for vectors of genes that are not paths, such as velocities.
  Slots make_unscored(const Move& move, const Operands& operands, MoveTable table = {});
  /// Breeds and scores a whole generation, and returns only the children that an archive might
  /// keep. See kernels/screening.h.
  void screen(const Screening& screening, Screened& screened);
  /// Copies genes into the engine, and out of it.
  Slots put(const Columns& genes);
  Columns fetch(const Slots& slots);
  /// `population` with its genes on the host. One that is not resident is returned as it is.
  Population fetch(Population population);
  /// Frees the slots that `visit` does not show to its visitor, when enough may have become free.
  /// `run_search` calls it between steps.
  void reclaim_slots(const std::function<void(StateVisitor&)>& visit);
  /// Whether resident genes would be lost if the device failed.
  bool genes_on_device() const { return store_ && store_->on_device(); }

  /// A fresh stream of random numbers. `Random(draw, i)` then gives each part of a parallel loop
  /// its own numbers.
  Draw next_draw() { return {draw_.seed, draw_.flight, draw_.number++}; }
  /// The stream that `next_draw` will give.
  const Draw& upcoming_draw() const { return draw_; }
  Random random() { return Random(next_draw()); }

  std::int64_t evaluations() const { return evaluations_; }
  std::int64_t evaluations_left() const { return budget_ - evaluations_; }
  /// Caps `evaluations()`. There is no cap at first.
  void set_budget(std::int64_t evaluations) { budget_ = evaluations; }
  const EngineUsage& usage() const { return usage_; }
  /// The engine's part of a search's state: how many draws and evaluations it has made.
  void visit(StateVisitor& visitor) { visitor(draw_.number, evaluations_, warm_start_waits_); }

 protected:
  Engine(SearchSpace space, std::uint64_t seed, std::uint32_t flight);

  /// For an engine on a GPU to count in.
  EngineUsage& counted_usage() { return usage_; }

 private:
  /// Carries out a batch. It has at least one individual, and its arrays are already sized.
  virtual void run(const Batch& batch) = 0;

  /// Where resident genes are kept. By default that is on the host, and `run` does the scoring.
  virtual std::unique_ptr<GeneStore> make_store();

  void run_within_budget(Batch batch);
  /// At most `count` individuals of the warm start, the first time; none after that.
  Population take_warm_start(Index count);
  /// How many of these individuals the budget allows.
  Index affordable(Index count) const;
  GeneStore& store();
  /// Fills `slots` with free ones. If they do not fit on the device, all genes move to the host.
  void allocate(std::span<Slot> slots);
  void move_store_to_host(Index slots);

  SearchSpace space_;
  Draw draw_;
  std::int64_t evaluations_ = 0;
  std::int64_t budget_ = std::numeric_limits<std::int64_t>::max();
  EngineUsage usage_;
  std::unique_ptr<GeneStore> store_;
  SlotAllocator allocator_;
  Slot unscored_slot_ = 0;  ///< Holds the genes of every individual beyond the budget.
  Operands operands_;
  Population warm_start_;
  bool warm_start_waits_ = false;
};

}  // namespace pathfront
