#pragma once

#include <filesystem>

// A file can make GDAL read others: a coordinate system may name a grid, and a GeoPackage a table
// in any file. That is useful in a user's own files, and not wanted in those that a page sends.

namespace pathfront {

/// From now on, `confine_if_untrusted` acts on the files at any depth of `folder`, which takes the
/// place of any earlier one.
void distrust_files_in(const std::filesystem::path& folder);

/// If `file` is not trusted, this thread can from now on read only the file's own folder, the
/// system's libraries and PROJ's data. That needs Landlock, from Linux 5.13; without it, only the
/// tables are shut out. Call it inside `with_gdal`, whose thread ends with its work.
void confine_if_untrusted(const std::filesystem::path& file);

}  // namespace pathfront
