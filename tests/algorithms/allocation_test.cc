#include <gtest/gtest.h>

#include <atomic>
#include <cstddef>
#include <limits>

#include "algorithms/registry.h"
#include "tests/algorithms/textbook.h"

namespace {

std::atomic<std::size_t> least_noted = std::numeric_limits<std::size_t>::max();
std::atomic<bool> noted = false;

}  // namespace

// The linker sends this program's calls of malloc, and so Eigen's, through here.
// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" void* __real_malloc(std::size_t bytes);
extern "C" void* __wrap_malloc(std::size_t bytes) {
  if (bytes >= least_noted) noted = true;
  return __real_malloc(bytes);
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

namespace pathfront::test {
namespace {

/// So many that five individuals outweigh any scratch that the selection takes.
constexpr int kManyGenes = 1000;

/// How many of 40 generations take new memory for the genes of five individuals or more.
int generations_that_allocate(std::string_view name, const Settings& settings) {
  BoxEngine engine(zdt1(kManyGenes));
  const auto algorithm = algorithm_named(name).start(engine, settings);
  constexpr int kGenerations = 40;
  least_noted = 5 * sizeof(float) * kManyGenes;
  int generations = 0;
  for (int i = 0; i < kGenerations; ++i) {
    noted = false;
    engine.reclaim_slots([&](StateVisitor& visitor) { algorithm->visit(visitor); });
    algorithm->step(engine, {engine.evaluations(), 100'000, static_cast<double>(i) / kGenerations});
    generations += noted ? 1 : 0;
  }
  least_noted = std::numeric_limits<std::size_t>::max();
  return generations;
}

TEST(Allocation, OnlyTheStartOfAStageTakesMemoryForGenes) {
  // The first generation, and the two in which a late archive first fills its two buffers.
  constexpr int kFirstUses = 3;
  for (const char* name :
       {"nsga2", "guided", "moead-aawa", "appms", "nmopso", "tskac-nsga2", "tscea"}) {
    EXPECT_LE(generations_that_allocate(name, {40}), kFirstUses) << name;
  }
  // This baseline builds its populations anew, which shows that the count can rise.
  EXPECT_EQ(generations_that_allocate("dpcpra", {40}), 40);
}

}  // namespace
}  // namespace pathfront::test
