#include <fmt/core.h>

#include <algorithm>

#include "host/cli/commands.h"
#include "host/cli/signals.h"
#include "host/cli/terminal.h"
#include "host/io/number.h"
#include "host/io/text_file.h"
#include "host/planning/plan.h"
#include "host/results/result_folder.h"
#include "kernels/error.h"

namespace pathfront::cli {
namespace {

std::vector<std::string> route_row(std::string label, const FlightPlan& flight, int index) {
  const Route& route = flight.routes[index];
  std::vector<std::string> row = {std::move(label), std::to_string(index)};
  for (const double objective : route.objectives) row.push_back(fmt::format("{:.6g}", objective));
  row.push_back(fmt::format("{:.1f} m", route.least_clearance));
  row.push_back(route.greatest_height ? fmt::format("{:.1f} m", *route.greatest_height) : "");
  row.emplace_back(route.verified ? "yes" : "NO");
  return row;
}

/// For one flight its notable routes, and for a fleet the chosen route of each flight.
void print_routes(const Plan& plan) {
  TextRows rows = {{"", "route"}};
  rows[0].insert(rows[0].end(), plan.objectives.begin(), plan.objectives.end());
  rows[0].insert(rows[0].end(), {"least clearance", "greatest height", "verified"});
  for (std::size_t number = 0; number < plan.flights.size(); ++number) {
    const FlightPlan& flight = plan.flights[number];
    if (flight.routes.empty()) continue;
    const std::string prefix = plan.flights.size() > 1 ? fmt::format("flight {} ", number + 1) : "";
    if (!plan.fleet.empty()) {
      rows.push_back(route_row(prefix + "chosen", flight, plan.fleet[number]));
      continue;
    }
    rows.push_back(route_row(prefix + "shortest", flight, flight.shortest()));
    rows.push_back(route_row(prefix + "knee", flight, flight.knee));
    rows.push_back(route_row(prefix + "safest", flight, flight.safest()));
  }
  print_table(rows, 1);
}

void print_fleet_total(const Plan& plan) {
  if (plan.fleet.empty()) {
    fmt::print("The search ended early: these flights are NOT checked against each other.\n");
    return;
  }
  const ObjectiveRoles& roles = plan.flights.front().roles;
  double total = 0;
  for (std::size_t number = 0; number < plan.flights.size(); ++number) {
    total += roles.travel_cost(plan.flights[number].routes[plan.fleet[number]]);
  }
  fmt::print("The chosen routes have a total {} of {:.6g}, the least {}.\n",
             roles.travel ? excerpt(plan.objectives[*roles.travel]) : "length", total,
             plan.fleet_is_least ? "among the routes found" : "that a bounded search found");
}

void print_verification(const Plan& plan) {
  std::int64_t routes = 0;
  std::int64_t unverified = 0;
  for (const FlightPlan& flight : plan.flights) {
    routes += std::ssize(flight.routes);
    unverified += std::ranges::count(flight.routes, false, &Route::verified);
  }
  if (unverified == 0) {
    fmt::print("{}, verified: the limits hold along every leg.\n", counted(routes, "route"));
    return;
  }
  fmt::print("{} of {} {} the limits only at the samples, and not between them. Do not fly {}.\n",
             grouped(unverified), counted(routes, "route"), unverified == 1 ? "holds" : "hold",
             unverified == 1 ? "it" : "those");
}

/// Prints how a plan was made, a table of its notable routes, and how many hold along every leg.
void print_summary(const Plan& plan) {
  fmt::print("{}, population {}, seed {}, on {} ({})\n", plan.settings.algorithm,
             grouped(plan.settings.population), plan.settings.seed, plan.backend, plan.hardware);
  if (!plan.gpu_passed_over.empty()) {
    fmt::print("A GPU was passed over: {}\n", plan.gpu_passed_over);
  }
  fmt::print("{} in {:.3g} s\n\n", counted(plan.evaluations, "evaluation"), plan.seconds);
  print_routes(plan);
  fmt::print("\n");
  if (plan.flights.size() > 1) print_fleet_total(plan);
  print_verification(plan);
  for (const std::string& warning : plan.warnings) warn(warning);
}

Scenario scenario_to_plan(const PlanCommand& command) {
  ScenarioArguments arguments = command.scenario;
  if (!command.from && !command.to) {
    if (!arguments.name.empty()) return open_scenario(arguments);
    throw InputError("a SCENARIO is required, or else --dem, --from and --to; see --help");
  }
  if (!arguments.name.empty()) {
    throw InputError(fmt::format("unexpected '{}': --from and --to take the place of a SCENARIO",
                                 excerpt(arguments.name)));
  }
  if (!command.from) throw InputError("--to needs --from");
  if (!command.to) throw InputError("--from needs --to");
  arguments.mission.from = *command.from;
  arguments.mission.to = *command.to;
  return open_scenario(arguments);
}

Plan plan_with_progress(const Scenario& scenario, PlanOptions options) {
  ProgressBar bar;
  options.interrupt = &catch_interrupts();
  options.on_progress = [&bar](const PlanProgress& progress) {
    bar.show(progress.share, progress.evaluations, "evaluation");
  };
  return plan_routes(scenario, options);
}

}  // namespace

Exit run_command(const PlanCommand& command) {
  require_result_folder(command.out);
  const std::string earlier = result_stamp(command.out);
  PhaseBar phases;
  const Scenario scenario = scenario_to_plan(command);
  const Plan plan = plan_with_progress(scenario, command.options);
  // Save before printing, so that a closed pipe or terminal cannot lose the result.
  const SavedResult saved =
      plan.has_routes() ? save_result(command.out, scenario, plan, earlier) : SavedResult{};
  for (const std::string& warning : saved.warnings) warn(warning);
  const RunSettings& settings = plan.settings;
  if (settings.evaluations && *settings.evaluations <= settings.population) {
    warn(fmt::format("a budget of {} ends with the first population of {}; raise --evaluations",
                     counted(*settings.evaluations, "evaluation"), grouped(settings.population)));
  }
  if (plan.has_routes()) {
    print_summary(plan);
    fmt::print("\n");
    for (const std::string& file : saved.files) {
      fmt::print("Wrote {}\n", (std::filesystem::path(command.out) / file).string());
    }
  }
  if (plan.outcome == Outcome::kComplete) return Exit::kDone;

  const bool interrupted = plan.outcome == Outcome::kInterrupted;
  complain(fmt::format("{}; {}", interrupted ? "interrupted" : "the engine failed: " + plan.failure,
                       plan.has_routes()
                           ? "the best routes so far are written"
                           : "there was no feasible route yet, so nothing is written"));
  return interrupted ? Exit::kInterrupted : Exit::kFailed;
}

}  // namespace pathfront::cli
