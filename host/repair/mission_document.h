#pragma once

#include <cstddef>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "host/missions/mission_file.h"

namespace pathfront {

/// A change cannot be made without losing or altering something else that the file holds.
class UneditableError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Either new altitudes or new waypoints. With neither, it only numbers the items afresh. Indices
/// are into the mission's `items`.
struct MissionEdit {
  std::map<std::size_t, double> altitudes = {};  ///< In metres, each in its item's frame.
  std::size_t before = 0;                        ///< Above 0, and at most the number of items.
  std::vector<MissionItem> waypoints = {};
  /// Whether they go before the commands that follow the previous item, and not after them.
  bool precedes_commands = false;
};

/// Whether two missions do the same at the same places and altitudes, to a centimetre.
bool has_same_route(const MissionFile& a, const MissionFile& b);

/// A user's own file in memory, which is changed in place so that all else in it survives.
class MissionDocument {
 public:
  /// `bytes` are those of a file in any format that `parse_mission` reads. Messages call it `name`.
  /// Throws `InputError`.
  MissionDocument(std::string bytes, std::string name);

  /// As read back from the present `bytes`.
  const MissionFile& mission() const { return mission_; }
  const std::string& bytes() const { return bytes_; }
  const std::string& name() const { return name_; }
  /// The format of the route itself. For `kDji` it may or may not be in an archive.
  MissionFormat format() const { return format_; }
  bool is_archive() const { return !archive_.empty(); }
  /// What the edits so far had to give up.
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// Throws `UneditableError`, and then changes nothing.
  void apply(const MissionEdit& edit);

 private:
  std::string edited_text(std::string_view bytes, const MissionEdit& edit,
                          std::vector<std::string>& warnings) const;

  std::string name_;
  std::string bytes_;
  std::map<std::string, std::string> archive_;  ///< The files of a KMZ, by their names.
  MissionFile mission_;
  MissionFormat format_ = MissionFormat::kPlan;
  std::vector<std::string> warnings_;
};

}  // namespace pathfront
