#include "kernels/random.h"

#include <gmock/gmock.h>

#include <array>

namespace pathfront {
namespace {

TEST(Random, GivesThePublishedPhiloxWords) {
  // The known-answer vectors of Salmon et al.: all zeros, and the digits of pi.
  EXPECT_THAT(random_block({}, 0, 0),
              testing::ElementsAre(0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8));
  EXPECT_THAT(random_block({0x299f31d0a4093822, 0x03707344, 0x13198a2e}, 0x85a308d3, 0x243f6a88),
              testing::ElementsAre(0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1));
}

TEST(Random, UniformNumbersExcludeBothEnds) {
  EXPECT_EQ(to_uniform(0), 0x1p-24F);
  EXPECT_EQ(to_uniform(0xFFFFFFFF), 1 - 0x1p-24F);
}

TEST(Random, HasTheMomentsOfItsDistributions) {
  constexpr int kDraws = 30'000;
  Random random(Draw{.seed = 1});
  std::array<int, 3> thirds{};
  double squares = 0;
  for (int i = 0; i < kDraws; ++i) {
    ++thirds.at(random.below(3));
    const double normal = random.normal();
    squares += normal * normal;
  }
  for (const int third : thirds) EXPECT_NEAR(third, kDraws / 3.0, 300);
  EXPECT_NEAR(squares / kDraws, 1, 0.03);
}

}  // namespace
}  // namespace pathfront
