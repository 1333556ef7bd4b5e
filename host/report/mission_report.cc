#include "host/report/mission_report.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "host/io/output_files.h"
#include "host/report/briefing_facts.h"
#include "host/report/checked_mission.h"
#include "host/report/map_data.h"
#include "host/report/page.h"
#include "host/version.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

nlohmann::json one_mission_data(std::string_view command, const Scenario& scenario,
                                const std::filesystem::path& file, const CheckedMission& checked,
                                nlohmann::json route, std::span<const Vec3> extent) {
  const std::string name = file.filename().string();
  route.update({{"index", 0}, {"name", name}});
  nlohmann::json data = map_data(scenario, checked.problem(), square_about(extent));
  data.update({{"title", name},
               {"notices", nlohmann::json::array()},
               {"version", version()},
               {"briefing", briefing_heading(command)},
               {"objectives", nlohmann::json::array()},
               {"flight_count", 1},
               {"flights", nlohmann::json::array({checked.flight_data(std::move(route))})}});
  return data;
}

/// A repair that failed gives a new item the number of the next, so the number alone will not do.
void mark_changed_waypoints(const MissionChange& change, nlohmann::json& waypoints) {
  for (const MissionItem& item : change.items) {
    const auto row = std::ranges::find_if(waypoints, [&item](const nlohmann::json& one) {
      return one["number"] == item.number && !one.contains("change") &&
             std::abs(one.value("altitude", HUGE_VAL) - item.altitude) < 0.01;
    });
    if (row == waypoints.end()) continue;
    (*row)["change"] = change.kind == MissionChange::Kind::kMoved ? "moved" : "added";
  }
}

}  // namespace

nlohmann::json verify_report_data(const Scenario& scenario, const MissionFile& mission,
                                  const MissionVerdict& verdict) {
  const CheckedMission checked(mission, scenario);
  return one_mission_data("verify", scenario, mission.name, checked, checked.route_data(verdict),
                          checked.extent());
}

nlohmann::json repair_report_data(const Scenario& scenario, const MissionRepair& repair) {
  const CheckedMission checked(repair.repaired, scenario);
  std::vector<Vec3> extent = checked.extent();
  nlohmann::json route = checked.route_data(repair.after);
  route["verified"] = repair.passed();
  route["warnings"] = repair.warnings;
  for (const MissionChange& change : repair.changes) {
    route["changes"].push_back(change.message);
    mark_changed_waypoints(change, route["waypoints"]);
  }
  for (const Unmended& fault : repair.unmended) route["unmended"].push_back(fault.message);
  if (!repair.changes.empty()) {
    const CheckedMission given(repair.given, scenario);
    route["former"] = given.route_data(repair.before);
    std::ranges::copy(given.extent(), std::back_inserter(extent));
  }
  return one_mission_data("repair", scenario, repair.given.name, checked, std::move(route), extent);
}

std::string mission_report_html(const nlohmann::json& data) {
  return assemble_page(
      "plan.html",
      {"plan_model.js", "relief.js", "map_marks.js", "map_view.js", "profile_view.js",
       "route_table.js", "picked_route.js", "waypoint_table.js", "briefing.js", "plan_page.js"},
      data);
}

void require_report_file(const std::filesystem::path& file,
                         std::initializer_list<std::filesystem::path> missions) {
  for (const std::filesystem::path& mission : missions) {
    if (!is_same_file(mission, file)) continue;
    throw InputError(fmt::format("the report would overwrite the mission {}; give it another name",
                                 mission.string()));
  }
  const std::string name = file.filename().string();
  require_writable(file.parent_path(), {&name, 1});
  const std::string extension = lower_case(file.extension().string());
  if (std::error_code unknown; extension != ".html" && extension != ".htm" &&
                               std::filesystem::exists(resolved_path(file), unknown)) {
    throw InputError(fmt::format(
        "the report would take the place of {}, which may be an input; end its name in .html",
        file.string()));
  }
}

std::vector<std::string> write_mission_report(const std::filesystem::path& file,
                                              const nlohmann::json& data) {
  return replace_marked_file(file, mission_report_html(data));
}

}  // namespace pathfront
