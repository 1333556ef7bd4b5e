#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/embedded_file.h"

namespace pathfront {

struct BuiltIn {
  std::string_view name;
  std::string title;
};

/// TOML files of one kind that are compiled into the program.
struct BuiltInFiles {
  std::span<const EmbeddedFile> files;
  std::string_view kind;   ///< Such as "study".
  std::string_view topic;  ///< What `pathfront list` calls them.

  std::vector<BuiltIn> list() const;
  /// The one called `name_or_path` or `alias`, in any letter case. Null if it is to be read as a
  /// path, which comes first. Throws `InputError` for a bare name that is neither.
  const EmbeddedFile* find(const std::string& name_or_path, std::string_view alias = {}) const;
  /// The `title` of a file with this `text`, for a report. A built-in one may end in "(needs ...)",
  /// which matters only before a run.
  std::string heading(std::string_view text, std::string_view title) const;
};

}  // namespace pathfront
