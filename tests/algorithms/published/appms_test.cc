#include <gmock/gmock.h>

#include <set>

#include "algorithms/published/appms/ants.h"
#include "tests/algorithms/textbook.h"

namespace pathfront::test {
namespace {

using namespace appms;

TEST(Ants, PheromoneEvaporatesAndGrowsWhereTheExternalSetIsSparse) {
  // Scaled, the set is (0, 1), (0.3, 0.6) and (1, 0): its gaps are 0.5 and sqrt(0.85).
  const Population ants = population_of(columns_of({{100, 0}, {0, 10}, {50, 9}, {30, 6}}));
  Archive external_set(4);
  external_set.add(ants, least_crowded);
  Eigen::ArrayXf pheromone = array_of({1, 2, 3, 4});
  update_pheromone(pheromone, 0.7F, ants, external_set);
  expect_values(pheromone, {0.7F + 0.921954F, 1.4F + 0.5F, 2.1F, 2.8F + 0.5F});
}

TEST(Ants, EachGroupHasItsOwnSampleOfDifferentAnts) {
  BoxEngine engine = unit_square();
  const Slots ants = engine.draw_resident(130).slots;
  for (const Index size : {33, 50}) {
    const std::vector<Guide> guides = sample_guides(engine, ants, 2 * ants.cast<float>(), size);
    ASSERT_EQ(guides.size(), 3 * size);
    std::vector<std::set<Slot>> samples(3);
    for (Index i = 0; i < 3 * size; ++i) {
      const Guide guide = guides[i];
      EXPECT_EQ(guide.pheromone, 2 * guide.slot);
      // In the unit square a sketch is the genes themselves.
      const Columns both = engine.fetch(Eigen::Array2i(guide.slot, guide.sketch));
      EXPECT_TRUE(both.col(0).isApprox(both.col(1)));
      samples[i / size].insert(guide.slot);
    }
    EXPECT_THAT(samples, testing::Each(testing::SizeIs(size)));
    EXPECT_NE(samples[0], samples[1]);
  }
}

}  // namespace

}  // namespace pathfront::test
