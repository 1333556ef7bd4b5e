#include "tests/engines/suite/engine_suite.h"

namespace pathfront::test {
namespace {

std::vector<EngineOptions> host_engines() {
  std::vector<EngineOptions> engines = {{.backend = Backend::kReference}};
  for (const std::string& name : cpu_instruction_sets()) {
    engines.push_back({.backend = Backend::kCpu, .instruction_set = name});
  }
  return engines;
}

INSTANTIATE_TEST_SUITE_P(Host, EngineSuite, testing::ValuesIn(host_engines()), engine_label);

}  // namespace
}  // namespace pathfront::test
