// The file that is repaired, and the one that is written.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "host/io/output_files.h"
#include "host/io/table.h"
#include "host/io/text_file.h"
#include "host/io/wpl_row.h"
#include "host/missions/formats.h"
#include "host/repair/repair.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

/// The first is the usual one.
std::vector<std::string_view> own_extensions(const MissionDocument& document) {
  if (document.is_archive()) return {".kmz", ".zip"};
  const std::array<std::vector<std::string_view>, 7> extensions = {{{".plan", ".json"},
                                                                    {".waypoints", ".txt"},
                                                                    {".kml"},
                                                                    {".geojson", ".json"},
                                                                    {".csv", ".tsv"},
                                                                    {".wpml"},
                                                                    {".csv"}}};
  return extensions.at(static_cast<std::size_t>(document.format()));
}

bool keeps_format(const MissionDocument& document, const std::filesystem::path& output) {
  const std::string extension = lower_case(output.extension().string());
  const std::string given = lower_case(std::filesystem::path(document.name()).extension().string());
  return extension == given || std::ranges::count(own_extensions(document), extension) > 0;
}

/// Whether a file holds nothing that its reader passes over, such as comments or other columns.
bool is_read_whole(const MissionDocument& document) {
  if (document.is_archive()) return false;
  const std::string decoded = decode_text(document.bytes(), document.name());
  std::string_view text = trimmed(decoded);
  if (text.find('#') != std::string_view::npos) return false;
  if (document.format() == MissionFormat::kCsv) {
    const NumberTable table = route_table(text, document.name());
    return table.names.size() <= 3 && !table.rows.empty() && table.rows.front().line <= 2;
  }
  if (document.format() != MissionFormat::kWaypoints) return false;
  for (take_line(text); !text.empty();) {
    const std::vector<std::string_view> fields = wpl_fields(trimmed(take_line(text)));
    if (!fields.empty() && fields.back() != "1") return false;  // The vehicle waits for the pilot.
  }
  return true;
}

bool is_same_row(const MavlinkItem& a, const MavlinkItem& b) {
  const auto same = [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); };
  return a.command == b.command && a.frame == b.frame &&
         std::ranges::equal(a.parameters, b.parameters, same);
}

/// The document in the format that `output` names. Throws `InputError` if that loses anything.
std::string converted_for(const MissionDocument& document, const std::filesystem::path& output) {
  const MissionFile& mission = document.mission();
  try {
    const MissionFormat format = mission_format_of(output);
    if (is_read_whole(document) && is_mavlink(format) == is_mavlink(document.format())) {
      std::string bytes = mission_text(mission, format);
      const MissionFile read = parse_mission(bytes, document.name());
      if (has_same_route(mission, read) && read.vehicle.autopilot == mission.vehicle.autopilot &&
          std::ranges::equal(mission.mavlink_items, read.mavlink_items, is_same_row)) {
        return bytes;
      }
    }
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the advice below is plainer.
  }
  throw InputError(fmt::format(
      "{} would lose something of {}, which repair keeps whole; end its name in {}",
      excerpt(output.filename().string()), document.name(), own_extensions(document)[0]));
}

void require_fit_output(const MissionDocument& document, const std::filesystem::path& output) {
  if (is_same_file(document.name(), output)) {
    throw InputError(
        fmt::format("{} is the mission itself, which repair never overwrites", output.string()));
  }
  const std::string name = output.filename().string();
  require_writable(output.parent_path(), {&name, 1});
  if (!keeps_format(document, output)) converted_for(document, output);
}

}  // namespace

MissionDocument open_for_repair(const std::filesystem::path& mission,
                                const std::filesystem::path& output) {
  std::error_code ignored;
  const bool is_template = lower_case(mission.filename().string()) == "template.kml";
  if (is_template && std::filesystem::exists(mission.parent_path() / "waylines.wpml", ignored)) {
    throw InputError(fmt::format(
        "DJI flies the waylines.wpml beside {}; give the KMZ, so that both are repaired",
        mission.string()));
  }
  MissionDocument document(read_bytes(mission, size_limits::kMissionBytes), mission.string());
  require_fit_output(document, output);
  return document;
}

MissionRepair repair_mission(MissionDocument document, const Scenario& scenario,
                             const std::filesystem::path& output, const PlanOptions& search) {
  require_fit_output(document, output);
  const bool converts = !keeps_format(document, output);
  const std::string name = document.name();
  MissionRepair repair = repair_mission(std::move(document), scenario, search);
  if (!repair.passed()) return repair;
  if (converts) {
    MissionDocument repaired(repair.bytes, name);
    repair.bytes = converted_for(repaired, output);
    repair.repaired = parse_mission(repair.bytes, name);
    repair.after = check_mission(repair.repaired, scenario);
    if (!repair.after.passed()) {
      throw InputError(fmt::format("the mission would fail as {}; end that name in {}",
                                   output.string(), own_extensions(repaired)[0]));
    }
  }
  std::ranges::move(replace_marked_file(output, repair.bytes), std::back_inserter(repair.warnings));
  return repair;
}

}  // namespace pathfront
