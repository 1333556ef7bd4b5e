#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace pathfront::test {

/// A file of the checkout.
std::filesystem::path source_file(std::string_view relative);

/// A file in the folder that PATHFRONT_DATA names, such as "dems/N44W072.hgt". Without it, skip.
std::optional<std::filesystem::path> data_file(std::string_view relative);

std::string contents(const std::filesystem::path& file);

/// An empty folder that is removed with all it holds.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(std::string_view name) const { return path_ / name; }
  std::filesystem::path write(std::string_view name, std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

}  // namespace pathfront::test
