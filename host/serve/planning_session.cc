#include "host/serve/planning_session.h"

#include <fmt/core.h>

#include <utility>

#include "host/io/phase.h"
#include "host/missions/export.h"
#include "host/missions/formats.h"
#include "host/repair/repair.h"
#include "host/report/mission_report.h"
#include "host/report/page.h"
#include "host/report/plan_report.h"
#include "host/serve/saved_scenario.h"
#include "host/serve/work.h"

namespace pathfront::serve {
namespace {

using nlohmann::json;

/// Abandons the reading of a map or of zones, which `PlanOptions::interrupt` does not reach.
class CancelWatcher final : public PhaseWatcher {
 public:
  explicit CancelWatcher(const std::atomic<bool>& cancelled) : cancelled_(cancelled) {}
  void update(std::string_view, double) override { throw_if_cancelled(); }
  void throw_if_cancelled() const {
    if (cancelled_) throw CancelledError();
  }

 private:
  const std::atomic<bool>& cancelled_;
};

json file_json(const OutputFile& file) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(file.bytes.data());
  return {{"name", file.name}, {"base64", in_base64({bytes, file.bytes.size()})}};
}

std::vector<std::string> all_warnings(const Scenario& scenario,
                                      const std::vector<std::string>& later) {
  std::vector<std::string> warnings = scenario.warnings;
  warnings.insert(warnings.end(), later.begin(), later.end());
  return warnings;
}

}  // namespace

struct PlanningSession::Result {
  explicit Result(Work given) : work(std::move(given)) {}

  Work work;  ///< Keeps the scenario's files.
  int id = 0;
  Scenario scenario;
  std::optional<Plan> plan;
  json report;  ///< Of a mission that was verified or repaired.
};

PlanningSession::PlanningSession(MissionRequest map, PlanOptions search, const Uploads& uploads)
    : map_(std::move(map)), search_(std::move(search)), uploads_(uploads) {}

json PlanningSession::plan(const json& request) {
  return run_newest([&](const PlanOptions& search) -> json {
    const auto result =
        std::make_shared<Result>(Work(request, Work::Purpose::kPlan, map_, uploads_));
    const Scenario& scenario = result->scenario;
    const Plan& plan = result->plan.emplace(result->work.naming_fields([&] {
      result->scenario = load_scenario(mission_source(result->work.request()));
      return plan_routes(scenario, search);
    }));
    if (plan.outcome == Outcome::kInterrupted) throw CancelledError();
    if (!plan.has_routes()) throw std::runtime_error("the engine failed: " + plan.failure);
    return {{"id", keep(result)},
            {"report", plan_report_data(scenario, plan)},
            {"warnings", all_warnings(scenario, plan.warnings)},
            {"places", places_in(request)}};
  });
}

json PlanningSession::verify(const json& request) {
  return run_newest([&](const PlanOptions&) -> json {
    const auto result =
        std::make_shared<Result>(Work(request, Work::Purpose::kCheck, map_, uploads_));
    const Work& work = result->work;
    const Scenario& scenario = result->scenario;
    return work.naming_fields([&]() -> json {
      const MissionFile mission = read_mission(work.mission()->path());
      result->scenario = scenario_around(mission, work.request());
      const MissionVerdict verdict = check_mission(mission, scenario);
      result->report = verify_report_data(scenario, mission, verdict);
      return {{"id", keep(result)},
              {"report", result->report},
              {"verdict", json::parse(verdict_json(scenario, verdict))},
              {"warnings", all_warnings(scenario, verdict.warnings)}};
    });
  });
}

json PlanningSession::repair(const json& request) {
  return run_newest([&](const PlanOptions& search) -> json {
    const auto result =
        std::make_shared<Result>(Work(request, Work::Purpose::kCheck, map_, uploads_));
    const Work& work = result->work;
    const Scenario& scenario = result->scenario;
    const std::filesystem::path given = work.mission()->name();
    const MissionRepair repair = work.naming_fields([&] {
      MissionDocument document(work.mission()->bytes(), work.mission()->path().string());
      result->scenario = scenario_around(document.mission(), work.request());
      return repair_mission(std::move(document), scenario, search);
    });
    if (repair.outcome == MissionRepair::Outcome::kInterrupted) throw CancelledError();
    const std::string name = given.stem().string() + "-repaired" + given.extension().string();
    result->report = repair_report_data(scenario, repair);
    return {{"id", keep(result)},
            {"report", result->report},
            {"repair", json::parse(repair_json(scenario, repair))},
            {"warnings", all_warnings(scenario, repair.warnings)},
            {"file", repair.passed() ? file_json({name, repair.bytes}) : json()}};
  });
}

json PlanningSession::scenario(const json& request) const {
  const OutputFile file =
      saved_scenario(Work(request, Work::Purpose::kPlan, map_, uploads_), search_.evaluations);
  return {{"file", file_json(file)},
          {"summary", fmt::format("To repeat this plan, {}run: pathfront plan scenario.toml",
                                  file.name.ends_with(".zip") ? "unpack the file and " : "")}};
}

json PlanningSession::exported(const json& request) const {
  const std::shared_ptr<const Result> result = find(request);
  if (!result->plan) throw InputError("only a plan has routes to export");
  const MissionFormat format =
      in_field({"format"}, [&] { return mission_format_named(text_in(request, "format")); });
  ExportOptions options{.route = text_in(request, "route")};
  if (const std::string frame = text_in(request, "frame"); !frame.empty()) {
    options.frame = in_field({"frame"}, [&] { return altitude_frame_named(frame); });
  }
  const ExportedRoute route = export_route(*result->plan, result->scenario, format, options);
  const std::string name =
      fmt::format("route-{}{}{}", route.route, format == MissionFormat::kLitchi ? "-litchi" : "",
                  extension_of(format));
  return {{"file", file_json({name, route.text})},
          {"summary", trimmed(describe_export(result->scenario, route))},
          {"warnings", route.warnings}};
}

json PlanningSession::briefing(const json& request) const {
  const std::shared_ptr<const Result> result = find(request);
  const std::string page =
      result->plan ? plan_report_html(result->scenario, *result->plan, text_in(request, "route"))
                   : mission_report_html(result->report);
  return {{"file", file_json({"report.html", uploads_.without_folders(page)})}};
}

void PlanningSession::close() {
  const std::scoped_lock lock(mutex_);
  closed_ = true;
  *newest_is_cancelled_ = true;
}

json PlanningSession::run_newest(const std::function<json(const PlanOptions&)>& job) {
  const Flag cancelled = std::make_shared<std::atomic<bool>>();
  {
    const std::scoped_lock lock(mutex_);
    *std::exchange(newest_is_cancelled_, cancelled) = true;
    *cancelled = closed_;
  }
  const std::scoped_lock turn(running_);
  CancelWatcher watcher(*cancelled);
  watcher.throw_if_cancelled();
  PlanOptions search = search_;
  search.interrupt = cancelled.get();
  try {
    return job(search);
  } catch (...) {
    watcher.throw_if_cancelled();  // Whatever a job that was cut short makes of that.
    throw;
  }
}

int PlanningSession::keep(std::shared_ptr<Result> result) {
  constexpr std::size_t kMostResults = 3;  // Each holds its part of the map.
  const std::scoped_lock lock(mutex_);
  result->id = ++last_id_;
  results_.push_back(std::move(result));
  if (results_.size() > kMostResults) results_.pop_front();
  return last_id_;
}

std::shared_ptr<const PlanningSession::Result> PlanningSession::find(const json& request) const {
  const std::string id = text_in(request, "id");
  const std::scoped_lock lock(mutex_);
  for (const std::shared_ptr<const Result>& result : results_) {
    if (std::to_string(result->id) == id) return result;
  }
  throw GoneError("that result is no longer kept; plan again");
}

}  // namespace pathfront::serve
