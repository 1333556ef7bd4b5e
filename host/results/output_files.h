#pragma once

#include <filesystem>
#include <span>
#include <string>

namespace pathfront {

struct OutputFile {
  std::string name;  ///< Within the folder.
  std::string bytes;
};

/// Throws `InputError` if files of these names could not be written into `folder`, which need not
/// exist yet. It tries a small write, and leaves nothing behind.
void require_writable(const std::filesystem::path& folder, std::span<const std::string> names);

/// Writes files into `folder`, making it if need be. All are first written under other names and
/// flushed to the disk, and only then renamed, so a full disk or a crash never damages an earlier
/// file. Throws `std::system_error`, naming the file, after removing what it has staged or made.
void write_files(const std::filesystem::path& folder, std::span<const OutputFile> files);

}  // namespace pathfront
