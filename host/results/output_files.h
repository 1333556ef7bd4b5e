#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace pathfront {

struct OutputFile {
  std::string name;  ///< Within the folder.
  std::string bytes;
};

/// Throws `InputError` if files of these names could not be written into `folder`, which need not
/// exist yet, or if its disk has less than `bytes` free. It tries a small write, and leaves nothing
/// behind.
void require_writable(const std::filesystem::path& folder, std::span<const std::string> names,
                      std::uintmax_t bytes = 0);

/// Writes files into `folder`, making it if need be. All are first written under other names and
/// flushed to the disk, and only then renamed, so a full disk or a crash never damages an earlier
/// file. Throws `std::system_error`, naming the file, after removing what it has staged or made.
void write_files(const std::filesystem::path& folder, std::span<const OutputFile> files);

/// Writes one file in the same way, but does not wait for the disk. A killed program leaves the
/// whole file or none; a power cut may leave a damaged one, so its reader must check.
void write_file_unflushed(const std::filesystem::path& folder, const OutputFile& file);

/// The temporary files in `folder`: those being written, and those that a killed program left.
std::vector<std::filesystem::path> staged_files(const std::filesystem::path& folder);

}  // namespace pathfront
