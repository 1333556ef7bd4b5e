#include "kernels/engine.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "kernels/cpu/cpu_engine.h"
#include "kernels/parallel_lists.h"
#include "kernels/reference/callbacks.h"
#include "kernels/screening.h"

namespace pathfront {
namespace {

template <class Array>
auto span_of(Array& slots) {
  return std::span(slots.data(), static_cast<std::size_t>(slots.size()));
}

void require_rows(const char* what, Index rows, Index expected) {
  if (rows != expected) {
    throw std::invalid_argument(fmt::format("{}: {} rows, not {}", what, rows, expected));
  }
}

void require_finite(const Columns& genes) {
  if (std::isfinite(genes.sum())) return;
  for (Index i = 0; i < genes.size(); ++i) {
    if (std::isfinite(genes(i))) continue;
    throw std::invalid_argument(fmt::format("gene {} of individual {} is {}", i % genes.rows(),
                                            i / genes.rows(), genes(i)));
  }
}

void require_matings(const Matings& matings, const Variation& variation, Index parents) {
  if (matings.cols() == 0) return;
  require_rows("matings", matings.rows(), parents_of(variation.crossover));
  const auto count_strays = [&](Index begin, Index end) {
    Member strays = 0;
    for (Index i = begin; i < end; ++i) strays += matings(i) < 0 || matings(i) >= parents ? 1 : 0;
    return strays;
  };
  if (reduce_ranges(matings.size(), count_strays, std::plus<>()) > 0) {
    throw std::invalid_argument(fmt::format("matings name parents {} to {}, but there are {}",
                                            matings.minCoeff(), matings.maxCoeff(), parents));
  }
}

/// Makes the individuals from `scored` on lose every comparison.
void mark_unscored(Population& population, Index scored) {
  const Index beyond = population.size() - scored;
  if (beyond == 0) return;
  // The batch's worst objectives leave every ideal point and range as it was.
  Eigen::ArrayXf worst = Eigen::ArrayXf::Constant(population.objectives.rows(), Engine::kUnscored);
  if (scored > 0) worst = population.objectives.leftCols(scored).rowwise().maxCoeff();
  population.objectives.rightCols(beyond).colwise() = worst;
  population.violations.rightCols(beyond) = Engine::kUnscored;
  population.violation.tail(beyond) = Engine::kUnscored;
}

void add_callback_scores(const Engine& engine, const Batch& batch) {
  if (const Problem* problem = engine.problem()) reference::run_callbacks(*problem, batch);
}

/// Adds the time for which it exists to a total.
class ScopedTimer {
 public:
  explicit ScopedTimer(double& seconds) : seconds_(seconds) {}
  ScopedTimer(const ScopedTimer&) = delete;
  ScopedTimer& operator=(const ScopedTimer&) = delete;
  ~ScopedTimer() { seconds_ += std::chrono::duration<double>(Clock::now() - begun_).count(); }

 private:
  using Clock = std::chrono::steady_clock;

  double& seconds_;
  Clock::time_point begun_ = Clock::now();
};

class SlotMarker final : public StateVisitor {
 public:
  explicit SlotMarker(SlotAllocator& allocator) : allocator_(allocator) {}

 private:
  void visit_bytes(void* /*data*/, std::size_t /*size*/) override {}
  void visit_slots(Slots& held) override { allocator_.mark(span_of(held)); }

  SlotAllocator& allocator_;
};

}  // namespace

Engine::Engine(SearchSpace space, std::uint64_t seed, std::uint32_t flight)
    : space_(std::move(space)), draw_{.seed = seed, .flight = flight} {}

void Engine::start_from(Columns genes) {
  warm_start_ = score(std::move(genes));
  warm_start_waits_ = true;
}

Population Engine::take_warm_start(Index count) {
  if (!std::exchange(warm_start_waits_, false)) return {};
  std::vector<Member> members(std::min(count, warm_start_.size()));
  const Index gaps = std::max<Index>(std::ssize(members) - 1, 1);
  for (Index i = 0; i < std::ssize(members); ++i) {
    members[i] = static_cast<Member>(i * (warm_start_.size() - 1) / gaps);
  }
  return pick(warm_start_, members);
}

Population Engine::draw(Index count) {
  const Population given = take_warm_start(count);
  Population drawn;
  drawn.resize(space_, count - given.size());
  run_within_budget({.origin = Batch::Origin::kDrawn, .population = &drawn, .draw = next_draw()});
  if (given.size() > 0) drawn = merge(given, drawn);
  return drawn;
}

void Engine::breed(const Columns& parents, const Matings& matings, const Variation& variation,
                   Population& children) {
  if (matings.cols() > 0) require_rows("parents", parents.rows(), space_.genes());
  require_matings(matings, variation, parents.cols());
  children.resize(space_, matings.cols());
  run_within_budget({.origin = Batch::Origin::kBred,
                     .population = &children,
                     .draw = next_draw(),
                     .parents = &parents,
                     .matings = &matings,
                     .variation = variation});
}

Population Engine::breed(const Columns& parents, const Matings& matings,
                         const Variation& variation) {
  Population children;
  breed(parents, matings, variation, children);
  return children;
}

void Engine::score(Population& population, Columns* failures) {
  if (population.size() > 0) require_rows("genes", population.genes.rows(), space_.genes());
  require_finite(population.genes);
  population.resize(space_, population.size());
  if (failures != nullptr) failures->setZero(space_.limits, population.size());
  run_within_budget({.population = &population, .failures = failures});
}

Population Engine::score(Columns genes) {
  Population population{.genes = std::move(genes)};
  score(population);
  return population;
}

Population Engine::rescore(Columns genes) {
  const std::int64_t counted = std::exchange(evaluations_, evaluations_ - genes.cols());
  try {
    return score(std::move(genes));
  } catch (...) {
    evaluations_ = counted;
    throw;
  }
}

Population Engine::draw_resident(Index count) {
  Population given = take_warm_start(count);
  Population drawn;
  make({Move::Kind::kDraw}, Operands(0, count - given.size()), drawn);
  if (given.size() > 0) {
    given.slots = put(given.genes);
    given.resize_resident(space_, given.size());
    drawn = merge(given, drawn);
  }
  return drawn;
}

void Engine::breed(const Population& parents, const Matings& matings, const Variation& variation,
                   Population& children) {
  if (!parents.resident()) return breed(parents.genes, matings, variation, children);
  require_matings(matings, variation, parents.size());
  operands_.resize(matings.rows(), matings.cols());
  for_each_item(matings.size(), [&](Index i) { operands_(i) = parents.slots[matings(i)]; });
  make({Move::Kind::kBreed, variation}, operands_, children);
  if (operands_.size() >= kHugeList) operands_ = Operands();
}

void Engine::make(const Move& move, const Operands& operands, Population& children,
                  MoveTable table) {
  children.resize_resident(space_, operands.cols());
  const Draw draw = next_draw();
  const std::span<Slot> targets = span_of(children.slots).first(affordable(children.size()));
  allocate(targets);
  children.slots.tail(children.size() - std::ssize(targets)) = unscored_slot_;
  if (!targets.empty()) {
    const ScopedTimer timer(usage_.seconds);
    store_->run({move, draw, &operands, targets, &children, table});
  }
  evaluations_ += std::ssize(targets);
  mark_unscored(children, std::ssize(targets));
}

Slots Engine::make_unscored(const Move& move, const Operands& operands, MoveTable table) {
  Slots made(operands.cols());
  // Encoding takes no stream, so that looking at a search's best routes does not change its course.
  const Draw draw = move.kind == Move::Kind::kEncodeShape ? draw_ : next_draw();
  allocate(span_of(made));
  const ScopedTimer timer(usage_.seconds);
  if (made.size() > 0) store_->run({move, draw, &operands, span_of(made), nullptr, table});
  return made;
}

void Engine::screen(const Screening& screening, Screened& screened) {
  const Index count = affordable(screening.children);
  Slots targets(std::min(count, screening.niches()));
  allocate(span_of(targets));
  const ScreeningBatch batch{screening, next_draw(), count, span_of(targets), screened};
  if (count == 0) {
    screened = {};
    return;
  }
  const auto carry_out = [&] {
    const ScopedTimer timer(usage_.seconds);
    return store_->screen(batch);
  };
  if (!carry_out()) {
    move_store_to_host(allocator_.end());
    carry_out();
  }
  evaluations_ += count;
}

Slots Engine::put(const Columns& genes) {
  if (genes.cols() > 0) require_rows("genes", genes.rows(), space_.genes());
  require_finite(genes);
  Slots slots(genes.cols());
  allocate(span_of(slots));
  const ScopedTimer timer(usage_.seconds);
  if (slots.size() > 0) store_->write(span_of(slots), genes);
  return slots;
}

Columns Engine::fetch(const Slots& slots) {
  Columns genes(space_.genes(), slots.size());
  const ScopedTimer timer(usage_.seconds);
  if (slots.size() > 0) store().read(span_of(slots), genes);
  return genes;
}

Population Engine::fetch(Population population) {
  if (population.resident()) population.genes = fetch(std::exchange(population.slots, {}));
  return population;
}

void Engine::reclaim_slots(const std::function<void(StateVisitor&)>& visit) {
  if (!allocator_.wants_sweep()) return;
  allocator_.begin_marking();
  allocator_.mark({&unscored_slot_, 1});
  SlotMarker marker(allocator_);
  visit(marker);
  allocator_.sweep();
}

std::unique_ptr<GeneStore> Engine::make_store() {
  return make_batch_store(space_, [this](const Batch& batch) {
    run(batch);
    add_callback_scores(*this, batch);
  });
}

void Engine::run_within_budget(Batch batch) {
  Population& population = *batch.population;
  batch.count = affordable(population.size());
  if (batch.count > 0) {
    const ScopedTimer timer(usage_.seconds);
    run(batch);
    add_callback_scores(*this, batch);
  }
  evaluations_ += batch.count;
  if (batch.origin != Batch::Origin::kGiven) {
    population.genes.rightCols(population.size() - batch.count).colwise() = space_.lower;
  }
  mark_unscored(population, batch.count);
}

Index Engine::affordable(Index count) const {
  return std::clamp<std::int64_t>(budget_ - evaluations_, 0, count);
}

GeneStore& Engine::store() {
  if (store_) return *store_;
  // Callbacks need the genes of every individual, so those then stay on the host.
  const bool on_host = problem() != nullptr && problem()->has_callbacks();
  store_ = on_host ? Engine::make_store() : make_store();
  allocate({&unscored_slot_, 1});
  store_->write({&unscored_slot_, 1}, space_.lower);
  return *store_;
}

void Engine::allocate(std::span<Slot> slots) {
  GeneStore& present = store();
  const Index needed = allocator_.end_after(std::ssize(slots));
  if (!present.reserve(needed)) move_store_to_host(needed);
  allocator_.take(slots);
}

void Engine::move_store_to_host(Index slots) {
  std::unique_ptr<GeneStore> on_host = Engine::make_store();
  on_host->reserve(slots);
  Slots all(allocator_.end());
  std::iota(all.begin(), all.end(), 0);
  on_host->write(span_of(all), fetch(all));
  store_ = std::move(on_host);
}

}  // namespace pathfront
