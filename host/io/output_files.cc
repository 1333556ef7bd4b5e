#include "host/io/output_files.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <charconv>
#include <chrono>
#include <csignal>
#include <fstream>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "host/io/hash.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

bool is_a_folder(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_directory(path, ignored);
}

bool is_absent(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::symlink_status(path, ignored).type() ==
         std::filesystem::file_type::not_found;
}

/// Returns the maximum value if the file system does not report its free space.
std::uintmax_t free_bytes(const std::filesystem::path& folder) {
  std::error_code unknown;
  const std::filesystem::space_info space =
      std::filesystem::space(folder.empty() ? "." : folder, unknown);
  if (unknown || space.capacity == 0) return UINTMAX_MAX;
  return geteuid() == 0 ? space.free : space.available;
}

/// Returns 0 or the `errno` of the first failure, and closes the file either way.
int write_and_close(int file, std::string_view bytes, bool flush) {
  int error = 0;
  while (!bytes.empty() && error == 0) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written >= 0) bytes.remove_prefix(written);
    if (written < 0 && errno != EINTR) error = errno;
  }
  if (error == 0 && flush && fsync(file) != 0 && errno != EINVAL) error = errno;
  if (close(file) != 0 && error == 0) error = errno;
  return error;
}

/// Writes files under temporary names, and renames them on commit. Without a commit it removes
/// them.
class StagingArea {
 public:
  explicit StagingArea(const std::filesystem::path& folder, bool flush = true)
      : folder_(folder.empty() ? "." : folder), flush_(flush) {}
  StagingArea(const StagingArea&) = delete;
  StagingArea& operator=(const StagingArea&) = delete;
  ~StagingArea() {
    for (const auto& [temporary, target] : staged_) unlink(temporary.c_str());
    for (; !made_.empty(); made_.pop_back()) rmdir(made_.back().c_str());
  }

  void stage(const OutputFile& file) {
    static std::atomic<unsigned> serial = 0;
    const std::filesystem::path target = folder_ / file.name;
    make_folder(target);
    if (is_a_folder(target)) fail(EISDIR, target);
    std::filesystem::path temporary;
    int descriptor = -1;
    do {
      temporary = folder_ / fmt::format(".pathfront-{}-{}.tmp", getpid(), serial++);
      descriptor = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (descriptor < 0 && errno == EEXIST);
    if (descriptor < 0) fail(errno, target);
    staged_.emplace_back(temporary, target);
    if (const int error = write_and_close(descriptor, file.bytes, flush_)) fail(error, target);
  }

  void commit() {
    for (; !staged_.empty(); staged_.pop_back()) {
      const auto& [temporary, target] = staged_.back();
      if (rename(temporary.c_str(), target.c_str()) != 0) fail(errno, target);
    }
    made_.clear();
    if (!flush_) return;
    // This makes the new names durable, on the file systems that can.
    const int folder = open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) write_and_close(folder, {}, true);
  }

 private:
  [[noreturn]] static void fail(int error, const std::filesystem::path& target) {
    throw std::system_error(error, std::generic_category(), "cannot write " + target.string());
  }

  void make_folder(const std::filesystem::path& target) {
    std::filesystem::path so_far;
    for (const std::filesystem::path& part : folder_) {
      so_far /= part;
      std::error_code error;
      if (std::filesystem::create_directory(so_far, error)) made_.push_back(so_far);
      if (error) fail(error == std::errc::file_exists ? ENOTDIR : error.value(), target);
    }
  }

  std::filesystem::path folder_;
  bool flush_;
  std::vector<std::filesystem::path> made_;
  std::vector<std::pair<std::filesystem::path, std::filesystem::path>> staged_;
};

/// Renames mission.plan to mission.kept-1.plan, or the next that is free, and returns a warning.
std::string set_aside(const std::filesystem::path& file) {
  std::filesystem::path kept;
  for (int number = 1; kept.empty() || !is_absent(kept); ++number) {
    kept = file.parent_path() /
           fmt::format("{}.kept-{}{}", file.stem().string(), number, file.extension().string());
    std::error_code error;
    if (!std::filesystem::status_known(std::filesystem::symlink_status(kept, error))) break;
  }
  if (rename(file.c_str(), kept.c_str()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot keep " + file.string());
  }
  return fmt::format("{} was edited, or written by another command or program; it is kept as {}",
                     file.string(), kept.string());
}

}  // namespace

void require_writable(const std::filesystem::path& folder, std::span<const std::string> names,
                      std::uintmax_t bytes) {
  for (const std::string& name : names) {
    if (!is_a_folder(folder / name)) continue;
    throw InputError(fmt::format("cannot write {}: it is a folder", (folder / name).string()));
  }
  try {
    // Test the nearest folder that exists: another process may be creating the rest right now.
    std::filesystem::path existing = folder;
    while (existing.has_relative_path() && is_absent(existing)) existing = existing.parent_path();
    StagingArea(existing).stage({".pathfront-trial", std::string(4096, ' ')});
    if (free_bytes(existing) < bytes) throw std::system_error(ENOSPC, std::generic_category());
  } catch (const std::system_error& error) {
    throw InputError(
        fmt::format("cannot write into {}: {}", folder.string(), error.code().message()));
  }
}

void write_files(const std::filesystem::path& folder, std::span<const OutputFile> files) {
  StagingArea area(folder);
  for (const OutputFile& file : files) area.stage(file);
  area.commit();
}

std::vector<std::string> replace_files(const std::filesystem::path& folder,
                                       std::span<const OutputFile> files,
                                       const std::function<EarlierFiles()>& inspect) {
  StagingArea area(folder);
  for (const OutputFile& file : files) area.stage(file);
  const FolderLock lock(folder);
  const EarlierFiles earlier = inspect();
  std::vector<std::filesystem::path> precious;
  const auto judge = [&](const std::string& name, std::string_view successor) {
    if (is_absent(folder / name)) return;
    const std::optional<std::string> bytes = bytes_of_file(folder / name);
    if (bytes && (bytes->empty() || *bytes == successor || earlier.is_disposable(name, *bytes)))
      return;
    precious.push_back(folder / name);
  };
  for (const OutputFile& file : files) judge(file.name, file.bytes);
  for (const std::string& name : earlier.obsolete) judge(name, "");

  std::vector<std::string> warnings;
  warnings.reserve(precious.size());
  for (const std::filesystem::path& file : precious) warnings.push_back(set_aside(file));
  for (const std::string& name : earlier.obsolete) std::filesystem::remove(folder / name);
  area.commit();
  return warnings;
}

std::filesystem::path resolved_path(const std::filesystem::path& path) {
  std::error_code missing;
  std::filesystem::path resolved;
  for (const std::filesystem::path& part : std::filesystem::absolute(path, missing)) {
    resolved = std::filesystem::weakly_canonical(resolved / part, missing);
  }
  return resolved;
}

bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b) {
  std::error_code missing;
  const std::filesystem::path first = resolved_path(a);
  const std::filesystem::path second = resolved_path(b);
  return (!first.empty() && first == second) || std::filesystem::equivalent(a, b, missing) ||
         std::filesystem::equivalent(first, second, missing);
}

std::vector<std::string> replace_marked_file(const std::filesystem::path& file, std::string bytes) {
  constexpr const char* kMark = "user.pathfront.digest";
  const auto is_as_marked = [&file](const std::string&, std::string_view earlier) {
    const std::string hash = Hash().add(earlier).hex();
    std::string mark(hash.size(), ' ');
    return lgetxattr(file.c_str(), kMark, mark.data(), mark.size()) > 0 && mark == hash;
  };
  const std::string hash = Hash().add(bytes).hex();
  const OutputFile output{file.filename().string(), std::move(bytes)};
  std::vector<std::string> warnings =
      replace_files(file.parent_path(), {&output, 1}, [&] { return EarlierFiles{is_as_marked}; });
  // Where the file system has no such attributes, the next file keeps a copy of this one.
  lsetxattr(file.c_str(), kMark, hash.data(), hash.size(), 0);
  return warnings;
}

FolderLock::FolderLock(const std::filesystem::path& folder, std::chrono::seconds patience)
    : descriptor_(open(folder.empty() ? "." : folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  while (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    if (std::chrono::steady_clock::now() >= deadline) {
      busy_ = true;
      return;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

FolderLock::~FolderLock() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::optional<std::string> bytes_of_file(const std::filesystem::path& file,
                                         std::uintmax_t most_bytes) {
  std::error_code irregular;
  const std::uintmax_t size = std::filesystem::file_size(file, irregular);
  if (irregular || size > most_bytes) return std::nullopt;
  std::string bytes(size, '\0');
  std::ifstream stream(file, std::ios::binary);
  if (!stream.read(bytes.data(), std::ssize(bytes))) return std::nullopt;
  return bytes;
}

void write_file_unflushed(const std::filesystem::path& folder, const OutputFile& file) {
  StagingArea area(folder, false);
  area.stage(file);
  area.commit();
}

std::vector<std::filesystem::path> staged_files(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with(".pathfront-") && name.ends_with(".tmp")) files.push_back(entry.path());
  }
  return files;
}

void remove_abandoned_files(const std::filesystem::path& folder) {
  for (const std::filesystem::path& file : staged_files(folder)) {
    const std::string name = file.filename().string();
    pid_t writer = 0;
    std::from_chars(name.data() + name.find('-') + 1, name.data() + name.size(), writer);
    if (writer > 0 && kill(writer, 0) != 0 && errno == ESRCH) unlink(file.c_str());
  }
}

}  // namespace pathfront
