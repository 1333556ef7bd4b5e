#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace pathfront {

/// The first 16 bytes of a file, padded with zeros, which tell its format. Empty for a pipe, since
/// a pipe can be read only once.
std::string first_bytes(const std::filesystem::path& file);

inline constexpr std::string_view kZipSignature = "PK\3\4";

inline bool is_zip_archive(const std::filesystem::path& file) {
  return first_bytes(file).starts_with(kZipSignature);
}

/// Reads text files out of a zip archive, such as a KMZ. Use it inside `with_gdal`.
class ZipArchive {
 public:
  /// The files that are read may unpack to `most_bytes` in all, which stops a zip bomb.
  ZipArchive(const std::filesystem::path& file, std::size_t most_bytes);

  /// The names of its files, at any depth.
  std::vector<std::string> names() const;
  /// The path by which GDAL opens one of them.
  std::string path_of(const std::string& name) const { return root_ + '/' + name; }
  /// Throws `InputError` if the file is damaged, is not text, or passes the limit.
  std::string read_text(const std::string& name);
  std::string read_bytes(const std::string& name);

 private:
  std::string root_;
  std::size_t most_bytes_;
  std::size_t bytes_read_ = 0;
};

/// A file that exists only in GDAL's memory, for as long as this object does.
class MemoryFile {
 public:
  explicit MemoryFile(std::string_view extension, std::string_view bytes = {});
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile();

  const std::string& path() const { return path_; }
  std::string bytes() const;

 private:
  std::string path_;
};

/// A zip archive of files, given by their names. The same files give the same bytes.
std::string zip_bytes(const std::map<std::string, std::string>& files);

}  // namespace pathfront
