#include "tests/support/property.h"

#include <gtest/gtest.h>
#include <rapidcheck.h>

namespace pathfront::test {

void for_all(int cases, const std::function<void(Random& random, int size)>& property) {
  const auto one_case = [&property] {
    const auto seed = *rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>()));
    const int size = *rc::gen::withSize([](int now) { return rc::gen::just(now); });
    SCOPED_TRACE(testing::Message() << "seed " << seed << ", size " << size);
    Random random(Draw{.seed = seed});
    property(random, size);
    return !testing::Test::HasFailure();
  };
  rc::detail::TestParams settings;
  settings.seed = 1;
  settings.maxSuccess = cases;
  const auto result = rc::detail::checkTestable(one_case, rc::detail::TestMetadata{}, settings);
  if (!result.is<rc::detail::SuccessResult>()) ADD_FAILURE() << rc::toString(result);
}

}  // namespace pathfront::test
