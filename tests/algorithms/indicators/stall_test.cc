#include "algorithms/indicators/stall.h"

#include <gtest/gtest.h>

#include <array>

#include "tests/algorithms/textbook.h"

namespace pathfront::test {
namespace {

TEST(Stall, CountsFromTheLastGainOfAFeasibleFront) {
  StallTest test(2);
  test.observe(population_of(columns_of({{0, 0}}), std::array{1.0F}), 10);
  EXPECT_EQ(test.idle(1000), 0);
  test.observe(population_of(columns_of({{0, 1}, {1, 0}})), 20);
  test.observe(population_of(columns_of({{0, 1}, {2, 2}})), 30);  // A point is lost,
  test.observe(population_of(columns_of({{0, 1}, {1, 0}})), 40);  // and found again.
  EXPECT_EQ(test.idle(40), 20);
  test.observe(population_of(columns_of({{0.5F, 0.5F}})), 50);  // A gap is filled.
  EXPECT_EQ(test.idle(50), 0);
}

TEST(Stall, AddsUpSmallGains) {
  // Near 10, the range counts as 1, so a gain must exceed 0.0001.
  StallTest test(1);
  test.observe(population_of(columns_of({{10}})), 0);
  test.observe(population_of(columns_of({{9.99993F}})), 1);
  EXPECT_EQ(test.idle(1), 1);
  test.observe(population_of(columns_of({{9.99986F}})), 2);
  EXPECT_EQ(test.idle(2), 0);
}

}  // namespace
}  // namespace pathfront::test
