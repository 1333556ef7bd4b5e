// pathfront._core: the calls behind the Python package, whose _core.pyi describes them. Paths come
// as bytes, and options as the text that the command line would get, to meet the same checks.

#include <atomic>
#include <chrono>
#include <functional>
#include <limits>
#include <map>
#include <nlohmann/json.hpp>
#include <optional>

#include "host/io/number.h"
#include "host/io/output_files.h"
#include "host/io/phase.h"
#include "host/io/size_limits.h"
#include "host/planning/devices.h"
#include "host/planning/evaluation.h"
#include "host/planning/minimize.h"
#include "host/python/algorithms.h"
#include "host/python/callbacks.h"
#include "host/python/conversions.h"
#include "host/python/indicators.h"
#include "host/python/long_runs.h"
#include "host/python/pickling.h"
#include "host/python/problems.h"
#include "host/python/studies.h"
#include "host/repair/repair.h"
#include "host/report/mission_report.h"
#include "host/report/plan_report.h"
#include "host/results/result_folder.h"
#include "host/results/result_json.h"
#include "host/scenario/conditions.h"
#include "host/version.h"
#include "kernels/parallel.h"

namespace pathfront::python {
namespace {

using Texts = std::vector<std::string>;
using Options = std::map<std::string, std::string>;

constexpr std::uint64_t kAnyCount = std::numeric_limits<int>::max();

/// Lets Python handle signals during long work without the GIL. Ctrl-C abandons the work; given a
/// flag, the first only sets that, so that a search can keep its routes.
class SignalWatcher final : public PhaseWatcher {
 public:
  explicit SignalWatcher(std::atomic<bool>* interrupt = nullptr) : interrupt_(interrupt) {}

  void update(std::string_view, double) override {
    if (Clock::now() >= next_check_) call([] {});
  }

  /// Tells `progress` of a search, unless it is None.
  void report(const py::object& progress, const PlanProgress& now) {
    if (progress.is_none()) return update("searching", now.share);
    call([&] { progress(now.flight + 1, now.evaluations, now.share); });
  }

  /// Runs `python` with the GIL, after any signal handlers.
  void call(const std::function<void()>& python) {
    const py::gil_scoped_acquire gil;
    next_check_ = Clock::now() + kBetweenChecks;
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      python();
    } catch (const py::error_already_set& error) {
      if (interrupt_ == nullptr || !error.matches(PyExc_KeyboardInterrupt)) throw;
      if (interrupt_->exchange(true)) throw;
    }
  }

 private:
  using Clock = std::chrono::steady_clock;
  /// Taking the GIL from a busy thread costs 5 ms, which is many generations.
  static constexpr std::chrono::milliseconds kBetweenChecks{50};

  std::atomic<bool>* interrupt_;
  Clock::time_point next_check_ = Clock::now();
};

template <class Whole = int>
std::optional<Whole> whole_option(const Options& options, const char* name, std::uint64_t low,
                                  std::uint64_t high = kAnyCount) {
  if (!options.contains(name)) return std::nullopt;
  return static_cast<Whole>(whole_value(name, options.at(name), low, high));
}

int device_of(const Options& options) { return whole_option(options, "device", 0).value(); }
int threads_of(const Options& options) { return whole_option(options, "threads", 0).value_or(0); }
std::uint64_t seed_of(const Options& options) {
  return whole_value("seed", options.at("seed"), 0, std::numeric_limits<std::uint64_t>::max());
}

/// The limits that are keyword arguments in Python: those that have a flag.
Texts limit_keys() {
  Texts keys;
  for (const LimitInfo& info : limit_catalog()) {
    if (!info.setting.flag.empty()) keys.emplace_back(info.setting.key);
  }
  return keys;
}

MissionRequest request_of(const Texts& dems, const Options& options, const Texts& no_fly,
                          const Texts& overrides) {
  MissionRequest request{.dem = dems.at(dems.size() - 1),
                         .no_fly = {no_fly.begin(), no_fly.end()},
                         .overrides = overrides};
  request.earlier_dems.assign(dems.begin(), dems.end() - 1);
  for (const std::string& key : limit_keys()) {
    if (options.contains(key)) request.limits[key] = limit_value(key, key, options.at(key));
  }
  for (std::string key = "radio[0]"; options.contains(key);
       key = "radio[" + std::to_string(request.radio.size()) + "]") {
    request.radio.push_back(coordinates_value(key, options.at(key)));
  }
  for (const auto& [name, end] : {std::pair{"start", &request.from}, {"goal", &request.to}}) {
    if (options.contains(name)) *end = coordinates_value(name, options.at(name));
  }
  return request;
}

Scenario load(const std::string& name, const std::optional<std::string>& text, const Texts& dems,
              const Texts& overrides) {
  ScenarioSource source =
      text ? ScenarioSource{name, *text, std::filesystem::current_path()} : find_scenario(name);
  source.overrides = overrides;
  source.set_dems(std::vector<std::filesystem::path>(dems.begin(), dems.end()));
  return load_scenario(source);
}

Scenario load_between(const Texts& dems, const Options& options, const Texts& no_fly,
                      const Texts& overrides, const Texts& costs, const Texts& via) {
  MissionRequest request = request_of(dems, options, no_fly, overrides);
  request.costs.assign(costs.begin(), costs.end());
  request.via = via;
  request.has_goal = options.contains("goal");
  request.returns = options.contains("returns");
  request.lands = options.contains("land");
  return load_scenario(mission_source(request));
}

Scenario load_around(const std::string& mission, const Texts& dems, const Options& options,
                     const Texts& no_fly, const Texts& overrides) {
  return scenario_around(read_mission(mission), request_of(dems, options, no_fly, overrides));
}

py::bytearray users_genes(const Scenario& scenario, std::span<const float> genes) {
  return buffer_of(scenario.to_scenario_genes(std::vector<double>(genes.begin(), genes.end())));
}

/// The place of the flight that the options name, which count from 1.
int flight_of(const Scenario& scenario, const Options& options) {
  return whole_option(options, "flight", 1, scenario.flights.size()).value() - 1;
}

py::tuple bounds(const Scenario& scenario, const Options& options) {
  const SearchSpace space = search_space(scenario.flights[flight_of(scenario, options)].problem);
  return py::make_tuple(users_genes(scenario, std::span(space.lower.data(), space.genes())),
                        users_genes(scenario, std::span(space.upper.data(), space.genes())));
}

py::tuple describe(const Scenario& scenario) {
  const Problem& problem = scenario.flights.front().problem;
  Texts objectives;
  for (const Objective& objective : problem.objectives) objectives.push_back(objective.name);
  return py::make_tuple(texts_of(objectives), texts_of(problem.limit_names()),
                        scenario.flights.size(), text_of(scenario.source.name),
                        texts_of(scenario.warnings));
}

py::bytearray draw(const Scenario& scenario, const Options& options) {
  const Index count = whole_option(options, "count", 1, size_limits::kPopulation).value();
  const EngineOptions choice{.backend = Backend::kCpu, .seed = seed_of(options)};
  Problem problem = scenario.flights[flight_of(scenario, options)].problem;
  // Only the genes are wanted, so the user's callbacks are not run.
  problem.objectives = {{"length", {{Term::kLength}}}};
  problem.constraints.clear();
  const Population drawn = without_gil([&] { return make_engine(problem, choice)->draw(count); });
  return users_genes(scenario, std::span(drawn.genes.data(), drawn.genes.size()));
}

py::tuple trace(const Scenario& scenario, const py::buffer& genes, const Options& options) {
  const int flight = flight_of(scenario, options);
  const py::buffer_info buffer = genes.request();
  const std::vector<Vec3> samples =
      without_gil([&] { return trace_genes(scenario, doubles_in(buffer), flight); });
  return py::make_tuple(scenario.flights[flight].problem.samples(), buffer_of(samples));
}

std::unique_ptr<Evaluator> open_engine(const Scenario& scenario, const Options& options) {
  return std::make_unique<Evaluator>(
      scenario,
      EngineOptions{.backend = backend_named(options.at("backend")),
                    .batch = whole_option(options, "batch", 0).value(),
                    .device = device_of(options)},
      flight_of(scenario, options));
}

py::tuple evaluate(Evaluator& engine, const py::buffer& genes, const Options& options) {
  const int threads = threads_of(options);
  const py::buffer_info buffer = genes.request();
  Evaluation scores;
  const auto work = [&] { scores = engine.evaluate(doubles_in(buffer)); };
  without_gil([&] { threads > 0 ? with_threads(threads, work) : work(); });
  return tuple_of(scores);
}

PlanOptions plan_options_of(const Options& options) {
  PlanOptions chosen{.population = whole_option(options, "population", 1, size_limits::kPopulation),
                     .evaluations = whole_option<std::int64_t>(options, "evaluations", 1,
                                                               size_limits::kEvaluations),
                     .seed = seed_of(options),
                     .routes = whole_option(options, "routes", 1, size_limits::kRoutes).value(),
                     .threads = threads_of(options),
                     .backend = backend_named(options.at("backend"))};
  name_devices(devices_value("device", options.at("device"), static_cast<int>(kAnyCount)), chosen);
  if (options.contains("algorithm")) chosen.algorithm = options.at("algorithm");
  if (options.contains("time_limit")) {
    chosen.time_limit = positive_value("time_limit", options.at("time_limit"));
  }
  return chosen;
}

/// Runs the search. A KeyboardInterrupt ends it as an interruption, so that its routes are kept.
Plan search(const Scenario& scenario, const Options& options, const py::object& progress,
            const py::dict& long_run, const FunctionAlgorithm* function,
            const std::map<std::string, double, std::less<>>& parameters) {
  std::atomic<bool> interrupt = false;
  SignalWatcher signals(&interrupt);
  PlanOptions chosen = plan_options_of(options);
  chosen.interrupt = &interrupt;
  chosen.parameters = parameters;
  const AlgorithmInfo own =
      function != nullptr ? function->on(scenario, &interrupt) : AlgorithmInfo();
  if (function != nullptr) chosen.own_algorithm = &own;
  add_long_run_options(long_run, scenario, std::bind_front(&SignalWatcher::call, &signals), chosen);
  chosen.on_progress = [&](const PlanProgress& now) {
    if (!interrupt) signals.report(progress, now);
  };
  return without_gil([&] { return plan_routes(scenario, chosen); });
}

py::tuple search_problem(const BoxProblem& problem, const std::string& name, const Options& options,
                         const py::object& progress, const FunctionAlgorithm* function,
                         const std::map<std::string, double, std::less<>>& parameters) {
  SignalWatcher signals;
  PlanOptions chosen = plan_options_of(options);
  chosen.parameters = parameters;
  chosen.stall = whole_option<std::int64_t>(options, "stall", 1, size_limits::kEvaluations);
  const Scenario scenario = scenario_without_map(name);
  const AlgorithmInfo own = function != nullptr ? function->on(scenario) : AlgorithmInfo();
  if (function != nullptr) chosen.own_algorithm = &own;
  chosen.on_progress = [&](const PlanProgress& now) { signals.report(progress, now); };
  const Minimum found = without_gil([&] { return minimize(problem, chosen); });
  return py::make_tuple(buffer_of(found.genes), buffer_of(found.scores.objectives),
                        buffer_of(found.scores.constraints), text_of(found.settings.algorithm),
                        found.evaluations, found.seconds);
}

Plan plan_from_buffers(const Scenario& scenario, const std::vector<py::buffer>& flights) {
  std::vector<std::vector<double>> genes;
  genes.reserve(flights.size());
  for (const py::buffer& flight : flights) {
    const py::buffer_info buffer = flight.request();
    genes.emplace_back(doubles_in(buffer).begin(), doubles_in(buffer).end());
  }
  SignalWatcher signals;
  return without_gil([&] { return plan_from_genes(scenario, genes); });
}

py::str report(const Plan& plan, const Scenario& scenario) {
  return text_of(without_gil([&] { return plan_report_html(scenario, plan); }));
}

py::tuple describe_plan(const Plan& plan) {
  return py::make_tuple(py::bytes(result_json(plan)), plan.has_routes(),
                        plan.outcome == Outcome::kInterrupted,
                        plan.outcome == Outcome::kEngineFailed, text_of(plan.failure));
}

/// `map` is the name and content of an elevation file that is so far only in memory.
SavedResult save(Plan plan, Scenario scenario, const std::string& folder,
                 const std::optional<std::pair<std::string, std::string>>& map) {
  require_result_folder(folder);
  if (map) {
    write_files(folder, std::vector<OutputFile>{{map->first, map->second}});
    plan.source.dem = scenario.source.dem = std::filesystem::absolute(folder) / map->first;
  }
  SavedResult saved = save_result(folder, scenario, plan);
  if (map) saved.files.push_back(map->first);
  return saved;
}

py::tuple save_and_tell(const Plan& plan, const Scenario& scenario, const std::string& folder,
                        const std::optional<std::pair<std::string, std::string>>& map) {
  SignalWatcher signals;
  const SavedResult saved = without_gil([&] { return save(plan, scenario, folder, map); });
  return py::make_tuple(saved.files, texts_of(saved.warnings));
}

py::tuple verdict_of(const Scenario& scenario, const MissionVerdict& verdict) {
  const Texts breaches = describe_violations(scenario, verdict);
  Texts unjudged;
  for (const Unjudged& each : verdict.unjudged) unjudged.push_back(describe_unjudged(each));
  return py::make_tuple(verdict.passed(), verdict.lowest.height, verdict.length, texts_of(breaches),
                        texts_of(unjudged), texts_of(verdict.notes), verdict.highest.height,
                        verdict.needed_return_height, texts_of(verdict.warnings), verdict.time,
                        verdict.energy, verdict.energy_left);
}

py::tuple export_mission(const Plan& plan, Scenario scenario, const std::string& file,
                         const Options& options, bool force, bool fence, const Texts& vehicle) {
  ExportOptions chosen{.route = options.contains("route") ? options.at("route") : "",
                       .flight = whole_option(options, "flight", 1).value(),
                       .frame = altitude_frame_named(options.at("frame")),
                       .force = force,
                       .vehicle = parse_vehicle(vehicle),
                       .fence = fence};
  if (options.contains("format")) chosen.format = mission_format_named(options.at("format"));
  SignalWatcher signals;
  const ExportedRoute exported = without_gil([&] {
    scenario = with_conditions(std::move(scenario), vehicle);
    return export_route(plan, scenario, file, chosen);
  });
  return py::make_tuple(verdict_of(scenario, exported.verdict), texts_of(exported.warnings));
}

/// Returns the verdict, and the warnings about the report's file.
py::tuple verify(const std::string& mission, Scenario scenario, const Texts& vehicle,
                 const std::optional<std::string>& report_file) {
  SignalWatcher signals;
  Texts warnings;
  const MissionVerdict verdict = without_gil([&] {
    if (report_file) require_report_file(*report_file, {mission});
    const MissionFile file = read_mission(mission);
    scenario = with_conditions(scenario_covering(file, std::move(scenario)), vehicle);
    MissionVerdict found = check_mission(file, scenario);
    if (report_file) {
      warnings = write_mission_report(*report_file, verify_report_data(scenario, file, found));
    }
    return found;
  });
  return py::make_tuple(verdict_of(scenario, verdict), texts_of(warnings));
}

/// Returns both verdicts, the rest as JSON, and the warnings about the report's file.
py::tuple repair(const std::string& mission, Scenario scenario, const std::string& output,
                 const Texts& vehicle, const Options& options,
                 const std::optional<std::string>& report_file) {
  SignalWatcher signals;
  Texts warnings;
  const PlanOptions search{
      .evaluations =
          whole_option<std::int64_t>(options, "evaluations", 1, size_limits::kEvaluations),
      .seed = seed_of(options),
      .on_progress = [&](const PlanProgress& now) { signals.update("searching", now.share); }};
  const MissionRepair done = without_gil([&] {
    if (report_file) require_report_file(*report_file, {mission, output});
    MissionDocument document = open_for_repair(mission, output);
    scenario = with_conditions(scenario_covering(document.mission(), std::move(scenario)), vehicle);
    MissionRepair made = repair_mission(std::move(document), scenario, output, search);
    if (report_file)
      warnings = write_mission_report(*report_file, repair_report_data(scenario, made));
    return made;
  });
  return py::make_tuple(verdict_of(scenario, done.before), verdict_of(scenario, done.after),
                        text_of(repair_json(scenario, done)), texts_of(warnings));
}

void define_module(py::module_& core) {
  const py::call_guard<py::gil_scoped_release> released;
  const py::call_guard<SignalWatcher, py::gil_scoped_release> watched;
  py::register_local_exception_translator(translate_error);
  const py::class_<Scenario> scenario(core, "Scenario");
  const py::class_<Evaluator> engine(core, "Engine");
  const py::class_<Plan> plan(core, "Plan");
  core.attr("version") = text_of(version());
  core.def("load", load, watched)
      .def("load_between", load_between, watched)
      .def("load_around", load_around, watched)
      .def("limit_keys", limit_keys)
      .def("vehicle_assignment", vehicle_assignment)
      .def("speed_assignment", speed_assignment)
      .def("wind_assignments", wind_assignments)
      .def("describe", describe)
      .def("bounds", bounds)
      .def("draw", draw)
      .def("trace", trace)
      .def("open_engine", open_engine, released, py::keep_alive<0, 1>())
      .def("evaluate", evaluate)
      .def("search", search)
      .def("minimize", search_problem)
      .def("plan_from_genes", plan_from_buffers)
      .def("report", report)
      .def("describe_plan", describe_plan)
      .def("save", save_and_tell)
      .def("export_mission", export_mission)
      .def("repair", repair)
      .def("verify", verify);
  bind_callbacks(core);
  bind_long_runs(core);
  bind_indicators(core);
  bind_pickling(core);
  bind_problems(core);
  bind_algorithms(core);
  bind_studies(core);
}

}  // namespace
}  // namespace pathfront::python

PYBIND11_MODULE(_core, core) { pathfront::python::define_module(core); }
