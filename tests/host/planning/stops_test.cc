// Flights with stops: how they are read, divided into segments, searched and joined.

#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <random>
#include <set>

#include "algorithms/registry.h"
#include "host/planning/front_sum.h"
#include "host/planning/planner.h"
#include "host/planning/warm_start.h"
#include "host/results/csv.h"
#include "host/results/result_folder.h"
#include "host/results/result_json.h"
#include "host/scenario/segments.h"
#include "host/verification/verification.h"
#include "tests/host/small_scenarios.h"
#include "tests/support/errors.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

namespace pathfront::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

/// A triangle of 300, 400 and 500 m over level ground.
const std::string kTriangle = R"(model = "route"
[terrain]
kind = "flat"
size = [1000, 1000]
cell_size = 50
[[flight]]
start = [300, 300, 60]
via = [[600, 300, 60], { at = [600, 700], z = 60, hold = "2min", land = true }]
return = true
[path]
points = 4
[limits]
max_height = 120
[algorithm]
population = 20
evaluations = 900
)";

Scenario triangle(std::vector<std::string> overrides = {}) {
  return small_scenario(kTriangle, std::move(overrides));
}

PlanOptions few_routes() { return {.routes = 8, .backend = Backend::kCpu}; }

void expect_verified_through_stops(const Scenario& scenario, const FlightPlan& plan) {
  ASSERT_FALSE(plan.routes.empty());
  for (const Route& route : plan.routes) {
    EXPECT_TRUE(route.verified);
    for (const Stop& stop : scenario.flights[0].stops) EXPECT_EQ(route.path[stop.sample], stop.at);
  }
}

TEST(Stops, AreFixedPointsOfOnePolyline) {
  const Flight flight = triangle({"flight.0.land=true"}).flights[0];
  ASSERT_EQ(flight.stops.size(), 2);
  EXPECT_EQ(flight.problem.points, 3 * 4 + 2);
  EXPECT_EQ(flight.stops[0].sample, 5);
  EXPECT_EQ(flight.stops[1].sample, 10);
  EXPECT_EQ(flight.stops[1].hold, 120);
  EXPECT_TRUE(flight.stops[1].lands && !flight.stops[0].lands && flight.lands);
  EXPECT_EQ(flight.problem.goal, flight.problem.start);
  EXPECT_DOUBLE_EQ(flight.problem.straight_distance(), 1200);
}

TEST(Stops, TheGoalOfAReturnFlightIsItsLastStop) {
  const Flight flight = triangle({"flight.0.goal=[300, 700, 60]"}).flights[0];
  ASSERT_EQ(flight.stops.size(), 3);
  EXPECT_EQ(flight.stops[2].at, (Vec3{300, 700, 60}));
}

TEST(Stops, BadOnesAreNamed) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{"flight.0.via.0=[600, 300, 10]"}, "via[0] = [600, 300, 10]: is 10 m above the ground"},
      {{"flight.0.via.0=[1600, 300, 60]"}, "via[0] = [1600, 300, 60]: is off the map"},
      {{"flight.0.via.0=[300, 300, 60]"}, "is the same as the start"},
      {{"flight.0.via.0=[600, 700, 60]"}, "is the same as the stop before it"},
      {{"flight.0.via.1.hold=-1"}, "via[1].hold = -1: must be at least 0"},
      {{"flight.0.via.0=\"46,8,hold=soon\""}, "a hold must be like hold=30s"},
      {{"flight.0.via.0=\"46,8,landing\""}, "may end in one ',hold=30s' and in ',land'"},
      {{"flight.0.start={at=[1, 1], z=60, hold=5}"}, "only a stop can hold or land"},
      {{"flight.0.via=none"}, "needs a goal or a via to return from"},
      {{"path.samples=30"}, "no path.samples"},
      {{"vehicle.kind=plane"}, "a plane cannot take off again"},
      {{"zone.0={shape='cylinder', center=[600, 700], radius=20, top=15}"},
       "the way down enters zone[0]"}};
  for (const auto& [overrides, message] : cases) {
    EXPECT_THAT(input_error_of([&given = overrides] { triangle(given); }), HasSubstr(message));
  }
}

TEST(Stops, TheFrontIsOfTheWholeMissionAndWithinItsBudget) {
  const Scenario scenario = triangle();
  PlanOptions options = few_routes();
  PlanProgress last;
  options.on_progress = [&last](const PlanProgress& now) {
    EXPECT_GE(now.evaluations, last.evaluations);
    last = now;
  };
  const Plan plan = plan_routes(scenario, options);
  const FlightPlan& flight = plan.flights[0];
  expect_verified_through_stops(scenario, flight);
  EXPECT_EQ(plan.evaluations, 900);
  EXPECT_EQ(last.evaluations, 900);
  EXPECT_NEAR(last.share, 1, 1e-9);
  EXPECT_EQ(flight.routes.size(), 8);
  // Level at 60 m, the risk is (30 / 60)^2 of the length.
  EXPECT_NEAR(flight.routes[0].objectives[0], 1200, 0.5);
  EXPECT_NEAR(flight.routes[0].objectives[1], 300, 10);
  EXPECT_LT(flight.routes.back().objectives[1], 120);
  EXPECT_GT(flight.history.size(), 3);
  EXPECT_NEAR(flight.history.rbegin()[1].best.at(0), 1200, 0.5);

  options = few_routes();
  options.threads = 1;
  EXPECT_EQ(front_csv(plan_routes(scenario, options)), front_csv(plan));
}

TEST(Stops, EveryAlgorithmSearchesTheSegments) {
  // The second objective does not add up, so each also searches the whole, from its start to it.
  const Scenario scenario =
      triangle({"objective=[{terms={length=1}}, {terms={bending=1}}]", "path.points=1",
                "limits.max_height=none", "limits.altitude=[40, 100]"});
  for (const AlgorithmInfo& algorithm : algorithm_table()) {
    SCOPED_TRACE(algorithm.name);
    PlanOptions options = few_routes();
    options.algorithm = algorithm.name;
    options.evaluations = 240;
    const Plan plan = plan_routes(scenario, options);
    expect_verified_through_stops(scenario, plan.flights[0]);
    EXPECT_LE(plan.evaluations, 240);
  }
}

TEST(Stops, AConstraintBoundsTheWholeMission) {
  // Each segment may climb 60 m, but the three together no more than 70.
  const Scenario scenario = triangle({"constraint.0={name='up', terms={total_climb=1}, max=70}"});
  const Plan plan = plan_routes(scenario, few_routes());
  double most = 0;
  for (const Route& route : plan.flights[0].routes) {
    double climb = 0;
    for (std::size_t i = 1; i < route.path.size(); ++i) {
      climb += std::max(route.path[i].z - route.path[i - 1].z, 0.0);
    }
    most = std::max(most, climb);
  }
  EXPECT_THAT(most, testing::AllOf(testing::Gt(55), testing::Le(70)));

  const Scenario too_short = triangle({"constraint.0={name='range', terms={length=1}, max=1100}"});
  EXPECT_THAT([&] { plan_routes(too_short, few_routes()); },
              ThrowsMessage<NoRouteError>(HasSubstr("route was found in 900 evaluations")));
}

TEST(Stops, CallbacksSeeWholePaths) {
  const Scenario scenario = triangle().with_constraint("low", [](const Paths& paths) {
    EXPECT_EQ(paths.samples, 16);
    std::vector<double> excess(paths.size());
    for (std::size_t i = 0; i < paths.size(); ++i) {
      excess[i] = std::ranges::max(paths[i], {}, &Vec3::z).z - 80;
    }
    return excess;
  });
  const Plan plan = plan_routes(scenario, few_routes());
  expect_verified_through_stops(scenario, plan.flights[0]);
  for (const Route& route : plan.flights[0].routes) EXPECT_LE(route.greatest_height, 80);

  PlanOptions options = few_routes();
  options.on_front = [](const PlanProgress&, const Individuals&) { return false; };
  EXPECT_THAT(input_error_of([&] { plan_routes(scenario, options); }), HasSubstr("with stops"));
}

TEST(Stops, TheTurnRadiusHoldsThroughAUTurn) {
  const Scenario scenario =
      triangle({"flight.0.via=[[700, 300, 60]]", "limits.min_turn_radius=50", "path.points=10"});
  const Plan plan = plan_routes(scenario, few_routes());
  expect_verified_through_stops(scenario, plan.flights[0]);
  // Without its fixed points, the problem knows of no corner to spare.
  Problem plain = scenario.flights[0].problem;
  plain.fixed_points.clear();
  const Route& shortest = plan.flights[0].routes[0];
  EXPECT_TRUE(verify_path(plain, shortest.path).passed());
  // Two tangents to a circle of 50 m whose far side is 400 m away, and the arc between them.
  const double least = 2 * std::sqrt(350 * 350 - 50 * 50) + 100 * std::acos(-50.0 / 350);
  EXPECT_GT(shortest.length, least);
  EXPECT_LT(shortest.length, 1.1 * least);
}

TEST(Stops, AMulticopterThatHoldsTurnsOnTheSpot) {
  const Scenario scenario =
      triangle({"flight.0.via=[{at=[700, 300], z=60, hold=1}]", "limits.min_turn_radius=50"});
  const Plan plan = plan_routes(scenario, few_routes());
  expect_verified_through_stops(scenario, plan.flights[0]);
  EXPECT_NEAR(plan.flights[0].routes[0].length, 800, 0.5);
}

TEST(Stops, ASegmentWithNoRouteIsNamed) {
  const std::string wall = "zone.0={shape='box', x=[0, 1000], y=[450, 550]}";
  EXPECT_THAT([&] { plan_routes(triangle({wall}), few_routes()); },
              ThrowsMessage<NoRouteError>(HasSubstr(" from stop 1 to stop 2")));
  // A climb of 50 m at 0.1 degrees takes 29 km, which five legs on this map cannot span.
  const Scenario steep = triangle({"flight.0.via.1.z=110", "limits.max_climb=0.1"});
  EXPECT_THAT([&] { plan_routes(steep, few_routes()); },
              ThrowsMessage<NoRouteError>(HasSubstr("no feasible route from stop 1 to stop 2")));
}

TEST(Stops, AnInterruptedPlanHasRoutesAndResumesAlike) {
  const TemporaryFolder folder;
  const Scenario scenario = triangle();
  const Plan whole = plan_routes(scenario, few_routes());
  const std::atomic<bool> interrupt = true;
  PlanOptions options = few_routes();
  options.checkpoint_every = 1000;
  options.checkpoint_folder = folder.path();
  options.interrupt = &interrupt;
  const Plan cut = plan_routes(scenario, options);
  EXPECT_EQ(cut.outcome, Outcome::kInterrupted);
  EXPECT_LT(cut.evaluations, 900);
  expect_verified_through_stops(scenario, cut.flights[0]);

  const Plan resumed = plan_routes(scenario, {.checkpoint_folder = folder.path(), .resume = true});
  EXPECT_EQ(resumed.evaluations, 900);
  EXPECT_EQ(front_csv(resumed), front_csv(whole));
}

TEST(Stops, AWarmStartReachesEverySegment) {
  const Scenario scenario = triangle();
  const Route safest = plan_routes(scenario, few_routes()).flights[0].routes.back();
  PlanOptions options = few_routes();
  options.evaluations = 6;
  options.warm_start = {safest.genes};
  EXPECT_LE(plan_routes(scenario, options).flights[0].routes.back().objectives[1],
            safest.objectives[1]);
}

TEST(Stops, AFleetKeepsItsStopsAndItsSeparation) {
  const Scenario scenario =
      triangle({"flight.1={start=[600, 300, 60], via=[[300, 300, 60]], goal=[100, 600, 60]}",
                "limits.separation=20"});
  const Plan plan = plan_routes(scenario, few_routes());
  EXPECT_EQ(plan.fleet.size(), 2);
  expect_verified_through_stops(scenario, plan.flights[0]);
  EXPECT_LE(plan.flights[1].evaluations, 900);
}

TEST(Stops, FlightsOfDifferentSizesAreKeptAndStartedFrom) {
  const Scenario scenario = triangle({"flight.1={start=[100, 800, 60], goal=[400, 900, 60]}"});
  PlanOptions options = few_routes();
  options.keep_population = true;
  const Plan plan = plan_routes(scenario, options);
  EXPECT_EQ(plan.flights[0].population.genes.rows(), 3 * 14);
  EXPECT_EQ(plan.flights[1].population.genes.rows(), 3 * 4);

  const TemporaryFolder folder;
  save_result(folder.path(), scenario, plan);
  const auto genes = read_warm_start(folder.path(), scenario);
  ASSERT_EQ(genes.size(), 2);
  EXPECT_EQ(genes[0].size(), 3 * 14 * plan.flights[0].routes.size());
  EXPECT_EQ(genes[1].size(), 3 * 4 * plan.flights[1].routes.size());
}

TEST(Stops, AreListedInTheResult) {
  const Scenario scenario = triangle();
  const Plan plan = plan_routes(scenario, few_routes());
  EXPECT_EQ(nlohmann::json::parse(flights_json(plan, &scenario))[0]["stops"],
            nlohmann::json::parse(R"([
              {"sample": 5, "at": [600, 300, 60], "hold": 0, "land": false},
              {"sample": 10, "at": [600, 700, 60], "hold": 120, "land": true}])"));
}

TEST(Stops, NoLegIsNearlyVertical) {
  const Plan plan = plan_routes(triangle({"path.points=24"}), few_routes());
  for (const Route& route : plan.flights[0].routes) {
    for (std::size_t i = 1; i < route.path.size(); ++i) {
      const Vec3 leg = route.path[i] - route.path[i - 1];
      EXPECT_LE(std::abs(leg.z), std::sqrt(3) * horizontal_norm(leg));
    }
  }
}

TEST(Stops, SegmentsHoldTheirTurnsAgainstFixedLegs) {
  Problem problem{.start = {0, 0, 0}, .goal = {9, 0, 0}, .points = 8};
  problem.fixed_points = {{{2, 0, 0}, 2}, {{3, 0, 0}, 3}, {{4, 0, 0}, 4}, {{7, 0, 0}, 7, true}};
  const std::vector<Segment> segments = segments_of(problem);
  ASSERT_EQ(segments.size(), 3);
  EXPECT_EQ(segments[0].problem.after_goal, (Vec3{3, 0, 0}));
  EXPECT_EQ(segments[1].problem.before_start, (Vec3{3, 0, 0}));
  EXPECT_FALSE(segments[1].problem.after_goal || segments[2].problem.before_start);
  EXPECT_EQ(segments[1].problem.points, 2);
  EXPECT_EQ(segments[1].first_gene(), 12);
}

TEST(Stops, TheFlagsExplainThemselves) {
  const TemporaryFolder folder;
  const auto complaint = [&](std::vector<std::string> flags) {
    flags.insert(flags.begin(), "plan");
    return run_pathfront(flags, folder.path()).err;
  };
  EXPECT_THAT(complaint({"--from=46,8", "--via=46,8.1"}), HasSubstr("or else --via and --return"));
  EXPECT_THAT(complaint({"aawa-c1", "--land"}), HasSubstr("--set 'flight.0.land=true'"));
  EXPECT_THAT(complaint({"--from=46,8", "--to=46,8.1", "--to=46,8.2"}),
              HasSubstr("give the first as --via"));
}

/// The sums of every choice that none beats, among those whose last row is at most `most`.
std::vector<std::array<float, 3>> best_sums_by_brute_force(std::span<const Columns> parts,
                                                           float most) {
  std::vector<Eigen::Array3f> sums = {Eigen::Array3f::Zero()};
  for (const Columns& part : parts) {
    for (const Eigen::Array3f& sum : std::exchange(sums, {})) {
      for (Index i = 0; i < part.cols(); ++i) sums.emplace_back(sum + part.col(i));
    }
  }
  std::erase_if(sums, [most](const Eigen::Array3f& sum) { return sum[2] > most; });
  std::set<std::array<float, 3>> best;
  for (const Eigen::Array3f& sum : sums) {
    const auto beats = [&](const auto& other) {
      return (other <= sum).all() && (other < sum).any();
    };
    if (std::ranges::none_of(sums, beats)) best.insert({sum[0], sum[1], sum[2]});
  }
  return {best.begin(), best.end()};
}

TEST(ParetoSum, EqualsBruteForce) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 10; ++trial) {
    std::vector<Columns> parts(3, Columns(3, 4));
    for (Columns& part : parts) {
      for (float& value : part.reshaped()) value = static_cast<float>(random() % 20);
      part(2, 0) = 3;  // So some choice is within the bound.
    }
    std::vector<std::array<float, 3>> found;
    for (const auto& choice : pareto_sum(parts, Eigen::Array3f(HUGE_VALF, HUGE_VALF, 25), 100)) {
      const Eigen::Array3f sum =
          parts[0].col(choice[0]) + parts[1].col(choice[1]) + parts[2].col(choice[2]);
      found.push_back({sum[0], sum[1], sum[2]});
    }
    EXPECT_EQ(found, best_sums_by_brute_force(parts, 25));
  }
}

}  // namespace
}  // namespace pathfront::test
