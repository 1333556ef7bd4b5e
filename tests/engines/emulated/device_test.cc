// What stays on a device, what its engines share, and how a device is chosen.

#include <gmock/gmock.h>

#include <latch>
#include <thread>

#include "algorithms/driver.h"
#include "algorithms/registry.h"
#include "host/planning/devices.h"
#include "host/study/runner.h"
#include "kernels/cuda/chunk_limit.h"
#include "kernels/cuda/cuda_engine.h"
#include "kernels/error.h"
#include "tests/engines/suite/engine_suite.h"
#include "tests/host/small_scenarios.h"
#include "tests/simulator/simulator.h"
#include "tests/support/files.h"

namespace pathfront::test {
namespace {

using simulator::counters;
using simulator::machine;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

class CudaDevice : public testing::Test {
 protected:
  void SetUp() override { simulator::reset(); }
  void TearDown() override { simulator::reset(); }

  static SearchResult search(const Problem& problem, EngineOptions options, Index population = 10,
                             std::int64_t evaluations = 60) {
    options.backend = Backend::kCuda;
    return run_search(*make_engine(problem, options), algorithm_named("nsga2"),
                      {.population = population}, {.evaluations = evaluations});
  }
  static void expect_same(const Population& a, const Population& b) {
    ASSERT_EQ(a.size(), b.size());
    EXPECT_TRUE((a.genes == b.genes).all());
    EXPECT_TRUE((a.objectives == b.objectives).all());
    EXPECT_TRUE((a.violation == b.violation).all());
  }
  /// The back end that `auto` takes, and its reason if it gives one.
  static std::string choice_of_auto(EngineOptions options) {
    std::string reason;
    options.on_gpu_passed_over = [&reason](const std::string& why) { reason = ": " + why; };
    const std::string name = make_engine(level_problem(), options)->name();
    return name + reason;
  }
};

TEST_F(CudaDevice, AChildCostsTheBusOnlyItsSlotsAndScores) {
  for (const Index batch : {0, 20}) {  // On each kind of kernel.
    const auto engine = make_engine(level_problem(), {.backend = Backend::kCuda, .batch = batch});
    const Population parents = engine->draw_resident(20);
    const simulator::Counters before = counters();
    const EngineUsage usage = engine->usage();
    Population children;
    engine->breed(parents, Matings::Zero(2, 20), {}, children);

    const std::int64_t up = 20 * (2 + 1) * sizeof(Slot);
    const std::int64_t down = (children.objectives.size() + children.violations.size()) * 4;
    EXPECT_EQ(counters().bytes_to_device - before.bytes_to_device, up);
    EXPECT_EQ(counters().bytes_from_device - before.bytes_from_device, down);
    EXPECT_EQ(engine->usage().bytes_to_device - usage.bytes_to_device, up);
    EXPECT_EQ(engine->usage().bytes_from_device - usage.bytes_from_device, down);
    EXPECT_EQ(engine->usage().launches - usage.launches, counters().launches - before.launches);
    EXPECT_EQ(counters().spinning_waits, before.spinning_waits);
  }
}

TEST_F(CudaDevice, GenesSurviveTheGrowthOfTheStore) {
  const auto engine = make_engine(level_problem(), {.backend = Backend::kCuda, .chunk = 64});
  const Columns genes = Columns::Random(3, 40);
  const Slots slots = engine->put(genes);
  const std::int64_t moved = counters().bytes_within_device;
  engine->put(Columns::Zero(3, 300));
  EXPECT_GT(counters().bytes_within_device, moved);
  EXPECT_TRUE((engine->fetch(slots.reverse()) == genes.rowwise().reverse()).all());
}

TEST_F(CudaDevice, AFurtherRunAllocatesNothingAndDoesNotUploadTheTerrain) {
  Problem problem = level_problem();
  const auto level_square = [] {
    return std::make_shared<Terrain>(200, 200, 1, 1, std::vector<float>(40'000, 0));
  };
  problem.terrain = level_square();
  search(problem, {.seed = 1, .batch = 10});
  const simulator::Counters first = counters();
  EXPECT_GT(first.bytes_to_device, 200 * 200 * 4);
  search(problem, {.seed = 2, .batch = 10});
  EXPECT_EQ(counters().allocations, first.allocations);
  EXPECT_LT(counters().bytes_to_device - first.bytes_to_device, 4000);

  const auto loaded_first = std::exchange(problem.terrain, level_square());  // The same map again.
  search(problem, {.seed = 3, .batch = 10});
  EXPECT_EQ(counters().allocations, first.allocations);
  EXPECT_LT(counters().bytes_to_device - first.bytes_to_device, 2 * 4000);
  EXPECT_EQ(counters().spinning_waits, 0);
}

TEST_F(CudaDevice, ANewTerrainIsNotMistakenForOneThatHasGone) {
  for (const float height : {0.0F, 30.0F, 0.0F}) {  // The path flies at 20 m.
    Problem problem = level_problem();
    problem.terrain = level_ground_but(5, 1, height);
    const auto engine = make_engine(problem, {.backend = Backend::kCuda});
    EXPECT_EQ(engine->score(Eigen::Array3f(50, 10, 20)).feasible(0), height < 20);
  }
}

TEST_F(CudaDevice, APopulationThatOutgrowsTheDeviceMovesToTheHost) {
  Problem problem = level_problem();
  problem.points = 40;  // 480 bytes an individual.
  const Population expected = search(problem, {}, 60, 180).best;
  simulator::reset();
  machine().memory = 64'000;
  const auto engine = make_engine(problem, {.backend = Backend::kCuda});
  const SearchResult result =
      run_search(*engine, algorithm_named("nsga2"), {.population = 60}, {.evaluations = 180});
  EXPECT_EQ(result.failure, "");
  EXPECT_FALSE(engine->genes_on_device());
  expect_same(result.best, expected);
}

TEST_F(CudaDevice, SlotsThatAreFilledOnlyInPartCanMoveToTheHost) {
  Problem problem = level_problem();
  problem.points = 40;
  machine().memory = 128'000;
  const auto engine = make_engine(problem, {.backend = Backend::kCuda});
  const Population ants = engine->draw_resident(4);
  const Slots sketches = engine->make_unscored({Move::Kind::kSketch}, ants.slots.transpose());
  ASSERT_TRUE(engine->genes_on_device());
  const Columns genes = engine->fetch(ants.slots);
  engine->put(Columns::Zero(genes.rows(), 300));
  EXPECT_FALSE(engine->genes_on_device());
  EXPECT_TRUE((engine->fetch(ants.slots) == genes).all());
  EXPECT_TRUE(engine->fetch(sketches).allFinite());
}

TEST_F(CudaDevice, TheKernelsForSharedLaunchesAgreeWithTheOthers) {
  Random random(Draw{});
  for (int size = 10; size < 16; ++size) {
    const Problem problem = random_problem(random, size);
    const Population single = make_engine(problem, {.backend = Backend::kCuda})->draw(9);
    const Population shared =
        make_engine(problem, {.backend = Backend::kCuda, .batch = 9})->draw(9);
    EXPECT_TRUE(shared.genes.isApprox(single.genes));
    EXPECT_TRUE(shared.objectives.isApprox(single.objectives));
    EXPECT_TRUE(shared.violations.isApprox(single.violations));
  }
}

TEST_F(CudaDevice, GatheredRunsOfDifferentProblemsEndAsTheyDoAlone) {
  constexpr int kRuns = 6;
  Random random(Draw{});
  const std::array problems = {level_problem(), random_problem(random, 12),
                               random_problem(random, 20)};
  const auto run = [&](int i, LaunchGroup* group) {
    const auto seed = static_cast<std::uint64_t>(i);
    return search(problems[i % 3], {.seed = seed, .batch = 4 + i, .group = group}, 4 + i, 20).best;
  };
  LaunchGroup group(kRuns);
  std::latch all_have_turns(kRuns);
  std::array<Population, kRuns> gathered;
  {
    std::array<std::jthread, kRuns> threads;
    for (int i = 0; i < kRuns; ++i) {
      threads[i] = std::jthread([&, i] {
        const LaunchGroup::Turn turn(group);
        all_have_turns.arrive_and_wait();
        gathered[i] = run(i, &group);
      });
    }
  }
  EXPECT_EQ(group.counts().paths, kRuns * 20);
  EXPECT_EQ(group.counts().launches, counters().kernels["shared_scoring_kernel"].launches);
  for (int i = 0; i < kRuns; ++i) expect_same(gathered[i], run(i, nullptr));
}

TEST_F(CudaDevice, AStudySharesLaunchesAndEndsAlikeOnOneDeviceAndOnThree) {
  machine().devices = 3;
  const TemporaryFolder folder;
  folder.write("hill.toml", kHillScenario);
  const Study study = read_study(folder
                                     .write("study.toml", R"(runs = 6
population = 8
evaluations = 64
scenarios = "hill.toml"
algorithms = ["nsga2", "nsga3"])")
                                     .string());
  const auto perform = [&](const char* out, const char* devices, int threads) {
    ScenarioCache cache(study);
    PlanOptions options{.threads = threads, .backend = Backend::kCuda};
    name_devices(devices_value("--device", devices), options);
    return lead_study(cache, folder / out, {.plan = options});
  };
  const StudyRuns one = perform("one", "0", 1);
  EXPECT_LT(counters().allocations, 7);  // A slab, a pipeline's two buffers, the map's layouts.
  EXPECT_EQ(one.gpu.shared.paths, 12 * 64);
  EXPECT_GT(one.gpu.shared.paths, 2 * 8 * one.gpu.shared.launches);
  const StudyRuns three = perform("three", "all", 2);
  EXPECT_EQ(counters().launches_by_device.size(), 3);
  const auto timeless = [](RunRecord record) {
    record.seconds = 0;
    return record_text(record, "");
  };
  for (int run = 0; run < study.size(); ++run) {
    EXPECT_EQ(one.records[run]->failure, "");
    EXPECT_GT(one.records[run]->seconds, 0);
    EXPECT_EQ(timeless(*one.records[run]), timeless(*three.records[run]));
  }
}

TEST_F(CudaDevice, ListsOfDevicesAreChecked) {
  machine() = {.devices = 3, .busy_device = 1};
  EXPECT_THAT(devices_value("--device", "all"), ElementsAre(0, 2));
  EXPECT_THAT(devices_value("--device", "2,0"), ElementsAre(2, 0));
  for (const char* bad : {"0,0", "0,", ",1", "-1", "gpu"}) {
    EXPECT_THAT([&] { devices_value("--device", bad); },
                ThrowsMessage<InputError>(HasSubstr("--device")));
  }
  EXPECT_THAT([] { make_engine(level_problem(), {.backend = Backend::kCuda, .device = 3}); },
              ThrowsMessage<InputError>(HasSubstr("no device 3")));
}

TEST_F(CudaDevice, IsUsableOnlyWithAContextAndItsKernels) {
  machine().busy_device = 0;
  EXPECT_FALSE(cuda_status(0).usable);
  EXPECT_TRUE(cuda_status(1).usable);
  simulator::reset();
  machine().no_kernel_image = 1;
  EXPECT_THAT(cuda_status(0).detail, HasSubstr("loading the scoring kernel"));
}

TEST_F(CudaDevice, AutoGoesByTheWorkAndSaysWhyItPassesOverAGpu) {
  const EngineOptions large{.batch = 100'000, .evaluations = 1'000'000'000};
  EXPECT_EQ(choice_of_auto(large), "cuda");
  EXPECT_THAT(choice_of_auto({.batch = 100'000, .evaluations = 100'000}), HasSubstr("little work"));
  EXPECT_THAT(choice_of_auto({.batch = 500, .evaluations = 10'000'000}), HasSubstr("little work"));
  EXPECT_EQ(choice_of_auto({.batch = 500, .evaluations = 10'000'000, .runs = 1000}), "cuda");
  simulator::reset();
  machine().busy_device = 0;
  EXPECT_THAT(choice_of_auto(large), HasSubstr("cpu: "));
  machine().driver = 11040;
  EXPECT_THAT(choice_of_auto({.batch = 20}), HasSubstr("update the driver"));
  machine().driver = 0;
  EXPECT_EQ(choice_of_auto(large), "cpu");
}

TEST_F(CudaDevice, UnderAWatchdogABatchStartsWithASmallChunk) {
  machine().watchdog = 1;
  const auto engine = make_engine(level_problem(), {.backend = Backend::kCuda});
  const Columns genes = Columns::Random(3, 2100);
  const Slots slots = engine->put(genes);
  EXPECT_EQ(counters().launches, 1 + 2);  // The first is for the store's own slot.
  EXPECT_TRUE((engine->fetch(slots) == genes).all());
}

TEST(ChunkLimit, FollowsTheMeasuredPace) {
  cuda::ChunkLimit limit(0, true);
  limit.observe(2048, 0.001);
  EXPECT_EQ(limit.by_time(), 4 * 2048);
  limit.observe(10, 0.001);
  EXPECT_EQ(limit.by_time(), 4 * 2048);
  limit.observe(8000, 0.8);
  EXPECT_EQ(limit.by_time(), 1000);
}

}  // namespace
}  // namespace pathfront::test
