#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "host/io/entry.h"
#include "host/io/number.h"
#include "tests/support/errors.h"

namespace pathfront {
namespace {

TEST(Quantity, IsConvertedToMetresAndSeconds) {
  EXPECT_DOUBLE_EQ(quantity_value("", "400ft", Quantity::kLength), 121.92);
  EXPECT_DOUBLE_EQ(quantity_value("", " 1.5 NM ", Quantity::kLength), 2778);
  EXPECT_DOUBLE_EQ(quantity_value("", "1e2", Quantity::kLength), 100);
  EXPECT_DOUBLE_EQ(quantity_value("", "36kt", Quantity::kSpeed), 18.52);
  EXPECT_DOUBLE_EQ(quantity_value("", "54km/h", Quantity::kSpeed), 15);
  EXPECT_DOUBLE_EQ(quantity_value("", "500fpm", Quantity::kSpeed), 2.54);
  EXPECT_DOUBLE_EQ(quantity_value("", "2.5min", Quantity::kTime), 150);
}

TEST(Quantity, NeedsAUnitOfItsOwnKind) {
  for (const char* text : {"", "ft", "25kt", "5ft6", "1,200ft", "4 00ft", "1e308km", "inf"}) {
    EXPECT_EQ(parse_quantity(text, Quantity::kLength), std::nullopt) << text;
  }
  EXPECT_EQ(test::input_error_of([] { quantity_value("--hold", "2m", Quantity::kTime); }),
            "--hold must be a number, in s or followed by min or h; got '2m'");
}

TEST(Quantity, OfAScenarioIsHeldToItsRangeOnceConverted) {
  const TomlValue document = parse_toml("low = '300ft'\nhigh = '0.2km'", "f");
  const Entry root(document, "f");
  EXPECT_DOUBLE_EQ(root["low"].quantity(Quantity::kLength, {.high = 100}), 91.44);
  EXPECT_THAT(
      test::input_error_of([&] { root["high"].quantity(Quantity::kLength, {.high = 100}); }),
      testing::HasSubstr("is over the limit of 100"));
}

}  // namespace
}  // namespace pathfront
