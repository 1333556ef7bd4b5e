#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/io/size_limits.h"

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

/// Where a path leads, through links and through folders that may not exist yet.
std::filesystem::path resolved_path(const std::filesystem::path& path);
/// Whether two paths are one file, or would be once it is written.
bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b);

/// Writes files into `folder`, making it if need be. All are first written under other names and
/// flushed to the disk, and only then renamed, so a full disk or a crash never damages an earlier
/// file. Throws `std::system_error`, naming the file, after removing what it has staged or made.
void write_files(const std::filesystem::path& folder, std::span<const OutputFile> files);

/// What `replace_files` may do with the files that a folder holds already.
struct EarlierFiles {
  /// Whether the file of this name, which holds these bytes, may be lost.
  std::function<bool(const std::string& name, std::string_view bytes)> is_disposable;
  std::vector<std::string> obsolete = {};  ///< Names that must go though nothing replaces them.
};

/// `write_files` for a folder that other processes may write too. It locks the folder, so two sets
/// of files never mix, and calls `inspect` once it has the lock. An existing file that is not
/// disposable is kept under another name, and a warning is returned for it.
std::vector<std::string> replace_files(const std::filesystem::path& folder,
                                       std::span<const OutputFile> files,
                                       const std::function<EarlierFiles()>& inspect);

/// `replace_files` for one file. The file's hash is stored in an extended attribute, so that a
/// later call overwrites it only if the user has not edited it.
std::vector<std::string> replace_marked_file(const std::filesystem::path& file, std::string bytes);

/// Holds an advisory lock on a folder. It continues without the lock if the file system has none,
/// or after waiting for `patience`: pathfront never holds a result's folder for ten seconds, but
/// `flock DIR pathfront` would.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder,
                      std::chrono::seconds patience = std::chrono::seconds(10));
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

  /// Whether it gave up, because another holds the lock.
  bool busy() const { return busy_; }

 private:
  int descriptor_;
  bool busy_ = false;
};

/// The bytes of a regular file of at most `most_bytes`; nothing for anything else.
std::optional<std::string> bytes_of_file(const std::filesystem::path& file,
                                         std::uintmax_t most_bytes = size_limits::kTextBytes);

/// Writes one file as `write_files` does, but does not wait for the disk. A killed program leaves
/// the whole file or none; a power cut may leave a damaged one, so its reader must check.
void write_file_unflushed(const std::filesystem::path& folder, const OutputFile& file);

/// The temporary files in `folder`: those being written, and those that a killed program left.
std::vector<std::filesystem::path> staged_files(const std::filesystem::path& folder);

/// Removes those of them whose program no longer runs on this machine.
void remove_abandoned_files(const std::filesystem::path& folder);

}  // namespace pathfront
