#include <gmock/gmock.h>

#include "tests/fuzz/readers.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

namespace pathfront::test {
namespace {

TEST(FuzzCorpus, EachInputIsAcceptedOrRefusedAsItsNameSays) {
  const std::filesystem::path corpus = source_file("tests/fuzz/corpus");
  ASSERT_THAT(listing(corpus), testing::Not(testing::IsEmpty()));
  for (const std::string& name : listing(corpus)) {
    SCOPED_TRACE(name);
    EXPECT_EQ(reader_accepts(contents(corpus / name)), !name.starts_with("bad-"));
  }
}

}  // namespace
}  // namespace pathfront::test
