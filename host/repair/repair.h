#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "host/missions/mission_check.h"
#include "host/planning/planner.h"
#include "host/repair/mission_document.h"

namespace pathfront {

/// A waypoint that was moved up or down, or those that were added to one leg.
struct MissionChange {
  enum class Kind : std::uint8_t { kMoved, kAdded };

  Kind kind = Kind::kMoved;
  /// The given mission's number of the item that was moved, or that the new waypoints follow.
  int item = 0;
  double old_altitude = 0;  ///< Of one that was moved.
  /// The moved or added items, with their numbers in the repaired mission.
  std::vector<MissionItem> items = {};
  std::string message = {};
};

/// What could not be mended, and why.
struct Unmended {
  std::optional<int> item;  ///< Its number in the given mission; none for the mission as a whole.
  std::string message;
};

struct MissionRepair {
  enum class Outcome : std::uint8_t { kPassedAlready, kRepaired, kFailed, kInterrupted };

  Outcome outcome = Outcome::kFailed;
  std::string bytes;  ///< Of a file that passes; empty if there is none.
  MissionFile given;
  MissionVerdict before;
  /// The file as read back. If it fails, this is as far as the repair got, and the items in it, in
  /// `after` and in `changes` have the given mission's numbers; a new one has that of the next.
  MissionFile repaired;
  MissionVerdict after;
  std::vector<MissionChange> changes;
  std::vector<Unmended> unmended;
  std::vector<std::string> warnings;  ///< Including those of `after`.

  bool passed() const { return !bytes.empty(); }
};

/// Makes a mission pass `check_mission` on a scenario's first flight: it moves the waypoints that
/// themselves break a limit up or down, and plans the legs that fail again. All else in the
/// document is kept. `search` is for each leg's plan, and its `interrupt` ends the whole repair.
/// Prints nothing and writes no file. Throws `InputError`.
MissionRepair repair_mission(MissionDocument document, const Scenario& scenario,
                             const PlanOptions& search = {});

/// Reads a file that is to be repaired into `output`. Throws `InputError` if that is the same file
/// under any name, cannot be written, or has the extension of a format that would lose something.
MissionDocument open_for_repair(const std::filesystem::path& mission,
                                const std::filesystem::path& output);

/// `repair_mission` into a file, which is written only if the mission then passes. Anything there
/// but an unedited file of pathfront's is kept under another name, with a warning. Also throws
/// `std::system_error`.
MissionRepair repair_mission(MissionDocument document, const Scenario& scenario,
                             const std::filesystem::path& output, const PlanOptions& search = {});

/// What `pathfront repair --json` prints.
std::string repair_json(const Scenario& scenario, const MissionRepair& repair);

}  // namespace pathfront
