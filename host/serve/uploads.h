#pragma once

#include <deque>
#include <filesystem>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>
#include <string_view>

namespace pathfront::serve {

/// 32 hexadecimal digits from the kernel's random numbers.
std::string random_name();

/// A request names an upload or a result that is no longer kept.
class GoneError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file on the disk for as long as this object exists. It is alone in its folder, so a reader
/// finds no other file beside it.
class Upload {
 public:
  /// Throws `InputError` for a name that is empty or too long, and `std::system_error`.
  Upload(const std::filesystem::path& parent, std::string_view name, std::string_view bytes,
         std::string_view kind);
  Upload(const Upload&) = delete;
  Upload& operator=(const Upload&) = delete;
  ~Upload();

  std::string id() const { return path_.parent_path().filename().string(); }
  /// The given one, without whatever has a meaning in a path.
  std::string name() const { return path_.filename().string(); }
  const std::filesystem::path& path() const { return path_; }
  /// What the page says that it holds, such as "zones".
  const std::string& kind() const { return kind_; }
  std::size_t size() const { return size_; }
  std::string bytes() const;

 private:
  std::filesystem::path path_;
  std::string kind_;
  std::size_t size_;
};

using SharedUpload = std::shared_ptr<const Upload>;

/// The page's files, in a temporary folder that only this user can enter. Any thread may use it.
class Uploads {
 public:
  /// Throws `InputError` if the folder cannot be made.
  Uploads();
  Uploads(const Uploads&) = delete;
  Uploads& operator=(const Uploads&) = delete;
  ~Uploads() { remove_folder(); }

  SharedUpload write(std::string_view name, std::string_view bytes,
                     std::string_view kind = "") const;
  /// Lets `find` give it, until it is the oldest of too many.
  void keep(SharedUpload upload);
  /// Throws `GoneError`.
  SharedUpload find(std::string_view id) const;

  /// `text` with the paths of uploads cut down to their names.
  std::string without_folders(std::string text) const;
  /// After this, nothing can be written.
  void remove_folder() const;

 private:
  std::filesystem::path folder_;
  mutable std::mutex mutex_;
  std::deque<SharedUpload> kept_;
};

}  // namespace pathfront::serve
