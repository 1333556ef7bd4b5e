#include "tests/engines/vectors/vectors.h"

#include "tests/engines/suite/engine_suite.h"

namespace pathfront::test {
namespace {

TEST_P(EngineSuite, MatchesTheTestVectors) {
  std::string skipped;
  for (const std::string& name : vector_names()) {
    const std::optional<Vectors> vectors = load_vectors(name);
    if (!vectors) {
      skipped += " " + name;
      continue;
    }
    expect_engine_matches(*vectors, *engine_for(vectors->problem()));
    if (GetParam().backend == Backend::kReference) expect_scorer_matches(*vectors);
  }
  if (!skipped.empty()) GTEST_SKIP() << "PATHFRONT_DATA lacks the elevation files of" << skipped;
}

}  // namespace
}  // namespace pathfront::test
