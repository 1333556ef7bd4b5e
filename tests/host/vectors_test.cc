#include "tests/support/vectors.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "kernels/backends.h"
#include "kernels/engine.h"

namespace pathfront::test {
namespace {

class TestVectors : public testing::TestWithParam<std::string> {};

TEST_P(TestVectors, MatchOnEveryEngine) {
  const std::optional<Vectors> vectors = load_vectors(GetParam());
  if (!vectors) GTEST_SKIP() << "PATHFRONT_DATA lacks the elevation file";
  expect_scorer_matches(*vectors);

  for (const BackendStatus& status : backend_statuses()) {
    if (!status.usable) continue;
    const Backend backend = backend_named(status.name);
    for (const std::string& set :
         backend == Backend::kCpu ? cpu_instruction_sets() : std::vector<std::string>(1)) {
      const EngineOptions options{.backend = backend, .instruction_set = set};
      expect_engine_matches(*vectors, *make_engine(vectors->problem(), options));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(BuiltIn, TestVectors, testing::ValuesIn(vector_names()),
                         [](const auto& test) {
                           std::string name = test.param;
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

}  // namespace
}  // namespace pathfront::test
