#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "host/repair/mission_document.h"

// The editor of each mission format, which mission_document.cc chooses between. Each is given a
// text and the mission that was read from it, and returns the text with one edit made and all else
// kept. It throws `UneditableError` where it could not keep all else.

namespace pathfront {

std::string edit_plan(std::string_view text, const MissionFile& mission, const MissionEdit& edit,
                      std::vector<std::string>& warnings);
std::string edit_waypoints(std::string_view text, const MissionFile& mission,
                           const MissionEdit& edit);
std::string edit_csv(std::string_view text, const MissionFile& mission, const MissionEdit& edit);
std::string edit_geojson(std::string_view text, const MissionFile& mission,
                         const MissionEdit& edit);
std::string edit_kml(std::string_view text, const MissionFile& mission, const MissionEdit& edit);
/// For waylines.wpml, and for its template.kml, which may hold no waypoints.
std::string edit_wpml(std::string_view text, const MissionFile& mission, const MissionEdit& edit);

/// An edit in terms of the rows of an autopilot's file, which are a mission's `mavlink_items`.
struct RowEdit {
  RowEdit(const MissionFile& mission, const MissionEdit& edit);

  /// The number of an old row afterwards, if rows are numbered from `first`.
  int number_of(std::size_t row, int first) const;

  /// A parameter that holds an item's number, such as a jump's target.
  struct Reference {
    std::size_t row = 0;
    std::size_t parameter = 0;
    std::size_t target = 0;  ///< A row.
  };

  std::map<std::size_t, double> altitudes;
  std::size_t before = 0;
  std::vector<MavlinkItem> waypoints;
  std::vector<Reference> references;
};

/// How many of a mission's items before `index` are points of a drawn line or rows of a table.
std::size_t points_before(const MissionFile& mission, std::size_t index);

/// A text with some of its parts replaced. A part is a view into the text; an empty one marks a
/// place to insert at.
class TextPatch {
 public:
  explicit TextPatch(std::string_view text) : text_(text) {}

  void replace(std::string_view part, std::string with);
  std::string result() const;

 private:
  std::string_view text_;
  /// By the offset and the length of the part.
  std::map<std::pair<std::size_t, std::size_t>, std::string> replacements_;
};

/// An angle or an altitude as it is written into a user's file, without needless zeros.
std::string decimal_text(double value, bool decimal_comma = false);

}  // namespace pathfront
