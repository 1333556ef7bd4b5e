// Checkpoints, warm starts, the stall test and the callback, through `plan_routes` and the program.

#include <gmock/gmock.h>

#include <fstream>
#include <thread>

#include "algorithms/registry.h"
#include "host/io/output_files.h"
#include "host/planning/planner.h"
#include "host/results/csv.h"
#include "kernels/error.h"
#include "tests/host/small_scenarios.h"
#include "tests/support/program.h"

namespace pathfront::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

/// Stands for `kill -9`: unlike an interruption, it lets nothing more be saved.
struct Killed {};

class LongRun : public testing::Test {
 protected:
  PlanOptions checkpointed(double every = 1e-9) const {
    return {.backend = Backend::kCpu, .checkpoint_every = every, .checkpoint_folder = path("")};
  }
  PlanOptions resuming() const { return {.checkpoint_folder = path(""), .resume = true}; }
  std::filesystem::path path(const std::string& name) const { return folder_.path() / name; }

  /// Nothing if the plan was killed, after it had reported so many generations.
  static std::optional<Plan> plan_until(const Scenario& scenario, PlanOptions options,
                                        int reports) {
    options.on_progress = [&reports](const PlanProgress&) {
      if (reports-- == 0) throw Killed();
    };
    try {
      return plan_routes(scenario, options);
    } catch (const Killed&) {
      return std::nullopt;
    }
  }

  /// All of a plan but its times.
  static std::string without_times(Plan plan) {
    for (FlightPlan& flight : plan.flights) {
      for (Snapshot& snapshot : flight.history) snapshot.seconds = 0;
    }
    return front_csv(plan) + history_csv(plan) + std::to_string(plan.evaluations);
  }

  void expect_refusal(const Scenario& scenario, const PlanOptions& options, const char* why) const {
    EXPECT_THAT([&] { plan_routes(scenario, options); }, ThrowsMessage<InputError>(HasSubstr(why)));
  }

  TemporaryFolder folder_;
  Scenario hill_ = small_scenario(kHillScenario);
};

TEST_F(LongRun, AFleetThatIsKilledAgainAndAgainEndsAsAnUnbrokenOne) {
  // The second flight must go round the first, so it has reviews and further searches.
  const Scenario fleet = small_scenario(kHeadOnScenario);
  const std::string unbroken = without_times(plan_routes(fleet, {.backend = Backend::kCpu}));
  for (const auto& [every, reports] : {std::pair{1e-9, 7}, {1e6, 85}}) {
    std::optional<Plan> plan = plan_until(fleet, checkpointed(every), 0);
    int kills = 0;
    for (; !plan && kills < 100; ++kills) plan = plan_until(fleet, resuming(), reports);
    ASSERT_TRUE(plan);
    EXPECT_GT(kills, 1);
    EXPECT_TRUE(std::filesystem::exists(path("checkpoint/flight-2-search-2.bin")));
    EXPECT_EQ(without_times(*plan), unbroken);
    EXPECT_EQ(without_times(plan_until(fleet, resuming(), 0).value()), unbroken);
  }
}

TEST_F(LongRun, ACallbackStopsThePlanWhichKeepsItsRoutesAndCanGoOn) {
  PlanOptions options = checkpointed(1e6);
  Individuals last;
  options.on_front = [&last](const PlanProgress& now, const Individuals& front) {
    last = front;
    return now.evaluations >= 600;
  };
  const Plan stopped = plan_routes(hill_, options);
  EXPECT_EQ(stopped.outcome, Outcome::kStopped);
  EXPECT_EQ(stopped.evaluations, 600);
  ASSERT_EQ(last.size(), std::ssize(stopped.flights[0].routes));
  EXPECT_THAT(stopped.flights[0].routes.at(0).genes,
              testing::ElementsAreArray(last.genes.data(), last.genes.rows()));
  // Five generations are left.
  EXPECT_EQ(without_times(plan_until(hill_, resuming(), 5).value()),
            without_times(plan_routes(hill_, {.backend = Backend::kCpu})));
}

TEST_F(LongRun, AResumedPlanGetsOnlyTheTimeThatWasLeft) {
  PlanOptions options = checkpointed();
  options.time_limit = 0.4;
  options.on_front = [](const PlanProgress& now, const Individuals&) { return now.share >= 0.5; };
  const Plan stopped = plan_routes(hill_, options);
  options = resuming();
  options.on_progress = [](const PlanProgress& now) { EXPECT_GE(now.share, 0.45); };
  const Plan plan = plan_routes(hill_, options);
  EXPECT_EQ(plan.outcome, Outcome::kComplete);
  EXPECT_GE(plan.evaluations, stopped.evaluations);
}

TEST_F(LongRun, ADamagedCheckpointIsRefused) {
  plan_until(hill_, checkpointed(), 5);
  for (const std::string name : {"run.bin", "flight-1-search-1.bin"}) {
    const std::filesystem::path file = path("checkpoint/" + name);
    const std::string sound = bytes_of_file(file).value();
    for (const std::size_t place : {std::size_t{0}, sound.size() / 2, sound.size() - 1}) {
      std::string flipped = sound;
      flipped[place] ^= 1;
      for (const std::string& damaged : {flipped, sound.substr(0, place)}) {
        std::ofstream(file, std::ios::binary) << damaged;
        expect_refusal(hill_, resuming(), (name + " is damaged").c_str());
      }
    }
    std::ofstream(file, std::ios::binary) << sound;
  }
}

TEST_F(LongRun, AForeignCheckpointIsRefused) {
  plan_until(hill_, checkpointed(), 5);
  expect_refusal(small_scenario(kHeadOnScenario), resuming(), "small.toml has changed");
  expect_refusal(small_scenario(kHillScenario, {"limits.clearance=31"}), resuming(), "overrides");
  Scenario moved = hill_;
  moved.flights[0].problem.terrain = small_scenario(kHeadOnScenario).flights[0].problem.terrain;
  expect_refusal(moved, resuming(), "the map, or another file of its scenario, has changed");
  PlanOptions options = resuming();
  options.seed = 2;
  expect_refusal(hill_, options, "seed 1, not 2");
  options = resuming();
  options.backend = Backend::kReference;
  expect_refusal(hill_, options, "on the back end reference");
  EXPECT_FALSE(plan_until(hill_, resuming(), 1));  // No refusal has harmed it.
  expect_refusal(hill_, checkpointed(), "the checkpoint of an unfinished run");

  const std::filesystem::path file = path("checkpoint/flight-1-search-1.bin");
  std::filesystem::rename(file, path("other"));
  options = checkpointed();
  options.seed = 2;
  plan_until(hill_, options, 5);
  std::filesystem::rename(path("other"), file);
  expect_refusal(hill_, resuming(), "belongs to another run");
}

TEST_F(LongRun, AnAlgorithmThatCannotBeSavedIsRefusedBeforeItStarts) {
  const AlgorithmInfo own{.name = "own"};
  PlanOptions options = checkpointed();
  options.own_algorithm = &own;
  expect_refusal(hill_, options, "own cannot be saved in a checkpoint");
  EXPECT_THAT(listing(path("")), testing::IsEmpty());
}

TEST_F(LongRun, AWarmStartGivesEachFlightItsEarlierRoutes) {
  const Scenario fleet =
      small_scenario(kHeadOnScenario, {"limits.separation=none", "limits.separation_time=none"});
  const Plan earlier = plan_routes(fleet, {});
  write_files(path(""), std::vector<OutputFile>{{"front.csv", front_csv(earlier)}});
  const Plan warm = plan_routes(fleet, {.evaluations = 20, .warm_start_file = path("front.csv")});
  EXPECT_EQ(front_csv(warm), front_csv(earlier));
  expect_refusal(hill_, {.warm_start_file = path("front.csv")}, "the scenario needs 6");
  expect_refusal(fleet, {.warm_start = {{50, 50, 50}}}, "genes for 1 flight");
  expect_refusal(fleet, {.warm_start = {{}, {50, 50, 5000}}}, "z1 of candidate 1 of flight 2");
  EXPECT_THAT(plan_routes(fleet, {.warm_start = {{}, {50, 50, 81}}}).warnings,
              testing::Contains(HasSubstr("moved onto them, in 1 candidate")));
}

TEST_F(LongRun, GuidedStartsFromNavigationGenes) {
  const Scenario scenario =
      small_scenario(kHillScenario, {"path.encoding=navigation", "limits.leg=[10, 280]"});
  const Plan earlier = plan_routes(scenario, {.evaluations = 4000});
  const Route& best = earlier.flights[0].routes.at(0);
  double first = HUGE_VAL;
  plan_routes(scenario, {.algorithm = "guided",
                         .on_front =
                             [&first](const PlanProgress&, const Individuals& front) {
                               if (front.size() > 0) first = front.objectives(0, 0);
                               return true;
                             },
                         .warm_start = {best.genes}});
  EXPECT_LE(first, best.objectives[0] * 1.0001);
}

TEST_F(LongRun, TheProgramResumesAfterAKillAndCleansUp) {
  std::ofstream(path("hill.toml")) << kHillScenario << "save_history = true\n";
  const std::vector<std::string> plan = {"plan", "hill.toml", "--evaluations", "8000"};
  ASSERT_EQ(run_pathfront(plan, path("")).status, 0);
  {
    const Program killed({pathfront_program(), plan[0], plan[1], plan[2], plan[3], "--out", "long",
                          "--checkpoint-every", "1e-6"},
                         path(""));
    const auto exists = [this](const char* name) { return std::filesystem::exists(path(name)); };
    for (int wait = 0; wait < 60'000; ++wait) {
      if (exists("long/checkpoint/flight-1-search-1.bin") || exists("long/result.json")) break;
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  }
  for (int again = 0; again < 2; ++again) {
    const ProgramResult resumed = run_pathfront({"plan", "--resume", "long"}, path(""));
    EXPECT_EQ(resumed.status, 0) << resumed.err;
    EXPECT_EQ(bytes_of_file(path("long/front.csv")), bytes_of_file(path("out/front.csv")));
    EXPECT_THAT(listing(path("long")),
                testing::ElementsAre("front.csv", "history.csv", "report.html", "result.json"));
  }
  EXPECT_EQ(run_pathfront({"plan", "--resume", "long", "--seed", "2"}, path("")).status, 2);
}

}  // namespace
}  // namespace pathfront::test
