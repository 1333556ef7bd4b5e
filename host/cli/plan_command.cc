#include <fmt/core.h>

#include <algorithm>

#include "host/cli/commands.h"
#include "host/cli/signals.h"
#include "host/cli/terminal.h"
#include "host/io/number.h"
#include "host/io/output_files.h"
#include "host/io/text_file.h"
#include "host/planning/checkpoint.h"
#include "host/planning/plan.h"
#include "host/results/result_folder.h"
#include "host/scenario/flight_cost.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront::cli {
namespace {

std::vector<std::string> route_row(std::string label, const FlightPlan& flight, int index,
                                   bool with_length) {
  const Route& route = flight.routes[index];
  std::vector<std::string> row = {std::move(label), std::to_string(index)};
  for (const double objective : route.objectives) row.push_back(fmt::format("{:.6g}", objective));
  if (with_length) row.push_back(fmt::format("{:.0f} m", route.length));
  if (route.time) row.push_back(duration_text(*route.time));
  if (route.energy_left) row.push_back(charge_text(route.energy.value_or(0), *route.energy_left));
  row.push_back(fmt::format("{:.1f} m", route.least_clearance));
  row.push_back(route.greatest_height ? fmt::format("{:.1f} m", *route.greatest_height) : "");
  row.emplace_back(route.verified ? "yes" : "NO");
  return row;
}

/// For one flight its notable routes, and for a fleet the chosen route of each flight.
void print_routes(const Plan& plan) {
  TextRows rows = {{"", "route"}};
  rows[0].insert(rows[0].end(), plan.objectives.begin(), plan.objectives.end());
  const auto any_route = [&plan](std::optional<double> Route::* member) {
    return std::ranges::any_of(plan.flights, [member](const FlightPlan& flight) {
      return !flight.routes.empty() && (flight.routes.front().*member).has_value();
    });
  };
  // The objectives leave out a climb-out and an approach.
  const bool with_length = std::ranges::any_of(
      plan.flights, [](const FlightPlan& flight) { return flight.take_off_heading.has_value(); });
  if (with_length) rows[0].emplace_back("distance flown");
  if (any_route(&Route::time)) rows[0].emplace_back("flight time");
  if (any_route(&Route::energy_left)) rows[0].emplace_back("energy left");
  rows[0].insert(rows[0].end(), {"least clearance", "greatest height", "verified"});
  for (std::size_t number = 0; number < plan.flights.size(); ++number) {
    const FlightPlan& flight = plan.flights[number];
    if (flight.routes.empty()) continue;
    const std::string prefix = plan.flights.size() > 1 ? fmt::format("flight {} ", number + 1) : "";
    if (!plan.fleet.empty()) {
      rows.push_back(route_row(prefix + "chosen", flight, plan.fleet[number], with_length));
      continue;
    }
    rows.push_back(route_row(prefix + "shortest", flight, flight.shortest(), with_length));
    rows.push_back(route_row(prefix + "knee", flight, flight.knee, with_length));
    rows.push_back(route_row(prefix + "safest", flight, flight.safest(), with_length));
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
  if (std::ranges::none_of(plan.flights, &FlightPlan::launch_delay)) return;
  std::string delays;
  for (std::size_t number = 0; number < plan.flights.size(); ++number) {
    delays += fmt::format("{} flight {} {:g} s", number > 0 ? "," : "", number + 1,
                          plan.flights[number].launch_delay);
  }
  fmt::print("Launch delays, if all missions are started together:{}.\n", delays);
}

void print_headings(const Plan& plan) {
  for (std::size_t number = 0; number < plan.flights.size(); ++number) {
    const FlightPlan& flight = plan.flights[number];
    if (!flight.take_off_heading) continue;
    fmt::print(
        "{} off on heading {:g}{}, in degrees from true north.\n",
        plan.flights.size() > 1 ? fmt::format("Flight {} takes", number + 1) : "It takes",
        *flight.take_off_heading,
        flight.landing_heading ? fmt::format(" and lands on {:g}", *flight.landing_heading) : "");
  }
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
  fmt::print("{} in {:.3g} s\n", counted(plan.evaluations, "evaluation"), plan.seconds);
  if (const auto stalled = std::ranges::count(plan.flights, true, &FlightPlan::stalled)) {
    fmt::print("The search{} ended early, after {} without improvement.\n",
               plan.flights.size() > 1 ? " of " + counted(stalled, "flight") : "",
               counted(plan.settings.stall.value_or(0), "generation"));
  }
  fmt::print("\n");
  print_routes(plan);
  fmt::print("\n");
  if (plan.flights.size() > 1) print_fleet_total(plan);
  print_headings(plan);
  print_verification(plan);
  for (const std::string& warning : plan.warnings) warn(warning);
}

/// The checkpoint's scenario. --dem may say where its map is now.
ScenarioSource source_to_resume(const std::string& folder, const ScenarioArguments& arguments) {
  if (!arguments.overrides.empty() || !limit_assignments(arguments.mission).empty()) {
    throw InputError("--resume takes the scenario from the checkpoint, and no flag may change it");
  }
  ScenarioSource source = checkpointed_scenario(folder);
  if (!arguments.dems.empty()) source.set_dems(arguments.dems);
  return source;
}

void refuse_itinerary_flags(const MissionRequest& mission) {
  const auto refuse = [](bool given, std::string_view key, std::string_view value) {
    if (!given) return;
    throw InputError(fmt::format("--{0} needs --from; for a scenario, use --set 'flight.0.{0}={1}'",
                                 key, value));
  };
  refuse(!mission.via.empty(), "via", "[\"LAT,LON\"]");
  refuse(mission.returns, "return", "true");
  refuse(mission.lands, "land", "true");
}

ScenarioSource source_to_plan(const PlanCommand& command) {
  ScenarioArguments arguments = command.scenario;
  MissionRequest& mission = arguments.mission;
  if (!command.from && !command.to) {
    refuse_itinerary_flags(mission);
    if (!arguments.name.empty()) return scenario_source(arguments);
    if (command.resume) return source_to_resume(*command.resume, arguments);
    throw InputError("a SCENARIO is required, or else --dem, --from and --to; see --help");
  }
  if (!arguments.name.empty()) {
    throw InputError(fmt::format("unexpected '{}': --from and --to take the place of a SCENARIO",
                                 excerpt(arguments.name)));
  }
  if (!command.from) throw InputError("--to needs --from");
  mission.from = *command.from;
  set_goal(mission, command.to);
  return scenario_source(arguments);
}

Plan plan_with_progress(const Scenario& scenario, PlanOptions options) {
  ProgressBar bar;
  options.interrupt = &catch_interrupts();
  options.on_progress = [&bar](const PlanProgress& progress) {
    bar.show(progress.share, progress.evaluations, "evaluation");
  };
  return plan_routes(scenario, options);
}

/// Whether the run to resume has written its result and removed its checkpoint. A scenario or
/// option that the command gives must be that result's.
bool is_already_complete(const PlanCommand& command, const std::string& folder) {
  if (has_checkpoint(folder)) return false;
  try {
    const Plan done = read_result(folder);
    if (!command.scenario.name.empty() || command.from || command.to) {
      const ScenarioSource source = source_to_plan(command);
      if (source.text != done.source.text || source.overrides != done.source.overrides)
        return false;
    }
    const PlanOptions& given = command.options;
    const RunSettings& was = done.settings;
    const auto agrees = [](const auto& option, const auto& used) {
      return !option || option == used;
    };
    return done.outcome == Outcome::kComplete && agrees(given.population, was.population) &&
           lower_case(given.algorithm.value_or(was.algorithm)) == was.algorithm &&
           agrees(given.evaluations, was.evaluations) && agrees(given.time_limit, was.time_limit) &&
           agrees(given.stall, was.stall) &&
           (given.seed == PlanOptions().seed || given.seed == was.seed);
  } catch (const InputError&) {
    return false;
  }
}

/// Prints the plan and what was written, and says why if it was cut short.
Exit report_plan(const Plan& plan, const SavedResult& saved, const std::filesystem::path& out,
                 const std::string& resume_hint) {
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
      fmt::print("Wrote {}\n", (out / file).string());
    }
  }
  if (plan.outcome == Outcome::kComplete) return Exit::kDone;

  const bool interrupted = plan.outcome == Outcome::kInterrupted;
  complain(fmt::format("{}; {}{}",
                       interrupted ? "interrupted" : "the engine failed: " + plan.failure,
                       plan.has_routes() ? "the best routes so far are written"
                                         : "there was no feasible route yet, so nothing is written",
                       resume_hint));
  return interrupted ? Exit::kInterrupted : Exit::kFailed;
}

}  // namespace

Exit run_command(const PlanCommand& command) {
  const std::string out = command.out.value_or(command.resume.value_or("out"));
  const std::string checkpoint_folder = command.resume.value_or(out);
  if (command.resume && is_already_complete(command, checkpoint_folder)) {
    remove_spent_checkpoint(checkpoint_folder);
    fmt::print("Nothing to resume: the result in {} is complete.\n", checkpoint_folder);
    return Exit::kDone;
  }
  require_result_folder(out);
  const std::string earlier = result_stamp(out);
  PlanOptions options = command.options;
  options.checkpoint_folder = checkpoint_folder;
  options.resume = command.resume.has_value();
  const ScenarioSource source = source_to_plan(command);
  const bool new_folder = !std::filesystem::exists(out);
  if (options.checkpoint_every && !options.resume) begin_checkpoint(source, options);

  PhaseBar phases;
  bool checkpointed = options.checkpoint_every || options.resume;
  Scenario scenario;
  Plan plan;
  try {
    scenario = open_scenario(source);
    checkpointed |= scenario.search.checkpoint_every.has_value();
    plan = plan_with_progress(scenario, options);
  } catch (...) {
    if (checkpointed && !options.resume) {
      remove_spent_checkpoint(out);
      if (std::error_code not_empty; new_folder) std::filesystem::remove(out, not_empty);
    }
    throw;
  }
  if (options.resume) remove_abandoned_files(out);
  // Save before printing, so that a closed pipe or terminal cannot lose the result.
  const SavedResult saved =
      plan.has_routes() ? save_result(out, scenario, plan, earlier) : SavedResult{};
  if (plan.outcome == Outcome::kComplete && checkpointed)
    remove_spent_checkpoint(checkpoint_folder);
  return report_plan(plan, saved, out,
                     checkpointed ? "; go on with plan --resume " + checkpoint_folder : "");
}

}  // namespace pathfront::cli
